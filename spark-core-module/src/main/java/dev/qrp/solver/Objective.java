package dev.qrp.solver;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a fit minimises at each level: Σ wρτ(y − z′γ) with the weights changed by a reweighting,
 * plus linear′γ, plus the losses of a few extra rows. All are in working coordinates.
 *
 * @param taus in rising order
 * @param linear empty for none
 */
public record Objective(
    double[] taus, Reweighting reweighting, double[] linear, List<ExtraRow> extraRows)
    implements Serializable {

  /** Plain quantile regression. */
  public static Objective of(double... taus) {
    return new Objective(taus, Reweighting.none(), new double[0], List.of());
  }

  /** The same objective at one level. */
  public Objective at(double tau) {
    return new Objective(new double[] {tau}, reweighting, linear, extraRows);
  }

  public Objective withWeights(Reweighting newReweighting) {
    return new Objective(taus, newReweighting, linear, extraRows);
  }

  public Objective withLinear(double[] newLinear) {
    return new Objective(taus, reweighting, newLinear, extraRows);
  }

  /** With these rows beside any that it has. */
  public Objective withExtraRows(List<ExtraRow> more) {
    return new Objective(
        taus, reweighting, linear, Stream.concat(extraRows.stream(), more.stream()).toList());
  }

  /**
   * The objective with no extra row steeper than a limit, since a steep row costs the sums their
   * digits. An optimum that {@link #feels} no limit is an optimum without it.
   */
  public Objective capped(Geometry geometry, double steepest) {
    return new Objective(
        taus,
        reweighting,
        linear,
        extraRows.stream().map(row -> row.normalised(geometry).capped(steepest)).toList());
  }

  /** Whether a plane lies off some extra row on a side whose slope is the limit. */
  public boolean feels(double steepest, Plane plane, Geometry geometry) {

    return extraRows.stream()
        .anyMatch(
            row ->
                row.slopeAt(plane.coefficients()) >= steepest
                    && !row.liesOn(plane.coefficients(), geometry));
  }

  /** The problem on rows in memory, which hold the given share of the data's weight. */
  public Problem problem(Block rows, Geometry geometry, double share) {
    return addTo(Problem.of(reweighting.apply(rows), geometry), share);
  }

  /** Adds the linear term and the extra rows to a problem whose rows are already reweighted. */
  public Problem addTo(Problem loss) {
    return addTo(loss, 1);
  }

  /** With slopes a and b, a row's gradient is (a + b)z·1{below} − az: a weight and a constant. */
  private Problem addTo(Problem loss, double share) {
    double[] below = loss.below().clone();
    if (linear.length > 0) {
      Arithmetic.addScaled(below, share, linear);
    }
    extraRows.forEach(row -> Arithmetic.addScaled(below, -share * row.slopeAbove(), row.design()));
    Block rows = loss.rows();
    double weight = loss.weight();
    if (!extraRows.isEmpty()) {
      Block extra =
          rows.alike(
              extraRows.stream().map(ExtraRow::design).toArray(double[][]::new),
              extraRows.stream().mapToDouble(ExtraRow::response).toArray(),
              extraRows.stream()
                  .mapToDouble(row -> share * (row.slopeAbove() + row.slopeBelow()))
                  .toArray());
      rows = Block.stack(List.of(rows, loss.geometry().measure(extra)));
      weight += Arithmetic.sum(extra.weights());
    }
    return new Problem(rows, weight, loss.total(), below, loss.geometry());
  }

  /** The value of the linear term and the extra rows. */
  public double penalty(double[] coefficients) {
    return Arithmetic.dot(linear, coefficients)
        + extraRows.stream().mapToDouble(row -> row.loss(coefficients)).sum();
  }
}
