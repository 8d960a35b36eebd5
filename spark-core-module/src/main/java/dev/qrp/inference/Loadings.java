package dev.qrp.inference;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.matrix.Coordinates;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.model.Fit;
import dev.qrp.model.Predictor;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Feature;
import dev.qrp.terms.Description;
import dev.qrp.terms.Design;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;

/** Turns points into loadings on the working columns: one arm, or the two arms of a contrast. */
public final class Loadings implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Design design;
  private final Coordinates coordinates;
  private final Query query;
  private final List<Field> required;
  private final List<Description.Variable> unused;

  Loadings(Fit fit, Query query) {
    design = fit.design();
    coordinates = fit.coordinates();
    this.query = query.resolved(design);
    if (query.order() == 0 && query.contrast().isEmpty()) {
      fit.kind().require(Feature.DISTRIBUTIONS);
    }
    List<String> variables = query.variables(design);
    required = query.required(design);
    unused =
        fit.variables().stream().filter(variable -> !variables.contains(variable.name())).toList();
  }

  /**
   * Each arm's rows and offsets at some points, with the number of points that lie beyond a
   * spline's knots.
   */
  record Arms(List<RowMatrix> rows, List<double[]> offsets, int beyondKnots) {
    Arm[] at(int point) {
      Arm[] arms = new Arm[rows.size()];
      Arrays.setAll(arms, arm -> new Arm(rows.get(arm).row(point), offsets.get(arm)[point]));
      return arms;
    }
  }

  Frame complete(Frame points) {
    Frame complete = design.spec().missingness().complete(points, required);
    // An imputed value has no derivative, and its zero would dilute an average.
    return query.order() > 0 && required.contains(Field.variable(query.derivative()))
        ? complete.complete(List.of(Field.variable(query.derivative())))
        : complete;
  }

  double[] weights(Frame points) {
    double[] weights =
        query.weights().isEmpty()
            ? Arithmetic.filled(points.rows(), 1)
            : points.numbers(query.weights());
    checkWeights(weights, query.weights());
    return weights;
  }

  public static void checkWeights(double[] weights, String column) {
    if (!Arrays.stream(weights).allMatch(weight -> weight >= 0 && Double.isFinite(weight))) {
      throw InputException.of(
          "the weights in column %s must be finite and not negative.", Text.quote(column));
    }
  }

  /** For each way in which sampled points may be dependent. */
  double[][] clusters(Frame points) {
    return query.clusters().stream().map(points::numbers).toArray(double[][]::new);
  }

  /** The namer says which point a row is, for the message that refuses it. */
  Arms of(Frame points, IntFunction<String> namer) {
    Frame filled = Points.filled(design.spec(), unused, points);
    List<Frame> arms =
        query.contrast().isEmpty()
            ? List.of(filled)
            : query.contrast().stream()
                .skip(1)
                .map(value -> Points.set(design.spec(), filled, query.contrast().get(0), value))
                .toList();
    if (design.isPanel() && arms.size() == 2) {
      checkWithin(arms, namer);
    }
    BitSet beyond = new BitSet();
    arms.forEach(arm -> beyond.or(design.beyondKnots(arm)));
    return new Arms(
        arms.stream().map(arm -> rows(arm, namer)).toList(),
        arms.stream().map(arm -> offsets(arm, namer)).toList(),
        beyond.cardinality());
  }

  /** A panel's relations hold for the differences between rows. */
  private void checkWithin(List<Frame> arms, IntFunction<String> namer) {
    RowMatrix first = design.rows(arms.get(0));
    RowMatrix second = design.rows(arms.get(1));
    for (int point = 0; point < first.rows(); point++) {
      if (!coordinates
          .unsupported(
              RowMatrix.ofRow(Arithmetic.combine(1, first.row(point), -1, second.row(point))))
          .isEmpty()) {
        throw refusal(
            arms.get(Double.isFinite(Arithmetic.sum(first.row(point))) ? 1 : 0),
            point,
            namer,
            "the units' intercepts take up that difference");
      }
    }
  }

  /** An offset is no part of the smooth terms. */
  private double[] offsets(Frame arm, IntFunction<String> namer) {
    if (query.smoothOnly() || !design.hasOffset()) {
      return new double[arm.rows()];
    }
    double[] values = design.offset(arm, "", 0);
    double[] offsets = design.offset(arm, query.derivative(), query.order());
    for (int point = 0; point < offsets.length; point++) {
      if (!Double.isFinite(values[point] + offsets[point])) {
        throw refusal(arm, point, namer, "the offset or its derivative is not finite there");
      }
    }
    return offsets;
  }

  private InputException refusal(
      Frame arm, int point, IntFunction<String> namer, String otherwise) {
    return InputException.of(
        "nothing can be estimated at %s: %s.",
        namer.apply(point), design.problem(arm, point).orElse(otherwise));
  }

  private RowMatrix rows(Frame arm, IntFunction<String> namer) {
    RowMatrix rows = design.derivative(arm, query.derivative(), query.order());
    if (query.smoothOnly()) {
      rows =
          rows.keepingColumns(
              column ->
                  design.spans().stream()
                      .noneMatch(
                          span -> !span.smooth() && column >= span.from() && column < span.to()));
    }
    BitSet refused =
        (design.isPanel() && query.order() == 0 ? new Coordinates(List.of()) : coordinates)
            .unsupported(rows);
    if (query.order() > 0) {
      // A derivative can be finite where the function is undefined.
      refused.or(new Coordinates(List.of()).unsupported(design.rows(arm)));
    }
    int first = refused.nextSetBit(0);
    if (first >= 0) {
      boolean finite = Double.isFinite(Arithmetic.sum(rows.row(first)));
      throw refusal(
          arm, first, namer, finite ? Predictor.UNSUPPORTED : "the derivative is not finite there");
    }
    return coordinates.apply(rows);
  }
}
