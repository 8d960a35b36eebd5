package dev.qrp.app.report;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.inference.Interval;
import dev.qrp.ml.CdfPoint;
import dev.qrp.ml.CurvePoint;
import dev.qrp.ml.Estimate;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.spark.Source;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;

/** The plots of the commands {@code curve} and {@code cdf}. */
public final class ResultPlots {
  private ResultPlots() {}

  /** One variable along which the points lie. */
  public record Axis(String name, double[] values) {
    public static final Axis ONE_POINT = numbered(1);

    /** The one numeric column of some in which the points differ, or else their numbers. */
    public static Axis along(Source points, List<String> used) {
      List<Row> rows = points.collect();
      int[] varying =
          used.stream()
              .mapToInt(
                  name -> points.columns().indexOf(Names.resolve(name, points.columns(), "column")))
              .distinct()
              .filter(j -> rows.stream().map(row -> row.get(j)).distinct().count() > 1)
              .toArray();
      if (varying.length == 1
          && rows.stream().allMatch(row -> row.get(varying[0]) instanceof Number)) {
        return new Axis(
            points.columns().get(varying[0]),
            rows.stream()
                .mapToDouble(row -> ((Number) row.get(varying[0])).doubleValue())
                .toArray());
      }
      return numbered(rows.size());
    }

    private static Axis numbered(int count) {
      return new Axis("point", IntStream.rangeClosed(1, count).asDoubleStream().toArray());
    }
  }

  /**
   * A curve in τ for each of a few points; for more points, a curve along them for a few levels.
   */
  public static String curves(List<CurvePoint> rows, double[] taus, String target, Axis axis) {
    List<Interval> intervals = rows.stream().map(ResultPlots::interval).toList();
    int points = rows.size() / taus.length;
    if (points <= Plot.MOST_CURVES && taus.length > 1) {
      return byPoint(new Plot("quantile level", target), taus, intervals);
    }
    int[] order = rising(axis.values);
    Plot plot = new Plot(axis.name, target);
    for (int k : someLevels(taus)) {
      plot.curve(
          levelLabel(taus[k]),
          Arithmetic.gather(axis.values, order, points),
          Arrays.stream(order).mapToObj(point -> intervals.get(point * taus.length + k)).toList(),
          false);
    }
    return plot.svg();
  }

  /**
   * A curve in y for each point.
   *
   * @param taus the fitted levels, whose ends are marked; empty for a contrast
   */
  public static String distributions(
      List<CdfPoint> rows, double[] ys, String response, double[] taus) {
    if (rows.size() > Plot.MOST_CURVES * ys.length) {
      throw InputException.of(
          "a plot tells at most %d distribution functions apart. Give fewer points.",
          Plot.MOST_CURVES);
    }
    return byPoint(
        taus.length == 0
            ? new Plot(response, "difference in probability")
            : ofDistribution(response, ys, taus),
        ys,
        rows.stream().map(ResultPlots::interval).toList());
  }

  /** An empty plot, with dotted lines where the fitted levels end. */
  static Plot ofDistribution(String response, double[] ys, double[] taus) {
    DoubleSummaryStatistics range = Arrays.stream(ys).summaryStatistics();
    return new Plot(response, "probability (dotted: fitted range)")
        .rule(taus[0], range.getMin(), range.getMax(), Plot.Rule.LIMIT)
        .rule(taus[taus.length - 1], range.getMin(), range.getMax(), Plot.Rule.LIMIT);
  }

  /** What a reader needs to know about the ends of a distribution function's band. */
  public static String whyBandsJump(double[] taus) {
    return Text.format(
        "The fit knows nothing below the level %s or above %s, so a limit that passes one of them"
            + " jumps to 0 or 1. Fit wider levels to close the band there.",
        Text.plain(taus[0]), Text.plain(taus[taus.length - 1]));
  }

  /** The places of the fitted levels nearest to 0.1, 0.5 and 0.9. */
  public static int[] someLevels(double[] taus) {
    return DoubleStream.of(0.1, 0.5, 0.9)
        .mapToInt(
            wanted ->
                IntStream.range(0, taus.length)
                    .boxed()
                    .min(Comparator.comparingDouble(k -> Math.abs(taus[k] - wanted)))
                    .orElseThrow())
        .distinct()
        .toArray();
  }

  static Interval interval(Estimate row) {
    return new Interval(
        row.estimate(), row.stdError(), row.lower(), row.upper(), row.bandLower(), row.bandUpper());
  }

  static String levelLabel(double tau) {
    return "τ = " + Text.plain(tau);
  }

  private static String byPoint(Plot plot, double[] at, List<Interval> intervals) {
    int points = intervals.size() / at.length;
    int[] order = rising(at);
    for (int point = 0; point < points; point++) {
      int first = point * at.length;
      plot.curve(
          points == 1 ? "" : "point " + (point + 1),
          Arithmetic.gather(at, order, at.length),
          Arrays.stream(order).mapToObj(i -> intervals.get(first + i)).toList(),
          points == 1);
    }
    return plot.svg();
  }

  private static int[] rising(double[] values) {
    return IntStream.range(0, values.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> values[i]))
        .mapToInt(Integer::intValue)
        .toArray();
  }
}
