package dev.qrp.app.report;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.inference.Interval;
import dev.qrp.ml.CdfPoint;
import dev.qrp.ml.Estimate;
import dev.qrp.numeric.Arithmetic;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The plot of the command {@code cdf}, and what plots share. */
public final class ResultPlots {
  private ResultPlots() {}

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

  /**
   * The places of the fitted levels nearest to 0.1, 0.5 and 0.9, or else of the first, the middle
   * and the last.
   */
  public static int[] someLevels(double[] taus) {
    int[] usual =
        DoubleStream.of(0.1, 0.5, 0.9)
            .mapToInt(
                wanted ->
                    IntStream.range(0, taus.length)
                        .boxed()
                        .min(Comparator.comparingDouble(k -> Math.abs(taus[k] - wanted)))
                        .orElseThrow())
            .distinct()
            .toArray();
    return usual.length == 3
        ? usual
        : IntStream.of(0, taus.length / 2, taus.length - 1).distinct().toArray();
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
