package dev.qrp.covariance;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Warns of the terms whose intervals no method can be trusted to get right. The coverage study sets
 * the limits.
 */
public final class CoverageWarnings {
  /** As for an extreme level in {@link Obstacles}. */
  private static final double FEWEST_ROWS_BEYOND = 5;

  private static final int FEWEST_CLUSTERS = 30;
  private static final double FEWEST_CLUSTERS_FOR_TERM = 10;

  private CoverageWarnings() {}

  public static void warn(FittedRows fitted, List<EffectiveSample> supports) {
    warnOfFewRows(fitted, supports);
    warnOfFewClusters(fitted, supports);
  }

  private static void warnOfFewRows(FittedRows fitted, List<EffectiveSample> supports) {
    Map<List<Double>, List<EffectiveSample>> byLevels = new LinkedHashMap<>();
    for (EffectiveSample support : weakestByTerm(supports, EffectiveSample::rows)) {
      List<Double> taus =
          Arrays.stream(fitted.taus())
              .filter(tau -> support.rows() * Math.min(tau, 1 - tau) < FEWEST_ROWS_BEYOND)
              .boxed()
              .toList();
      if (!taus.isEmpty()) {
        byLevels.computeIfAbsent(taus, key -> new ArrayList<>()).add(support);
      }
    }
    byLevels.forEach(
        (taus, weak) ->
            fitted
                .progress()
                .warn(
                    Warning.of(
                            Warning.Kind.FEW_ROWS,
                            "intervals and bands for %s may cover too seldom at %s. In effect the"
                                + " estimate rests on as few as %s, since a category is rare or a"
                                + " few rows have most of the leverage or weight. Use levels nearer"
                                + " 0.5, merge rare categories, take the log of a skewed predictor,"
                                + " or cap the weights.%s",
                            Text.quoted(terms(weak)),
                            taus.size() == fitted.levels().size() ? "any level" : Text.levels(taus),
                            Text.count(
                                Math.round(
                                    weak.stream()
                                        .mapToDouble(EffectiveSample::rows)
                                        .min()
                                        .orElseThrow()),
                                "row"),
                            weak.stream().anyMatch(EffectiveSample::smooth)
                                ? " For a smooth term, and the intercept beside it, this is often"
                                    + " so only near the ends of its range."
                                : "")
                        .about(terms(weak))
                        .at(taus.size() == fitted.levels().size() ? List.of() : taus)));
  }

  public static boolean hasFewClusters(EffectiveSample support) {
    return support.clusters() < FEWEST_CLUSTERS_FOR_TERM;
  }

  private static void warnOfFewClusters(FittedRows fitted, List<EffectiveSample> supports) {
    int clusters =
        IntStream.range(0, 2)
            .map(way -> fitted.rows().description().clusters(way).length)
            .filter(count -> count > 0)
            .min()
            .orElse(0);
    List<EffectiveSample> weak =
        weakestByTerm(supports, EffectiveSample::clusters).stream()
            .filter(CoverageWarnings::hasFewClusters)
            .toList();
    if (clusters > 0 && clusters < FEWEST_CLUSTERS) {
      fitted
          .progress()
          .warn(
              Warning.Kind.FEW_CLUSTERS,
              "there are only %d clusters. With fewer than %d, intervals and bands for any term"
                  + " may cover too seldom at any level. Cluster by a smaller unit, if those"
                  + " are independent.",
              clusters,
              FEWEST_CLUSTERS);
    } else if (!weak.isEmpty()) {
      fitted
          .progress()
          .warn(
              Warning.of(
                      Warning.Kind.FEW_CLUSTERS,
                      "intervals and bands for %s may cover too seldom at any level. In effect the"
                          + " estimate rests on as few as %s. Merge rare categories, or cluster by"
                          + " a smaller unit, if those are independent.",
                      Text.quoted(terms(weak)),
                      Text.count(
                          Math.round(
                              weak.stream()
                                  .mapToDouble(EffectiveSample::clusters)
                                  .min()
                                  .orElseThrow()),
                          "cluster"))
                  .about(terms(weak)));
    }
  }

  /**
   * @param lasting the coefficients whose scores stay alike for too long
   */
  static void warnOfFewPeriods(int periods, List<EffectiveSample> lasting, Progress progress) {
    if (periods < FEWEST_CLUSTERS) {
      progress.warn(
          Warning.Kind.FEW_PERIODS,
          "there are only %d different times. With fewer than %d, intervals and bands for any term"
              + " may cover too seldom, and how long the dependence lasts cannot be judged.",
          periods,
          FEWEST_CLUSTERS);
    } else if (!lasting.isEmpty()) {
      progress.warn(
          Warning.of(
                  Warning.Kind.FEW_PERIODS,
                  "the rows stay alike over much of the time that they span, so intervals and bands"
                      + " for %s may cover too seldom. Add a trend or seasons to the formula, or"
                      + " fit the changes from one time to the next.",
                  Text.quoted(terms(lasting)))
              .about(terms(lasting)));
    }
  }

  private static List<EffectiveSample> weakestByTerm(
      List<EffectiveSample> supports, ToDoubleFunction<EffectiveSample> count) {
    Map<String, EffectiveSample> weakest = new LinkedHashMap<>();
    supports.forEach(
        support ->
            weakest.merge(
                support.term(),
                support,
                (first, second) ->
                    count.applyAsDouble(first) <= count.applyAsDouble(second) ? first : second));
    return List.copyOf(weakest.values());
  }

  public static List<String> terms(List<EffectiveSample> supports) {
    return supports.stream().map(EffectiveSample::term).distinct().toList();
  }
}
