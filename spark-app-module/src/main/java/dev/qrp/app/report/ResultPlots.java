package dev.qrp.app.report;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.inference.Interval;
import dev.qrp.ml.Estimate;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.questions.Chart;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** The plot of the command {@code cdf}, and what plots share. */
public final class ResultPlots {
  private ResultPlots() {}

  /** A curve in y for each point. */
  static String distributions(Chart.Distributions chart) {
    double[] ys = chart.ys();
    int[] order = rising(ys);
    return Facets.svg(
        Facets.of(chart.points(), chart.style().facet, chart.rows().size() / ys.length),
        facet -> {
          if (facet.points().size() > Plot.MOST_CURVES) {
            throw InputException.of(
                "a plot tells at most %d distribution functions apart. Give fewer points, or a"
                    + " facet.",
                Plot.MOST_CURVES);
          }
          Plot plot =
              new Plot(
                      chart.response(),
                      chart.differences() ? "difference in probability" : "probability")
                  .banded(!chart.style().noBands);
          for (int point : facet.points()) {
            plot.curve(
                facet.label(point),
                Arithmetic.gather(ys, order, ys.length),
                Arrays.stream(order)
                    .mapToObj(i -> interval(chart.rows().get(point * ys.length + i)))
                    .toList(),
                facet.points().size() == 1);
          }
          return plot;
        });
  }

  static Interval interval(Estimate row) {
    return new Interval(
        row.estimate(), row.stdError(), row.lower(), row.upper(), row.bandLower(), row.bandUpper());
  }

  static String levelLabel(double tau) {
    return "τ = " + Text.plain(tau);
  }

  private static int[] rising(double[] values) {
    return IntStream.range(0, values.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> values[i]))
        .mapToInt(Integer::intValue)
        .toArray();
  }
}
