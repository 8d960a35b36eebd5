package dev.qrp.format;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;

/**
 * The JSON of the saved format, which docs/contributing/model-format.md describes. Nothing else
 * uses these records, so only a change here changes the format.
 */
final class Saved {
  private Saved() {}

  /** Format 7. Each atom is one of the records below, with its {@code type} beside its fields. */
  record Model(
      int formatVersion,
      Design design,
      Estimates estimates,
      List<Variable> variables,
      Diagnostics diagnostics,
      Penalties penalties,
      Margins calibration,
      Particulars particulars,
      Shape shape) {}

  record Shape(
      double[] logits,
      double[] positions,
      Tail lower,
      Tail upper,
      double rows,
      double[] meanRow,
      double[] bounds) {}

  record Tail(double scale, double index, double rows) {}

  record Particulars(
      String kind,
      double[] emptyLevels,
      List<Measure> measures,
      List<String> notes,
      long units,
      List<String> factors,
      int shownTerms) {}

  record Measure(String name, String term, double[] values) {}

  record Groups(
      List<String> columns,
      List<String> types,
      long groups,
      long fitted,
      long optimal,
      long rows,
      List<Notice> warnings) {}

  record Margins(
      long rows, double[] coverages, double[] margins, List<Notice> warnings, String side) {}

  record Design(
      String formula,
      Map<String, String> kinds,
      String weights,
      List<String> clusters,
      String time,
      Rounding rounding,
      boolean rawNumbers,
      String zone,
      Quantity response,
      boolean intercept,
      List<JsonNode> atoms,
      List<Term> terms,
      List<Quantity> offsets) {}

  /** The response, an offset or a numeric atom. {@link Computations} reads the value. */
  record Quantity(String label, JsonNode value) {}

  record Rounding(String column, double step, double origin, List<Double> masses) {}

  record Factor(
      String label,
      JsonNode value,
      List<String> categories,
      List<String> suffixes,
      int baseline,
      double[][] contrasts) {}

  record Vectors(String label, String column, List<String> names, boolean sparse) {}

  record Series(String label, JsonNode value, JsonNode basis, List<String> suffixes) {}

  record Products(String label, List<Series> parts, int[][] degrees) {}

  record Splines(int degree, double[] breaks, boolean intercept) {}

  /** B-splines whose end pieces go on beyond the boundary knots, as far as the reach. */
  record ContinuedSplines(int degree, double[] breaks, boolean intercept, double[] reach) {}

  record Pieces(int degree, double[] breaks) {}

  record Recurrence(double constant, double[] centres, double[] backWeights, double[] scales) {}

  record Waves(int harmonics, double period) {}

  record Term(List<Integer> atoms, List<Boolean> full) {}

  record Estimates(
      List<Recoding> recodings,
      Levels levels,
      double[][] coefficients,
      double[] leastSquares,
      boolean bridge,
      double[] degreesOfFreedom,
      int[] factorColumns,
      long factorChecksum,
      Degrees degrees) {}

  record Degrees(int[] columns, double[][] byLevel) {}

  record Recoding(
      int inputWidth,
      int[] sources,
      double[] centres,
      double[] scales,
      double[][] combinations,
      double[][] relations) {}

  record Penalties(double[] objectives, Lasso lasso, List<Smoothing> curves) {}

  record Lasso(
      String rule,
      double[] lambdas,
      int[] nonzero,
      int[] free,
      int[] focus,
      int[] traced,
      List<Step> path) {}

  record Step(
      double tau,
      double lambda,
      int nonzero,
      double loss,
      double cvLoss,
      double cvError,
      double[] effects) {}

  record Smoothing(String label, double[] lambdas) {}

  record Notice(String kind, List<String> terms, List<Double> levels, String message) {}

  record Levels(double[] taus, int projection) {}

  record Variable(String name, double least, double greatest, String typical) {}

  record Diagnostics(
      String method,
      String errors,
      long rows,
      long rowsDropped,
      long zeroWeightRows,
      int shards,
      int passes,
      long rowsCollected,
      List<Notice> warnings,
      Map<String, Double> seconds,
      double[] losses,
      boolean[] optimal,
      double[] remainders,
      Sketch sketch) {}

  record Sketch(long rows, long ceiling, int pairs, int checksum, byte[] bits) {}
}
