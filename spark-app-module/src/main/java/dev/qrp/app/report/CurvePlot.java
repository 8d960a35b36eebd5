package dev.qrp.app.report;

import static java.util.Objects.requireNonNull;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.formula.Labeller;
import dev.qrp.inference.Interval;
import dev.qrp.inference.Points;
import dev.qrp.ml.CurvePoint;
import dev.qrp.model.LevelGrid;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.questions.Dots;
import dev.qrp.terms.Design;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The plot of the command {@code curve}: against τ for a few points, and along the points for more.
 * The other columns in which they differ each get a curve of their own.
 *
 * @param chosen whether the user chose the levels, so that all must be drawn
 * @param gap whether it is the difference between two levels
 */
public record CurvePlot(
    List<CurvePoint> rows, double[] taus, boolean chosen, boolean gap, String target) {
  /** The frame has the points' columns, unless they are the typical row, an average or terms. */
  public String draw(Design design, List<String> columns, Optional<Frame> frame, Dots dots) {
    int count = rows.size() / taus.length;
    List<String> varying =
        frame
            .map(
                points ->
                    columns.stream()
                        .filter(
                            name ->
                                design.spec().kinds().get(name) != Kind.VECTOR
                                    && distinct(points, name) > 1)
                        .toList())
            .orElse(List.of());
    Optional<String> axis =
        varying.stream()
            .filter(name -> requireNonNull(design.spec().kinds().get(name)).isNumeric())
            .max(Comparator.comparingLong(name -> distinct(frame.orElseThrow(), name)));
    IntFunction<String> name =
        point ->
            varying.isEmpty()
                ? "point " + (point + 1)
                : label(design, frame.orElseThrow(), varying, point);
    if (axis.isPresent() && (count > Plot.MOST_CURVES || taus.length == 1 || !dots.isEmpty())) {
      return along(
          design,
          frame.orElseThrow(),
          axis.get(),
          varying.stream().filter(other -> !other.equals(axis.get())).toList(),
          dots);
    } else if (!dots.isEmpty()) {
      throw new InputException("the data need a numeric column in which the points differ.");
    } else if (count <= Plot.MOST_CURVES && taus.length > 1) {
      Plot plot = new Plot("quantile level", target);
      IntStream.range(0, count)
          .forEach(
              point ->
                  plot.curve(
                      count == 1 ? "" : name.apply(point),
                      taus,
                      IntStream.range(0, taus.length).mapToObj(k -> at(point, k)).toList(),
                      count == 1));
      return plot.svg();
    }
    Plot plot = new Plot(varying.isEmpty() ? "point" : String.join(", ", varying), target);
    if (count <= 30 && varying.size() == 1) {
      plot.withNames(
          IntStream.range(0, count)
              .mapToObj(point -> value(design, frame.orElseThrow(), varying.get(0), point))
              .toList());
    }
    for (int k : levels()) {
      plot.dots(
          key(k), IntStream.range(0, count).mapToObj(point -> at(point, k)).toList(), Double.NaN);
    }
    return plot.svg();
  }

  private String key(int level) {
    return gap ? "" : ResultPlots.levelLabel(taus[level]);
  }

  private Interval at(int point, int level) {
    return ResultPlots.interval(rows.get(point * taus.length + level));
  }

  /** From the highest, as the curves lie. */
  private int[] levels() {
    int[] rising =
        chosen || taus.length <= Plot.MOST_CURVES
            ? IntStream.range(0, taus.length).toArray()
            : LevelGrid.someLevels(taus);
    return IntStream.range(0, rising.length).map(at -> rising[rising.length - 1 - at]).toArray();
  }

  private String along(Design design, Frame points, String axis, List<String> others, Dots dots) {
    double[] places = points.numbers(axis);
    Map<String, List<Integer>> series =
        IntStream.range(0, places.length)
            .boxed()
            .sorted(Comparator.comparingDouble(point -> places[point]))
            .collect(
                Collectors.groupingBy(
                    point -> label(design, points, others, point),
                    TreeMap::new,
                    Collectors.toList()));
    int[] levels = levels();
    if (series.size() > Plot.MOST_CURVES) {
      throw InputException.of(
          "the points differ in %s beside %s, which makes %,d curves. A plot tells %d apart, so let"
              + " the points differ in fewer ways.",
          Text.quoted(others), Text.quote(axis), series.size(), Plot.MOST_CURVES);
    }
    Plot plot = new Plot(axis, target).along(requireNonNull(design.spec().kinds().get(axis)));
    DoubleSummaryStatistics range = Arrays.stream(places).summaryStatistics();
    int offScale = 0;
    if (!dots.isEmpty()) {
      double[] across = requireNonNull(dots.predictors().get(axis));
      int[] inside =
          IntStream.range(0, across.length)
              .filter(i -> across[i] >= range.getMin() && across[i] <= range.getMax())
              .toArray();
      int[] near = nearCurves(inside, dots.responses());
      plot.scatter(
          Arithmetic.gather(across, near, near.length),
          Arithmetic.gather(dots.responses(), near, near.length));
      offScale = inside.length - near.length;
    }
    boolean byColour = series.size() == 1 && levels.length <= Plot.MOST_CURVES;
    series.forEach(
        (label, own) -> {
          for (int k : levels) {
            double[] at = own.stream().mapToDouble(point -> places[point]).toArray();
            List<Interval> values = own.stream().map(point -> at(point, k)).toList();
            if (byColour || k == levels[0]) {
              plot.curve(byColour ? key(k) : label, at, values, false);
            } else {
              plot.again(at, values);
            }
          }
        });
    if (!gap && !byColour) {
      plot.note(
          (levels.length > 1 ? "from the top, " : "")
              + Text.levels(Arrays.stream(levels).mapToObj(k -> taus[k]).toList()));
    } else if (!gap && levels.length < taus.length) {
      plot.note(Text.format("%d of the %d fitted levels", levels.length, taus.length));
    }
    return (offScale > 0 ? plot.note(Text.count(offScale, "dot") + " off the scale") : plot).svg();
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
                rows.stream().mapToDouble(CurvePoint::estimate).filter(Double::isFinite))
            .summaryStatistics();
    double room = (bulk.getMax() - bulk.getMin()) / 4;
    return Arrays.stream(chosenRows)
        .filter(i -> !(responses[i] < bulk.getMin() - room || responses[i] > bulk.getMax() + room))
        .toArray();
  }

  private static long distinct(Frame points, String name) {
    return Arrays.stream(points.numbers(name)).distinct().count();
  }

  private static String label(Design design, Frame points, List<String> columns, int point) {
    return columns.stream()
        .map(name -> name + " = " + value(design, points, name, point))
        .collect(Collectors.joining(", "));
  }

  private static String value(Design design, Frame points, String name, int point) {
    Kind kind = requireNonNull(design.spec().kinds().get(name));
    return kind == Kind.TEXT
        ? String.valueOf(Labeller.at(points.column(name), point))
        : Points.text(kind, points.numbers(name)[point], 6);
  }
}
