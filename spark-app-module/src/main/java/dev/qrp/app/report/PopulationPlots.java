package dev.qrp.app.report;

import dev.qrp.inference.Interval;
import dev.qrp.ml.GapPart;
import dev.qrp.ml.MarginalQuantile;
import dev.qrp.populations.Decomposition;
import java.util.List;

/** The plots of the commands {@code marginal} and {@code decompose}. */
public final class PopulationPlots {
  private static final String ACROSS = "quantile level in the population";

  private PopulationPlots() {}

  public static String marginal(List<MarginalQuantile> rows, String target, boolean isDifference) {
    double[] taus = rows.stream().mapToDouble(MarginalQuantile::tau).toArray();
    Plot plot =
        new Plot(ACROSS, target)
            .curve(
                "",
                taus,
                rows.stream()
                    .map(
                        row ->
                            new Interval(
                                row.estimate(),
                                row.stdError(),
                                row.lower(),
                                row.upper(),
                                row.bandLower(),
                                row.bandUpper()))
                    .toList(),
                true);
    return (isDifference ? plot.rule(0, taus[0], taus[taus.length - 1], Plot.Rule.ZERO) : plot)
        .svg();
  }

  public static String decomposition(List<GapPart> rows, Decomposition gap) {
    double[] taus = rows.stream().mapToDouble(GapPart::tau).distinct().toArray();
    Plot plot = new Plot(ACROSS, gap.column() + ": " + gap.first() + " less " + gap.second());
    for (String part : Decomposition.PARTS) {
      plot.curve(
          part,
          taus,
          rows.stream()
              .filter(row -> row.part().equals(part))
              .map(
                  row ->
                      new Interval(
                          row.estimate(),
                          row.stdError(),
                          row.lower(),
                          row.upper(),
                          row.bandLower(),
                          row.bandUpper()))
              .toList(),
          false);
    }
    return plot.rule(0, taus[0], taus[taus.length - 1], Plot.Rule.ZERO).svg();
  }
}
