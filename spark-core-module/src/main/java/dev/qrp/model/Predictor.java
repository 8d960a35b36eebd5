package dev.qrp.model;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Frame;
import dev.qrp.formula.Computation;
import dev.qrp.formula.Labeller;
import dev.qrp.matrix.Coordinates;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.terms.Design;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * All that an executor needs to score rows.
 *
 * @param coefficients by fitted level
 * @param mixing for each quantile and each end of a bracket, its weights on the fitted levels;
 *     empty for just those levels
 * @param table null if neither a threshold nor a tail needs it, or if the response is discrete
 * @param limits for each quantile, the quadratic form in a row that is its confidence interval's
 *     squared half-width; empty where it has none
 */
public record Predictor(
    Design design,
    Coordinates coordinates,
    double[][] coefficients,
    double[][] mixing,
    Outputs outputs,
    Effects effects,
    List<Bracket> brackets,
    @Nullable ShapeTable table,
    double[][][] limits)
    implements Forecast {
  public static final String UNSUPPORTED =
      "it lies in a cell or a direction in which the training data had no rows";

  public static Predictor of(Fit fit, double[] taus, boolean rearrange) {
    return of(fit, Outputs.quantiles(taus, rearrange));
  }

  public static Predictor of(Fit fit, Outputs outputs) {
    return of(fit, outputs, fit::weights);
  }

  /** A level that other groups identify or reach, and this one does not, is NaN. */
  public static Predictor ofGroup(Fit fit, Outputs outputs) {
    double[] own = fit.taus();
    return of(
        fit,
        outputs,
        tau ->
            (tau < own[0] || tau > own[own.length - 1])
                    && (fit.shape().isLearnt()
                        ? !fit.reaches(tau)
                        : fit.particulars().emptyLevels().length > 0)
                ? Arithmetic.filled(own.length, Double.NaN)
                : fit.weights(tau));
  }

  private static Predictor of(Fit fit, Outputs outputs, DoubleFunction<double[]> weights) {
    List<Bracket> brackets = Arrays.stream(outputs.coverages()).mapToObj(fit::bracket).toList();
    double[] taus = Arithmetic.joined(List.of(outputs.taus(), Bracket.levels(brackets)));
    double[][] mixing =
        Arrays.equals(taus, fit.taus()) && outputs.size() == outputs.taus().length
            ? new double[0][]
            : Arrays.stream(taus).mapToObj(weights).toArray(double[][]::new);
    boolean hasProbabilities = !outputs.thresholds().isEmpty() && !fit.isDiscrete();
    boolean hasTails = mixing.length > 0 && fit.shape().isLearnt();
    return new Predictor(
        fit.design(),
        fit.coordinates(),
        fit.coefficients(),
        mixing,
        outputs,
        fit.particulars().effects(),
        brackets,
        hasProbabilities || hasTails ? fit.shapeTable() : null,
        new double[0][][]);
  }

  public Predictor withLimits(double[][][] forms) {
    return new Predictor(
        design, coordinates, coefficients, mixing, outputs, effects, brackets, table, forms);
  }

  public boolean rearrange() {
    return outputs.rearrange();
  }

  @Override
  public double[][] quantiles(Frame frame) {
    Encoded encoded = encode(frame);
    double[][] byLevel = byLevel(encoded);
    double[][] intercepts = intercepts(frame);
    for (int i = 0; i < intercepts.length; i++) {
      for (int k = 0; k < Math.min(byLevel.length, intercepts[i].length); k++) {
        byLevel[k][i] += intercepts[i][k];
      }
    }
    double[][] thresholds = new double[outputs.thresholds().size()][];
    Arrays.setAll(thresholds, t -> outputs.thresholds().get(t).of(frame));
    double[][] squares = new double[limits.length][];
    Arrays.setAll(
        squares,
        t ->
            limits[t].length == 0
                ? Arithmetic.filled(frame.rows(), Double.NaN)
                : encoded.rows.quadraticForms(limits[t]));
    double[][] quantiles = new double[frame.rows()][];
    Arrays.fill(quantiles, new double[0]);
    for (int i = encoded.invalid.nextClearBit(0);
        i < quantiles.length;
        i = encoded.invalid.nextClearBit(i + 1)) {
      double[] fitted = new double[byLevel.length];
      // Sorting comes first, so that a quantile does not depend on which others were asked for.
      gather(byLevel, i, fitted);
      quantiles[i] =
          mixing.length == 0 && thresholds.length == 0
              ? fitted
              : derived(fitted, i, thresholds, squares);
    }
    return quantiles;
  }

  private double[] derived(double[] fitted, int row, double[][] thresholds, double[][] squares) {
    double[] values = new double[outputs.size()];
    for (int t = 0; t < outputs.firstEnd(); t++) {
      double quantile = Arithmetic.dot(mixing[t], fitted);
      values[t] = bounded(outputs.taus()[t], quantile, fitted);
      if (squares.length > 0) {
        double tau = outputs.taus()[t];
        double half = Math.sqrt(Math.max(0, squares[t][row]));
        double middle =
            table != null && table.isInTail(tau)
                ? quantile + new Distribution(table, fitted).skew(tau, quantile, half)
                : quantile;
        values[outputs.firstLimit() + 2 * t] = bounded(tau, middle - half, fitted);
        values[outputs.firstLimit() + 2 * t + 1] = bounded(tau, middle + half, fitted);
      }
    }
    if (!rearrange()) {
      Arrays.sort(fitted);
    }
    for (int b = 0; b < brackets.size(); b++) {
      int at = outputs.firstEnd() + 2 * b;
      double[] taus = brackets.get(b).taus();
      System.arraycopy(
          brackets
              .get(b)
              .ends(
                  bounded(taus[0], Arithmetic.dot(mixing[at], fitted), fitted),
                  bounded(taus[1], Arithmetic.dot(mixing[at + 1], fitted), fitted)),
          0,
          values,
          at,
          2);
    }
    Arrays.fill(values, outputs.firstLogit(), outputs.firstLimit(), Double.NaN);
    for (int t = 0; table != null && t < thresholds.length; t++) {
      double logit =
          Double.isNaN(thresholds[t][row])
              ? Double.NaN
              : new Distribution(table, fitted)
                  .logit(
                      Math.min(
                          thresholds[t][row], outputs.thresholds().get(t).most(table.shape())));
      values[outputs.firstLogit() + t] = table.knows(logit) ? logit : Double.NaN;
    }
    return values;
  }

  private double bounded(double tau, double value, double[] fitted) {
    return table != null && table.isInTail(tau)
        ? new Distribution(table, fitted).bounded(value)
        : value;
  }

  /** Rows on the working columns, with their offsets, and those that cannot be scored. */
  public record Encoded(RowMatrix rows, double[] offsets, BitSet invalid) {}

  public Encoded encode(Frame frame) {
    RowMatrix rows = design.rows(frame);
    double[] offsets = design.offset(frame, "", 0);
    return new Encoded(coordinates.apply(rows), offsets, invalid(frame, rows, offsets));
  }

  /** The fitted values of all rows, a fitted level at a time. */
  public double[][] byLevel(Encoded encoded) {
    double[][] fitted = new double[coefficients.length][];
    if (encoded.offsets.length == 1) {
      // Setting up a block's product would cost a lone row more than its own arithmetic.
      double[] row = encoded.rows.row(0);
      for (int k = 0; k < fitted.length; k++) {
        fitted[k] = new double[] {Arithmetic.dot(coefficients[k], row) + encoded.offsets[0]};
      }
      return fitted;
    }
    for (int k = 0; k < fitted.length; k++) {
      fitted[k] = encoded.offsets.clone();
      encoded.rows.addTimes(coefficients[k], 1, fitted[k]);
    }
    return fitted;
  }

  /** Copies out one row's fitted values, in order if they are rearranged. */
  public void gather(double[][] byLevel, int row, double[] target) {
    gather(byLevel, row, target, rearrange());
  }

  public static void gather(double[][] byLevel, int row, double[] target, boolean rearrange) {
    for (int k = 0; k < target.length; k++) {
      double value = byLevel[k][row];
      int place = k;
      // Few levels cross, so an insertion sort does little.
      for (; rearrange && place > 0 && target[place - 1] > value; place--) {
        target[place] = target[place - 1];
      }
      target[place] = value;
    }
  }

  /** The quantiles of a frame's one row, which is refused if it cannot be scored. */
  public double[] quantilesOfRow(Frame row) {
    double[] quantiles = quantiles(row)[0];
    if (quantiles.length == 0) {
      throw refusal(row, 0);
    }
    return quantiles;
  }

  @Override
  public BitSet invalid(Frame frame) {
    return invalid(frame, design.rows(frame), design.offset(frame, "", 0));
  }

  private double[][] intercepts(Frame frame) {
    return design.isPanel() ? effects.of(frame, unit()) : new double[0][];
  }

  private Computation unit() {
    return design.spec().text(design.spec().formula().parts().unit());
  }

  private BitSet invalid(Frame frame, RowMatrix encoded, double[] offsets) {
    // A panel's relations hold between a unit's rows, and not for each row.
    BitSet invalid =
        (design.isPanel() ? new Coordinates(List.of()) : coordinates).unsupported(encoded);
    double[][] intercepts = intercepts(frame);
    int levels = coefficients.length;
    double[] blends =
        intercepts.length > 0 && coordinates.hasRelations()
            ? coordinates.blendedGaps(encoded)
            : new double[intercepts.length];
    for (int i = 0; i < intercepts.length; i++) {
      if (intercepts[i].length == 0
          || (intercepts[i].length > levels && Math.abs(blends[i] - intercepts[i][levels]) > 1)) {
        invalid.set(i);
      }
    }
    for (int i = 0; i < offsets.length; i++) {
      if (!Double.isFinite(offsets[i])) {
        invalid.set(i);
      }
    }
    return invalid;
  }

  @Override
  public String problem(Frame frame, int row) {
    return design
        .problem(frame, row)
        .orElseGet(
            () ->
                design.isPanel() && intercepts(frame.select(new int[] {row}))[0].length == 0
                    ? newUnit(frame, row)
                    : UNSUPPORTED);
  }

  private String newUnit(Frame frame, int row) {
    String column = Text.quote(design.spec().formula().parts().labels().get(0));
    String name = Labeller.at(Labeller.labels(unit(), frame), row);
    return "column "
        + column
        + (name == null
            ? " has a missing value"
            : " has the unit " + Text.quote(name) + ", which the model never saw");
  }

  @Override
  public BitSet beyondKnots(Frame frame) {
    return design.beyondKnots(frame);
  }

  /** Working columns are near 1 in size, so the terms are about as large as the coefficients. */
  @Override
  public double[] sizesOfTerms(Frame frame) {
    return Arithmetic.filled(
        frame.rows(),
        coordinates.steps().isEmpty()
            ? 0
            : Arrays.stream(coefficients)
                .mapToDouble(plane -> Math.sqrt(Arithmetic.dot(plane, plane)))
                .min()
                .orElseThrow());
  }

  @Override
  public boolean keepsOrder() {
    return effects instanceof Effects.Held;
  }

  public static void warnBeyondKnots(long count, String noun, Progress progress) {
    if (count > 0) {
      progress.warn(
          Warning.Kind.BEYOND_KNOTS,
          "a spline is continued as a straight line beyond its boundary knots for %s.",
          Text.count(count, noun));
    }
  }
}
