package dev.qrp.assessment;

import dev.qrp.common.InputException;
import dev.qrp.data.Cells;
import dev.qrp.data.Conversion;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.formula.ModelSpec;
import dev.qrp.inference.Loadings;
import dev.qrp.model.Forecast;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Turns rows into their residuals at some levels, with their weights and clusters. Rows that are
 * incomplete, have no weight or cannot be predicted are left out.
 *
 * @param taus the levels of the forecast's quantiles
 * @param outcome the response and the weights, as a model with only an intercept
 * @param clusters the fields by which rows may be dependent
 * @param kept other columns to carry along
 */
public record Residuals(
    Forecast forecast, double[] taus, ModelSpec outcome, List<Field> clusters, List<String> kept)
    implements Conversion<Frame, Frame> {

  static final Field WEIGHT = Field.derived("weight");

  /**
   * A response this near its quantile, relative to the terms of that sum, lies on it. Without this,
   * a quantile on a point mass at zero would miss it by its rounding error.
   */
  private static final double ROUNDING = 1e-13;

  static Field column(int level) {
    return Field.derived("residual " + level);
  }

  /** The columns of the result. */
  List<Field> columns() {
    return Stream.concat(
            Stream.concat(Field.listed(kept, "", clusters).stream(), Stream.of(WEIGHT)),
            IntStream.range(0, taus.length).mapToObj(Residuals::column))
        .toList();
  }

  /** The columns in which a row must be complete. */
  List<Field> required() {
    return Field.listed(outcome.formula().variables(), outcome.weights(), clusters);
  }

  /** The rows that count, if they can be predicted. */
  Frame weighted(Frame raw) {
    Frame frame = outcome.missingness().complete(raw, required());
    double[] weights = outcome.weightsOf(frame);
    Loadings.checkWeights(weights, outcome.weights());
    return select(frame, row -> weights[row] > 0);
  }

  /** The rows that count and can be predicted, with their responses, and their quantiles by row. */
  record Outcomes(Frame frame, double[] response, double[][] quantiles) {}

  Outcomes outcomes(Frame raw) {
    Frame weighted = weighted(raw);
    double[][] predicted = forecast.quantiles(weighted);
    Frame frame = select(weighted, row -> predicted[row].length > 0);
    double[][] quantiles =
        Arrays.stream(predicted).filter(row -> row.length > 0).toArray(double[][]::new);
    double[] response = outcome.response(frame);
    if (!Arrays.stream(response).allMatch(Double::isFinite)) {
      throw InputException.of(
          "the response %s is not finite in some rows. Remove them, or change the formula.",
          outcome.formula().response().text());
    }
    return new Outcomes(frame, response, quantiles);
  }

  @Override
  public Frame apply(Frame raw) {
    Outcomes outcomes = outcomes(raw);
    Frame frame = outcomes.frame;
    double[] response = outcomes.response;
    Map<Field, Cells> columns = new HashMap<>();
    kept.forEach(name -> columns.put(Field.variable(name), frame.column(name)));
    columns.put(WEIGHT, Cells.numbers(outcome.weightsOf(frame)));
    clusters.forEach(way -> columns.put(way, frame.column(way)));
    double[] terms = forecast.sizesOfTerms(frame);
    for (int k = 0; k < taus.length; k++) {
      double[] residuals = new double[response.length];
      for (int i = 0; i < residuals.length; i++) {
        double residual = response[i] - outcomes.quantiles[i][k];
        residuals[i] =
            Math.abs(residual) <= ROUNDING * Math.max(terms[i], Math.abs(response[i]))
                ? 0
                : residual;
      }
      columns.put(column(k), Cells.numbers(residuals));
    }
    return new Frame(frame.id(), frame.rows(), columns);
  }

  private static Frame select(Frame frame, IntPredicate wanted) {
    int[] rows = IntStream.range(0, frame.rows()).filter(wanted).toArray();
    return rows.length == frame.rows() ? frame : frame.select(rows);
  }
}
