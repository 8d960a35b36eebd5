package dev.qrp.solver;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import java.util.Arrays;
import java.util.List;

/**
 * Minimising Σ wρτ(y − z′γ) over some rows, plus a linear term for the rows left out, whose sides
 * are taken as known. The gradient is Σ wz over all rows below the plane, less τ · total.
 *
 * @param rows the rows that may change sides, with their reach
 * @param weight Σ w over these rows and those left out
 * @param total Σ wz over these rows and those left out
 * @param below Σ wz over the rows left out that lie below the plane
 * @param extraRows the places of the rows that are not data
 */
public record Problem(
    Block rows, double weight, double[] total, double[] below, Geometry geometry, int[] extraRows) {
  Problem(Block rows, double weight, double[] total, double[] below, Geometry geometry) {
    this(rows, weight, total, below, geometry, extraRows(rows));
  }

  /** The problem with no row left out. */
  public static Problem of(Block rows, Geometry geometry) {
    return new Problem(
        rows,
        Arithmetic.sum(rows.weights()),
        rows.weightedSum(),
        new double[geometry.width()],
        geometry);
  }

  /**
   * The problem on some rows, given the sum of wz below a plane over all rows.
   *
   * @param residuals those of the given rows, at that plane
   */
  public static Problem given(
      Block rows,
      double[] residuals,
      double weight,
      double[] total,
      double[] allBelow,
      Geometry geometry) {
    return new Problem(
        rows,
        weight,
        total,
        Arithmetic.combine(1, allBelow, -1, sumBelow(rows, residuals)),
        geometry);
  }

  private static int[] extraRows(Block rows) {
    IntList places = new IntList();
    for (int i = 0; i < rows.rows(); i++) {
      if (!rows.isData(i)) {
        places.add(i);
      }
    }
    return places.toArray();
  }

  /** The weight without that of the extra rows. */
  public double dataWeight() {
    return weight - Arrays.stream(extraRows).mapToDouble(i -> rows.weights()[i]).sum();
  }

  /** The problem on some data rows of one that leaves none out, with a like share of the rest. */
  Problem subsample(int[] chosen) {
    Block data = rows.select(chosen);
    Block extra = rows.select(extraRows);
    double share = Arithmetic.sum(data.weights()) / dataWeight();
    Block both =
        extra.rows() == 0
            ? data
            : Block.stack(
                List.of(data, extra.withWeights(Arithmetic.scaled(share, extra.weights()))));
    return new Problem(
        both,
        Arithmetic.sum(both.weights()),
        data.weightedSum(),
        Arithmetic.scaled(share, below),
        geometry);
  }

  /**
   * With each data row's response raised at random by up to a size, and each extra row's lowered.
   */
  Problem shaken(double size) {
    double[] response = rows.response().clone();
    Arrays.setAll(response, i -> response[i] + size * (rows.isData(i) ? 1 : -1) * rows.draw(i, 0));
    return new Problem(
        rows.withValues(rows.design(), response).withReach(rows.reach()),
        weight,
        total,
        below,
        geometry);
  }

  /** Rows exactly on the plane count as above it. */
  public double[] gradient(double tau, Plane plane) {
    return new Position(this, plane).gradient(tau);
  }

  /** With other responses for the same rows. */
  public Problem on(Block changed) {
    return new Problem(changed, weight, total, below, geometry, extraRows);
  }

  public Problem withLinear(double[] linear) {
    return new Problem(
        rows, weight, total, Arithmetic.combine(1, below, 1, linear), geometry, extraRows);
  }

  /** The problem on some of these rows, with the others fixed on the sides their residuals give. */
  Problem keeping(int[] kept, double[] residuals, double[] allBelow) {
    return given(
        rows.select(kept),
        Arithmetic.gather(residuals, kept, kept.length),
        weight,
        total,
        allBelow,
        geometry);
  }

  /** Σ wz over the rows with a negative residual. */
  public static double[] sumBelow(Block rows, double[] residuals) {
    double[] weights = rows.weights();
    double[] masked = new double[weights.length];
    for (int i = 0; i < masked.length; i++) {
      masked[i] = weights[i] * Arithmetic.signBit(residuals[i]);
    }
    double[] sum = new double[rows.design().width()];
    rows.design().addTransposeTimes(masked, sum);
    return sum;
  }

  /** Each row's w(1{below} − τ). */
  public static double[] scores(Block rows, double[] residuals, double tau) {
    double[] scores = new double[residuals.length];
    for (int i = 0; i < scores.length; i++) {
      scores[i] = rows.weights()[i] * (Arithmetic.signBit(residuals[i]) - tau);
    }
    return scores;
  }

  int width() {
    return total.length;
  }
}
