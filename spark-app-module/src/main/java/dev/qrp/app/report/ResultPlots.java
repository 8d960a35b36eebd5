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
