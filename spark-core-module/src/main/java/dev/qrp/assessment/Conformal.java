package dev.qrp.assessment;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Cells;
import dev.qrp.data.ExactQuantiles;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Sum;
import dev.qrp.data.Table;
import dev.qrp.estimators.Estimator;
import dev.qrp.formula.Missingness;
import dev.qrp.model.Bracket;
import dev.qrp.model.Calibration;
import dev.qrp.model.Fit;
import dev.qrp.model.Forecast;
import dev.qrp.model.Outputs;
import dev.qrp.model.Predictor;
import dev.qrp.model.Side;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.summary.LeastHashes;
import dev.qrp.summary.RowSketch;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Conformalized quantile regression (Romano, Patterson and Candès, 2019).
 *
 * @param coverages {@link #checked}
 * @param clusters one field, or none for independent rows
 */
public record Conformal(double[] coverages, Side side, List<Field> clusters)
    implements Serializable {
  public static final int MOST_COVERAGES = 100;

  private static final String MISS = "miss";

  /** What the forecast must give: the quantiles that the margins will move. */
  public Outputs outputs(Fit fit) {
    return Outputs.quantiles(
        Bracket.levels(
            Arrays.stream(coverages)
                .mapToObj(coverage -> Bracket.uncalibrated(fit.grid(), coverage, side))
                .toList()),
        true);
  }

  /** The only honest intervals where there are too few rows. */
  public Calibration endless() {
    return new Calibration(
        0,
        coverages,
        Arithmetic.filled(coverages.length, Double.POSITIVE_INFINITY),
        List.of(),
        side);
  }

  public Calibration calibrate(Table table, Fit fit, Progress progress) {
    return calibrate(table, fit, Predictor.of(fit, outputs(fit)), progress);
  }

  /**
   * For coverage c, the margin is the ⌈c(n + 1)⌉-th smallest of max(lower − y, y − upper) over n
   * rows.
   */
  public Calibration calibrate(Table table, Fit fit, Forecast forecast, Progress progress) {
    Residuals residuals =
        new Residuals(
            forecast,
            outputs(fit).taus(),
            fit.design().spec().constant("").asRecorded(),
            clusters,
            List.of());
    long rows = IntervalScores.of(table, residuals, progress).get(0).rows();
    checkNew(table, residuals, fit, rows, progress);
    if (!clusters.isEmpty()) {
      return new Calibration(
          rows,
          coverages,
          byCluster(table.map(frame -> missesWithClusters(residuals.outcomes(frame)))),
          progress.warnings(),
          side);
    }
    long[][] ranks =
        Arrays.stream(coverages)
            .mapToObj(coverage -> new long[] {rank(coverage, rows, "rows") - 1})
            .toArray(long[][]::new);
    double[][] margins =
        ExactQuantiles.orderStatistics(
            table, "finding the margins", frame -> misses(residuals.outcomes(frame)), ranks);
    return new Calibration(
        rows, coverages, Arithmetic.transpose(margins)[0], progress.warnings(), side);
  }

  private static void checkNew(
      Table table, Residuals residuals, Fit fit, long rows, Progress progress) {
    RowSketch sketch = fit.diagnostics().sketch();
    if (!sketch.isKnown()) {
      if (rows == fit.diagnostics().rows()) {
        progress.warn(
            Warning.Kind.SAME_ROWS,
            "there are as many rows here as in the fit. If they are the same rows, the intervals"
                + " are too narrow and have no guarantee. Fit the model again, and qrp can tell.");
      }
      return;
    }
    List<Field> fields = RowSketch.fields(fit.design().spec());
    Missingness missingness = fit.design().spec().missingness();
    if (sketch.recognises(
        table.run(
            "recognising the rows",
            LeastHashes.finding(fields)
                .<Frame>after(frame -> missingness.complete(residuals.weighted(frame), fields))))) {
      throw new InputException(
          "some or all of these rows were used in the fit, so intervals calibrated on them would be"
              + " too narrow. Set rows aside before the fit, and calibrate on those alone.");
    }
  }

  private Frame missesWithClusters(Residuals.Outcomes rows) {
    Frame frame =
        new Frame(
            rows.frame().id(),
            rows.response().length,
            Map.of(clusters.get(0), rows.frame().column(clusters.get(0))));
    double[][] misses = misses(rows);
    for (int b = 0; b < misses.length; b++) {
      frame = frame.with(MISS + b, Cells.numbers(misses[b]));
    }
    return frame;
  }

  /**
   * Each of K clusters counts once, with its rows in equal shares, and the margin is their quantile
   * at c(K + 1)/K. That holds for a row of a new cluster (Lee, Barber and Willett, 2023).
   */
  private double[] byCluster(Table misses) {
    Table weighted = ClusterShares.of(misses, clusters.get(0));
    long count =
        Math.round(
            weighted
                .run(
                    "counting the clusters",
                    new Sum<Frame>(
                        1,
                        1,
                        (frame, sums) ->
                            sums[0][0] += Arithmetic.sum(frame.numbers(ClusterShares.COLUMN))))[0][
                0]);
    return IntStream.range(0, coverages.length)
        .mapToDouble(
            b -> {
              rank(coverages[b], count, "clusters");
              double tau = Math.min(1 - 1e-12, coverages[b] * (count + 1) / count);
              return Estimator.quantiles(weighted, MISS + b, ClusterShares.COLUMN, tau)
                  .applyAsDouble(tau);
            })
        .toArray();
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
  @CanIgnoreReturnValue
  private static long rank(double coverage, long rows, String units) {
    BigDecimal share = BigDecimal.valueOf(coverage);
    long rank =
        share.multiply(BigDecimal.valueOf(rows + 1)).setScale(0, RoundingMode.CEILING).longValue();
    if (rank > rows) {
      throw new TooFewRows(
          Text.format(
              "the coverage %s needs at least %,d %s to calibrate on, and there are %,d.",
              Text.plain(coverage),
              share.divide(BigDecimal.ONE.subtract(share), 0, RoundingMode.CEILING).longValue(),
              units,
              rows));
    }
    return rank;
  }

  /** By bracket, how far outside it each response lies. */
  private double[][] misses(Residuals.Outcomes rows) {
    int brackets = coverages.length;
    double[] response = rows.response();
    double[][] misses = new double[brackets][response.length];
    for (int i = 0; i < response.length; i++) {
      double[] quantiles = rows.quantiles()[i];
      for (int b = 0; b < brackets; b++) {
        misses[b][i] =
            Math.max(
                side.has(0) ? quantiles[2 * b] - response[i] : Double.NEGATIVE_INFINITY,
                side.has(1) ? response[i] - quantiles[2 * b + 1] : Double.NEGATIVE_INFINITY);
      }
    }
    return misses;
  }
}
