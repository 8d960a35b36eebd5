package dev.qrp.covariance;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.options.ErrorMethod;
import dev.qrp.terms.Design;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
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

  /**
   * The bootstrap's degrees of freedom allow for few rows, and its intervals cover from so many on.
   */
  public static final double FEWEST_FOR_BOOTSTRAP = 2;

  private static final int FEWEST_CLUSTERS = 30;
  private static final double FEWEST_CLUSTERS_FOR_TERM = 10;

  private CoverageWarnings() {}

  public static void warn(FittedRows fitted, List<EffectiveSample> supports) {
    warnOfFewRows(fitted, supports);
    warnOfFewClusters(fitted, supports);
  }

  /** A curve's coefficients are no results, so it is judged by the rows behind a typical point. */
  private static void warnOfFewRows(FittedRows fitted, List<EffectiveSample> supports) {
    double fewest =
        List.of(ErrorMethod.AUTO, ErrorMethod.BOOT).contains(fitted.settings().errors())
            ? FEWEST_FOR_BOOTSTRAP
            : FEWEST_ROWS_BEYOND;
    double[] taus = fitted.taus();
    int free = IntStream.range(0, taus.length).map(fitted::freeColumns).min().orElseThrow();
    ToDoubleFunction<EffectiveSample> rows =
        support ->
            support.inCurve()
                ? Math.max(support.rows(), fitted.rows().effectiveCount() / free)
                : support.rows();
    double tail = Math.min(taus[0], 1 - taus[taus.length - 1]);
    List<EffectiveSample> weak =
        weakestByTerm(supports, rows).stream()
            .filter(support -> rows.applyAsDouble(support) * tail < fewest)
            .toList();
    if (weak.isEmpty()) {
      return;
    }
    EffectiveSample weakest = Collections.min(weak, Comparator.comparingDouble(rows));
    List<Double> levels =
        Arrays.stream(taus)
            .filter(tau -> rows.applyAsDouble(weakest) * Math.min(tau, 1 - tau) < fewest)
            .boxed()
            .toList();
    boolean all = levels.size() == taus.length;
    fitted
        .progress()
        .warn(
            Warning.of(
                    Warning.Kind.FEW_ROWS,
                    "intervals for %s may cover too seldom at %s, since in effect they rest on as"
                        + " few as %s. %s",
                    Text.quoted(terms(weak)),
                    all ? "any level" : Text.levels(levels),
                    Text.count(Math.round(rows.applyAsDouble(weakest)), "row"),
                    advice(fitted.rows(), weakest))
                .about(terms(weak))
                .at(all ? List.of() : levels));
  }

  private static String advice(Conditioned rows, EffectiveSample support) {
    Design design = rows.encoder().design();
    if (rows.effectiveCount() < rows.count() / 2.0) {
      return "A few rows have most of the weight: cap the weights.";
    } else if (support.inCurve()) {
      return "Give the curve fewer knots.";
    } else if (support.rows() > rows.count() / 5.0) {
      return "Only more rows would help.";
    }
    return design.spans().stream()
            .filter(span -> span.columns().anyMatch(column -> column == support.column()))
            .flatMap(span -> span.variables().stream())
            .allMatch(design::isDiscrete)
        ? "Merge rare categories, as lump() does."
        : "A few rows have most of the leverage: try a logarithm.";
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
              "there are only %d clusters, and with fewer than %d, intervals may cover too seldom."
                  + " Cluster by a smaller unit, if those are independent.",
              clusters,
              FEWEST_CLUSTERS);
    } else if (!weak.isEmpty()) {
      fitted
          .progress()
          .warn(
              Warning.of(
                      Warning.Kind.FEW_CLUSTERS,
                      "intervals for %s may cover too seldom, since in effect they rest on as few"
                          + " as %s.",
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
  static void warnOfFewPeriods(int periods, List<EffectiveSample> lasting, FittedRows fitted) {
    Progress progress = fitted.progress();
    Design design = fitted.rows().encoder().design();
    List<String> ofFactors =
        design.spans().stream()
            .filter(span -> span.variables().stream().allMatch(design::isDiscrete))
            .flatMap(span -> span.columns().mapToObj(design.names()::get))
            .toList();
    if (periods < FEWEST_CLUSTERS) {
      progress.warn(
          Warning.Kind.FEW_PERIODS,
          "there are only %d different times. With fewer than %d, intervals and bands for any term"
              + " may cover too seldom, and how long the dependence lasts cannot be judged.",
          periods,
          FEWEST_CLUSTERS);
    } else if (!lasting.isEmpty() && fitted.isInOrder() && ofFactors.containsAll(terms(lasting))) {
      // A long memory would show in the other terms too.
      progress.warn(
          Warning.of(
                  Warning.Kind.DEPENDENCE_ALLOWED_FOR,
                  "the rows seem sorted by place or period, so the intervals for %s are about these"
                      + " very ones, and not about others like them.",
                  Text.quoted(terms(lasting)))
              .about(terms(lasting)));
    } else if (!lasting.isEmpty()) {
      progress.warn(
          Warning.of(
                  Warning.Kind.FEW_PERIODS,
                  "the rows stay alike over much of the time that they span, so intervals for %s"
                      + " may cover too seldom. Add a trend or seasons, or fit the changes.",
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
