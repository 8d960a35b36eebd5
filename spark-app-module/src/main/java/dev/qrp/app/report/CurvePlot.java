package dev.qrp.app.report;

import static java.util.Objects.requireNonNull;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.inference.Interval;
import dev.qrp.ml.CurvePoint;
import dev.qrp.model.LevelGrid;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.questions.Chart;
import dev.qrp.questions.Dots;
import dev.qrp.questions.PointNames;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The plot of the command {@code curve}: against τ for a few points, and along the points for more.
 */
record CurvePlot(Chart.Curves chart) {
  /** With more levels, bands would merge, so only three get one. */
  private static final int MOST_BANDS = 9;

  /** More curves than this could not all be labelled. */
  private static final int MOST_LEVELS = 19;

  private static final double[] USUAL_LEVELS = {0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99};

  /** The most points that an axis names. */
  private static final int MOST_NAMES = 30;

  String draw() {
    int count = chart.rows().size() / chart.taus().length;
    List<Facets.Facet> facets = Facets.of(chart.points(), chart.style().facet, count);
    int most = facets.stream().mapToInt(facet -> facet.points().size()).max().orElseThrow();
    List<String> varying = facets.get(0).varying();
    Optional<String> axis =
        chart
            .points()
            .flatMap(
                names ->
                    varying.stream()
                        .filter(name -> requireNonNull(names.spec().kinds().get(name)).isNumeric())
                        .max(Comparator.comparingLong(names::distinct)));
    if (axis.isPresent()
        && (most > Plot.MOST_CURVES || chart.taus().length == 1 || !chart.dots().isEmpty())) {
      // Several levels, or dots, could not be told apart if categories shared a panel.
      boolean apart =
          chart.style().facet.isEmpty() && (chart.taus().length > 1 || !chart.dots().isEmpty());
      return Facets.svg(
          apart
              ? Facets.of(chart.points(), ListUtils.removeAll(varying, List.of(axis.get())), count)
              : facets,
          facet -> along(facet, chart.points().orElseThrow(), axis.get()));
    } else if (!chart.dots().isEmpty()) {
      throw new InputException("the data need a numeric column in which the points differ.");
    }
    return Facets.svg(
        facets,
        most <= Plot.MOST_CURVES && chart.taus().length > 1 ? this::againstLevels : this::byPoint);
  }

  private Plot plot(String across) {
    return new Plot(across, chart.label()).banded(!chart.style().noBands);
  }

  private Plot againstLevels(Facets.Facet facet) {
    Plot plot = plot("quantile level");
    facet
        .points()
        .forEach(
            point ->
                plot.curve(
                    facet.label(point),
                    chart.taus(),
                    IntStream.range(0, chart.taus().length).mapToObj(k -> at(point, k)).toList(),
                    facet.points().size() == 1));
    return plot;
  }

  private Plot byPoint(Facets.Facet facet) {
    Plot plot = plot(facet.varying().isEmpty() ? "point" : String.join(", ", facet.varying()));
    if (facet.points().size() <= MOST_NAMES && !facet.varying().isEmpty()) {
      plot.withNames(
          facet.points().stream()
              .map(
                  point ->
                      facet.varying().stream()
                          .map(name -> facet.names().orElseThrow().text(name, point))
                          .collect(Collectors.joining(", ")))
              .toList());
    }
    int[] levels =
        chart.taus().length <= Plot.MOST_CURVES || chart.chosen()
            ? IntStream.range(0, chart.taus().length).toArray()
            : LevelGrid.someLevels(chart.taus());
    ArrayUtils.reverse(levels);
    for (int k : levels) {
      plot.dots(
          chart.between() ? "" : ResultPlots.levelLabel(chart.taus()[k]),
          facet.points().stream().map(point -> at(point, k)).toList(),
          Double.NaN);
    }
    return plot;
  }

  private Interval at(int point, int level) {
    return ResultPlots.interval(chart.rows().get(point * chart.taus().length + level));
  }

  private int[] levels() {
    double[] taus = chart.taus();
    return chart.chosen() || taus.length <= MOST_LEVELS
        ? IntStream.range(0, taus.length).toArray()
        : Arrays.stream(USUAL_LEVELS)
            .mapToInt(
                usual ->
                    IntStream.range(0, taus.length)
                        .boxed()
                        .min(Comparator.comparingDouble(k -> Math.abs(taus[k] - usual)))
                        .orElseThrow())
            .distinct()
            .toArray();
  }

  private Plot along(Facets.Facet facet, PointNames names, String axis) {
    double[] places = names.points().numbers(axis);
    List<String> others = ListUtils.removeAll(facet.varying(), List.of(axis));
    Map<String, List<Integer>> series =
        facet.points().stream()
            .filter(point -> !Double.isNaN(places[point]))
            .sorted(Comparator.comparingDouble(point -> places[point]))
            .collect(
                Collectors.groupingBy(
                    point -> names.label(others, point), TreeMap::new, Collectors.toList()));
    if (series.size() > Plot.MOST_CURVES) {
      throw InputException.of(
          "the points differ in %s beside %s, which makes %,d curves. A plot tells %d apart, so let"
              + " the points differ in fewer ways, or give a facet.",
          Text.quoted(others), Text.quote(axis), series.size(), Plot.MOST_CURVES);
    }
    Plot plot = plot(axis).along(requireNonNull(names.spec().kinds().get(axis)));
    if (!chart.dots().isEmpty()) {
      scatter(plot, facet, names, axis);
    }
    int[] levels = levels();
    int[] banded = levels.length <= MOST_BANDS ? levels : LevelGrid.someLevels(chart.taus());
    series.forEach(
        (label, own) -> {
          double[] at = own.stream().mapToDouble(point -> places[point]).toArray();
          if (levels.length == 1) {
            plot.curve(
                label.isEmpty() && !chart.between()
                    ? ResultPlots.levelLabel(chart.taus()[0])
                    : label,
                at,
                own.stream().map(point -> at(point, 0)).toList(),
                false);
            return;
          }
          String colour = series.size() == 1 ? "" : plot.nextColour(label);
          for (int k : levels) {
            plot.level(
                chart.taus()[k],
                colour,
                at,
                own.stream().map(point -> at(point, k)).toList(),
                ArrayUtils.contains(banded, k));
          }
        });
    return levels.length < chart.taus().length
        ? plot.note(Text.format("%d of the %d fitted levels", levels.length, chart.taus().length))
        : plot;
  }

  /** The rows that lie along the panel's points, and in their categories. */
  private void scatter(Plot plot, Facets.Facet facet, PointNames names, String axis) {
    Dots dots = chart.dots();
    double[] across = requireNonNull(dots.predictors().get(axis));
    DoubleSummaryStatistics range =
        facet.points().stream()
            .mapToDouble(point -> names.points().numbers(axis)[point])
            .filter(Double::isFinite)
            .summaryStatistics();
    List<String> matched =
        names.columns().stream()
            .filter(name -> !name.equals(axis) && dots.categories().containsKey(name))
            .toList();
    Set<List<String>> cells =
        facet.points().stream()
            .map(point -> matched.stream().map(name -> names.text(name, point)).toList())
            .collect(Collectors.toSet());
    List<IntPredicate> nearPanel =
        names.columns().stream()
            .filter(
                name ->
                    !name.equals(axis)
                        && !matched.contains(name)
                        && dots.predictors().containsKey(name)
                        && names.distinct(name) > 1)
            .map(
                name ->
                    nearest(
                        names.points().numbers(name),
                        facet.points(),
                        requireNonNull(dots.predictors().get(name))))
            .toList();
    int[] inside =
        IntList.where(
            across.length,
            i ->
                across[i] >= range.getMin()
                    && across[i] <= range.getMax()
                    && nearPanel.stream().allMatch(near -> near.test(i))
                    && cells.contains(
                        matched.stream()
                            .map(name -> requireNonNull(dots.categories().get(name)).get(i))
                            .toList()));
    int[] shown = nearCurves(inside, dots.responses());
    plot.scatter(
        Arithmetic.gather(across, shown, shown.length),
        Arithmetic.gather(dots.responses(), shown, shown.length));
    if (shown.length < inside.length) {
      plot.note(Text.count(inside.length - shown.length, "dot") + " off the scale");
    }
  }

  /** Whether a row's value is as near to one of the panel's points as to any other point. */
  private static IntPredicate nearest(double[] ofPoints, List<Integer> panel, double[] ofRows) {
    double[] all = Arrays.stream(ofPoints).filter(Double::isFinite).distinct().toArray();
    double[] own = panel.stream().mapToDouble(point -> ofPoints[point]).distinct().toArray();
    return row -> distance(own, ofRows[row]) <= distance(all, ofRows[row]);
  }

  private static double distance(double[] values, double from) {
    return Arrays.stream(values).map(value -> Math.abs(value - from)).min().orElse(0);
  }

  /** Without the few responses that lie so far out that they would flatten the curves. */
  private int[] nearCurves(int[] chosenRows, double[] responses) {
    double[] sorted =
        Arrays.stream(chosenRows)
            .mapToDouble(i -> responses[i])
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    int tail = sorted.length / 100;
    DoubleSummaryStatistics bulk =
        DoubleStream.concat(
                Arrays.stream(sorted, tail, sorted.length - tail),
                chart.rows().stream().mapToDouble(CurvePoint::estimate).filter(Double::isFinite))
            .summaryStatistics();
    double room = (bulk.getMax() - bulk.getMin()) / 4;
    return Arrays.stream(chosenRows)
        .filter(i -> !(responses[i] < bulk.getMin() - room || responses[i] > bulk.getMax() + room))
        .toArray();
  }
}
