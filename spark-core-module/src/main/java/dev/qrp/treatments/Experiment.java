package dev.qrp.treatments;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Meaning;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.DistinctRows;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Table;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import org.apache.commons.math3.stat.inference.ChiSquareTest;

/**
 * Who is in which arm, with the checks of that.
 *
 * @param arms the control first
 * @param segments all rows first
 * @param byArm the rows, complete or not
 * @param clusters their number; 0 if the rows have none
 */
public record Experiment(
    List<String> arms, List<Segment> segments, Map<String, Double> byArm, double clusters) {
  /** As is usual for this test, since a mismatch casts doubt on the whole experiment. */
  private static final double MISMATCH_LEVEL = 0.001;

  /** The counted rows may stand in for the given ones in all but their clusters. */
  static Experiment of(
      Table given,
      Table counted,
      Factor arm,
      List<Factor> segmenting,
      Optional<Field> cluster,
      Settings settings,
      Progress progress) {
    List<Factor> factors = Stream.concat(Stream.of(arm), segmenting.stream()).toList();
    // One pass counts all the columns, unless their combinations are too many.
    Optional<Frame> cells = distinct(counted, factors);
    Function<Factor, Map<String, Double>> counts =
        factor ->
            factor.counts(
                cells
                    .or(() -> distinct(counted, List.of(factor)))
                    .orElseThrow(
                        () ->
                            InputException.of(
                                "column %s has too many categories. The limits are %d arms and %d"
                                    + " segments.",
                                Text.quote(factor.column()), Limits.ARMS, Limits.SEGMENTS)));
    Map<String, Double> rows = counts.apply(arm);
    List<String> arms = List.copyOf(rows.keySet());
    checkArms(arm, arms, progress);
    List<Segment> segments =
        Stream.concat(
                Stream.of(Segment.ALL),
                segmenting.stream()
                    .flatMap(
                        factor ->
                            counts.apply(factor).keySet().stream()
                                .map(
                                    category ->
                                        new Segment(factor.column(), factor.labelled(), category))))
            .toList();
    Limits.check(segments.size() - 1, Limits.SEGMENTS, "segments");
    String control = control(arm, arms, settings.get(Options.CONTROL));

    double[] byArm = rows.values().stream().mapToDouble(Double::doubleValue).toArray();
    Optional<ClusterCensus> census =
        cluster.map(field -> ClusterCensus.of(given, field, arm.labelled(), arms));
    census.ifPresent(found -> warnOfMixed(found, cluster.orElseThrow(), progress));
    Optional<ClusterCensus> assigned = census.filter(found -> !isWithinClusters(found));
    checkSplit(
        settings.get(Options.SPLIT),
        arms,
        assigned.map(ClusterCensus::byArm).orElse(byArm),
        assigned.isPresent() ? "clusters" : "rows",
        progress);
    return new Experiment(
        Stream.concat(Stream.of(control), arms.stream()).distinct().toList(),
        segments,
        rows,
        census.map(ClusterCensus::all).orElse(0.0));
  }

  private static Optional<Frame> distinct(Table rows, List<Factor> factors) {
    return DistinctRows.of(
            rows, factors.stream().map(factor -> Field.variable(factor.labelled())).toList())
        .rows();
  }

  public double rows() {
    return byArm.values().stream().mapToDouble(Double::doubleValue).sum();
  }

  /** The clusters, or else the rows. */
  public double units() {
    return clusters > 0 ? clusters : rows();
  }

  /**
   * Tests that all arms lose the same share of their rows. A cluster's rows may go missing
   * together, so they count as one.
   */
  void checkLosses(Table complete, Factor arm, String response, Progress progress) {
    Map<String, Double> kept = arm.counts(distinct(complete, List.of(arm)).orElseThrow());
    double[] all = arms.stream().mapToDouble(name -> byArm.getOrDefault(name, 0.0)).toArray();
    double[] lost =
        Arithmetic.combine(
            1, all, -1, arms.stream().mapToDouble(name -> kept.getOrDefault(name, 0.0)).toArray());
    double share = Arithmetic.sum(lost) / rows();
    double statistic =
        units()
            / rows()
            / (share * (1 - share))
            * IntStream.range(0, all.length)
                .mapToDouble(at -> Math.pow(lost[at] - share * all[at], 2) / all[at])
                .sum();
    if (statistic
        > new ChiSquaredDistribution(null, all.length - 1)
            .inverseCumulativeProbability(1 - MISMATCH_LEVEL)) {
      progress.warn(
          Warning.Kind.UNEVEN_SPLIT,
          "for %s, the arms lose unequal shares of their rows to missing values: %s. If the"
              + " treatment affects which rows are missing, the effects are biased.",
          response,
          Text.list(
              IntStream.range(0, all.length)
                  .mapToObj(
                      at ->
                          Text.format(
                              "%s loses %.1f%%",
                              Text.quote(arms.get(at)), 100 * lost[at] / all[at]))
                  .toList()));
    }
  }

  private static void checkArms(Factor arm, List<String> arms, Progress progress) {
    Limits.check(arms.size(), Limits.ARMS, "arms in column " + Text.quote(arm.column()));
    if (arms.size() < 2) {
      throw InputException.of(
          "there is nothing to compare, since column %s has rows in %s.",
          Text.quote(arm.column()),
          arms.isEmpty() ? "no arm" : "the arm " + Text.quote(arms.get(0)) + " alone");
    }
    List<String> empty = ListUtils.subtract(arm.declared(), arms);
    if (!empty.isEmpty()) {
      progress.warn(
          Warning.Kind.EMPTY_ARM,
          "column %s has no rows in %s, which the results leave out.",
          Text.quote(arm.column()),
          Text.quoted(empty));
    }
  }

  private static String control(Factor arm, List<String> arms, String wanted) {
    int place =
        wanted.isEmpty()
            ? 0
            : arms.contains(wanted)
                ? arms.indexOf(wanted)
                : Meaning.places(arms).getOrDefault(Meaning.of(wanted), -1);
    if (place < 0) {
      throw InputException.of(
          "the control arm %s has no rows. Column %s has %s.",
          Text.quote(wanted), Text.quote(arm.column()), Text.quoted(arms));
    }
    return arms.get(place);
  }

  private static boolean isWithinClusters(ClusterCensus census) {
    return 2 * census.mixed() > census.all();
  }

  private static void warnOfMixed(ClusterCensus census, Field cluster, Progress progress) {
    if (isWithinClusters(census)) {
      progress.warn(
          Warning.Kind.SHARED_CLUSTERS,
          "most clusters in column %s have rows in several arms, which the standard errors allow"
              + " for. If each was meant to be in one arm, the assignment is broken.",
          Text.quote(cluster.name()));
    } else if (census.mixed() > 0) {
      progress.warn(
          Warning.Kind.MIXED_CLUSTERS,
          "%,.0f of the %,.0f clusters in column %s %s in more than one arm. If each was assigned"
              + " to one, the assignment has leaked, which dilutes the effects.",
          census.mixed(),
          census.all(),
          Text.quote(cluster.name()),
          census.mixed() == 1 ? "is" : "are");
    }
  }

  private static void checkSplit(
      double[] planned, List<String> arms, double[] counts, String units, Progress progress) {
    if (planned.length == 0) {
      return;
    } else if (planned.length != arms.size()) {
      throw InputException.of(
          "the split has %s, but %d arms have rows: %s.",
          Text.count(planned.length, "share"), arms.size(), Text.quoted(arms));
    }
    double[] expected =
        Arithmetic.scaled(Arithmetic.sum(counts) / Arithmetic.sum(planned), planned);
    if (new ChiSquareTest()
            .chiSquareTest(expected, Arrays.stream(counts).mapToLong(Math::round).toArray())
        < MISMATCH_LEVEL) {
      progress.warn(
          Warning.Kind.UNEVEN_SPLIT,
          "the arms do not have their planned shares of the %s: %s. Assignment or logging may be at"
              + " fault, which would bias the effects. If the odds differ by stratum, balance on"
              + " the strata.",
          units,
          Text.list(
              IntStream.range(0, counts.length)
                  .mapToObj(
                      at ->
                          Text.format(
                              "%s has %,.0f for a planned %,.0f",
                              Text.quote(arms.get(at)), counts[at], expected[at]))
                  .toList()));
    }
  }
}
