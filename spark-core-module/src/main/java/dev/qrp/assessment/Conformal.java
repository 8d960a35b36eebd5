package dev.qrp.assessment;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.ExactQuantiles;
import dev.qrp.data.Table;
import dev.qrp.model.Bracket;
import dev.qrp.model.Calibration;
import dev.qrp.model.Fit;
import dev.qrp.model.Predictor;
import dev.qrp.numeric.Arithmetic;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;

/** Conformalized quantile regression (Romano, Patterson and Candès, 2019). */
public final class Conformal {
  public static final int MOST_COVERAGES = 100;

  private Conformal() {}

  /**
   * For coverage c, the margin is the ⌈c(n + 1)⌉-th smallest of max(lower − y, y − upper) over n
   * rows.
   */
  public static Calibration calibrate(Table table, Fit fit, double[] asked, Progress progress) {
    double[] coverages = checked(asked);
    List<Bracket> brackets =
        Arrays.stream(coverages)
            .mapToObj(coverage -> Bracket.uncalibrated(fit.grid(), coverage))
            .toList();
    double[] taus = Bracket.levels(brackets);
    Residuals residuals =
        new Residuals(
            Predictor.of(fit, taus, true),
            taus,
            fit.design().spec().constant("").asRecorded(),
            List.of(),
            List.of());
    long rows = IntervalScores.of(table, residuals, brackets, progress).get(0).rows();
    if (rows == fit.diagnostics().rows()) {
      progress.warn(
          Warning.Kind.SAME_ROWS,
          "there are as many rows here as in the fit. If they are the same rows, the intervals are"
              + " too narrow and have no guarantee.");
    }
    long[][] ranks =
        Arrays.stream(coverages)
            .mapToObj(coverage -> new long[] {rank(coverage, rows) - 1})
            .toArray(long[][]::new);
    double[][] margins =
        ExactQuantiles.orderStatistics(
            table,
            "finding the margins",
            frame -> misses(residuals.outcomes(frame), coverages.length),
            ranks);
    return new Calibration(rows, coverages, Arithmetic.transpose(margins)[0], progress.warnings());
  }

  /** Rising, without repeats. */
  public static double[] checked(double[] coverages) {
    if (coverages.length == 0) {
      throw new InputException("give at least one coverage, such as 0.9.");
    }
    Limits.check(coverages.length, MOST_COVERAGES, "coverages");
    return Arrays.stream(coverages).map(Calibration::rounded).sorted().distinct().toArray();
  }

  /** In decimals, so that 0.9 × 10 is 9. */
  private static long rank(double coverage, long rows) {
    BigDecimal share = BigDecimal.valueOf(coverage);
    long rank =
        share.multiply(BigDecimal.valueOf(rows + 1)).setScale(0, RoundingMode.CEILING).longValue();
    if (rank > rows) {
      throw InputException.of(
          "the coverage %s needs at least %,d rows to calibrate on, and there are %,d.",
          Text.plain(coverage),
          share.divide(BigDecimal.ONE.subtract(share), 0, RoundingMode.CEILING).longValue(),
          rows);
    }
    return rank;
  }

  /** By bracket, how far outside it each response lies. */
  private static double[][] misses(Residuals.Outcomes rows, int brackets) {
    double[] response = rows.response();
    double[][] misses = new double[brackets][response.length];
    for (int i = 0; i < response.length; i++) {
      double[] quantiles = rows.quantiles()[i];
      for (int b = 0; b < brackets; b++) {
        misses[b][i] = Math.max(quantiles[2 * b] - response[i], response[i] - quantiles[2 * b + 1]);
      }
    }
    return misses;
  }
}
