package dev.qrp.app.report;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.inference.Interval;
import dev.qrp.ml.GroupedSummary;
import dev.qrp.model.Fit;
import dev.qrp.model.LevelGrid;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.service.GroupedModel;
import dev.qrp.terms.Design;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;

/** The report of a fit by group: how each coefficient spreads across the groups. */
public final class GroupReport {
  private static final int MOST_GROUPS = 2_000;
  private static final double MOST_ESTIMATES = 2e6;
  private static final int MOST_FIGURES = 60;

  private static final int MOST_NAMED = 24;

  /** Numbers by value, and then text. */
  private static final Comparator<String> IN_ORDER =
      Comparator.<String>comparingDouble(
              name -> NumberUtils.toDouble(name, Double.POSITIVE_INFINITY))
          .thenComparing(name -> name);

  private GroupReport() {}

  public static String overview(GroupedModel model) {
    GroupedSummary summary = model.summary();
    return Text.format(
        "%s in %s of %s, %s: %,d fitted, of which %,d are proven optimal at every level.",
        Text.count(summary.rows(), "row"),
        Text.count(summary.groups(), "group"),
        Text.list(summary.groupCols()),
        Text.count(model.levels().length, "level"),
        summary.fitted(),
        summary.optimal());
  }

  public static String html(
      GroupedModel model, List<String> warnings, String call, Progress progress) {
    double[] taus = model.levels();
    double affordable =
        Math.max(
            20,
            Math.min(
                MOST_GROUPS, MOST_ESTIMATES / taus.length / model.fit().design().names().size()));
    Map<String, Map<String, double[]>> paths = new LinkedHashMap<>();
    int seen = 0;
    for (Iterator<Map.Entry<String, Fit>> fits = model.someFits(affordable);
        fits.hasNext();
        seen++) {
      Map.Entry<String, Fit> group = fits.next();
      collect(group.getKey(), group.getValue(), taus, paths);
    }
    List<Map<String, Object>> figures =
        paths.entrySet().stream()
            .sorted(Comparator.comparingInt(term -> -term.getValue().size()))
            .limit(MOST_FIGURES)
            .map(
                term ->
                    (model.summary().fitted() <= MOST_NAMED
                            ? byName(
                                term.getKey(),
                                Text.list(model.summary().groupCols()),
                                taus,
                                term.getValue(),
                                progress)
                            : figure(
                                term.getKey(),
                                taus,
                                List.copyOf(term.getValue().values()),
                                progress))
                        .fields())
            .toList();
    Map<String, Object> fields = new HashMap<>();
    fields.put("formula", model.summary().formula());
    fields.put("overview", overview(model));
    fields.put(
        "scope",
        seen < model.summary().fitted()
            ? "a random " + Text.count(seen, "group")
            : "all fitted groups");
    fields.put("coefficients", figures);
    fields.put("named", model.summary().fitted() <= MOST_NAMED);
    fields.put(
        "omitted", paths.size() > MOST_FIGURES ? List.of(paths.size() - MOST_FIGURES) : List.of());
    fields.put("has-curves", model.fit().design().spans().stream().anyMatch(Design.Span::smooth));
    fields.put("warnings", warnings);
    fields.put("has-warnings", !warnings.isEmpty());
    fields.put("call", call);
    return Report.filled("groups", fields);
  }

  /** Adds each coefficient's estimates by level. */
  private static void collect(
      String group, Fit fit, double[] taus, Map<String, Map<String, double[]>> paths) {
    List<String> names = fit.design().names();
    for (int column = 0; column < names.size(); column++) {
      if (!fit.isDropped(column)) {
        double[] own = Arithmetic.times(fit.coefficients(), fit.loadingsOf(column));
        paths
            .computeIfAbsent(names.get(column), name -> new TreeMap<>(IN_ORDER))
            .put(
                group,
                Arrays.stream(taus)
                    .mapToInt(fit.grid()::indexOf)
                    .mapToDouble(k -> k < 0 ? Double.NaN : own[k])
                    .toArray());
      }
    }
  }

  private static Figure figure(
      String term, double[] taus, List<double[]> paths, Progress progress) {
    List<Interval> spreads =
        Arrays.stream(Arithmetic.transpose(paths.toArray(double[][]::new)))
            .map(GroupReport::spread)
            .toList();
    int middle = taus.length / 2;
    Interval central = spreads.get(middle);
    String note =
        Text.format(
            "In %s. At %s the median is %s, and eight in ten lie from %s to %s.",
            Text.count(paths.size(), "group"),
            ResultPlots.levelLabel(taus[middle]),
            Text.rounded(central.estimate(), 3),
            Text.rounded(central.bandLower(), 3),
            Text.rounded(central.bandUpper(), 3));
    return Figure.of(
        term,
        () -> new Plot("quantile level", "coefficient").curve("", taus, spreads, true),
        List.of(note),
        progress);
  }

  /** A curve for each of a few groups, and for more, some levels along them. */
  private static Figure byName(
      String term, String columns, double[] taus, Map<String, double[]> paths, Progress progress) {
    DoubleFunction<Interval> bare = estimate -> Interval.around(estimate, Double.NaN, 0, 0);
    return Figure.of(
        term,
        () -> {
          if (paths.size() <= Plot.MOST_CURVES && taus.length > 1) {
            Plot plot = new Plot("quantile level", "coefficient").note(columns + ":");
            paths.forEach(
                (group, path) ->
                    plot.curve(group, taus, Arrays.stream(path).mapToObj(bare).toList(), false));
            return plot;
          }
          Plot plot = new Plot(columns, "coefficient").withNames(List.copyOf(paths.keySet()));
          Arrays.stream(LevelGrid.someLevels(taus))
              .forEach(
                  k ->
                      plot.dots(
                          ResultPlots.levelLabel(taus[k]),
                          paths.values().stream().map(path -> bare.apply(path[k])).toList(),
                          Double.NaN));
          return plot;
        },
        List.of(),
        progress);
  }

  private static Interval spread(double[] estimates) {
    Percentile percentile = new Percentile().withEstimationType(Percentile.EstimationType.R_7);
    percentile.setData(Arrays.stream(estimates).filter(Double::isFinite).toArray());
    return new Interval(
        percentile.evaluate(50),
        Double.NaN,
        percentile.evaluate(25),
        percentile.evaluate(75),
        percentile.evaluate(10),
        percentile.evaluate(90));
  }
}
