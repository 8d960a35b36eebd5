package dev.qrp.app.report;

import dev.qrp.common.Text;
import dev.qrp.ml.GapPart;
import dev.qrp.ml.MarginalQuantile;
import java.util.List;

/** The plots of the commands {@code marginal} and {@code decompose}. */
public final class PopulationPlots {
  private static final String ACROSS = "quantile level in the population";

  private PopulationPlots() {}

  public static String marginal(
      List<MarginalQuantile> rows, String response, String change, double confidence) {
    boolean isDifference = !change.isEmpty();
    double[] taus = rows.stream().mapToDouble(MarginalQuantile::tau).toArray();
    Plot plot =
        new Plot(ACROSS, isDifference ? "change in " + response : response)
            .curve(
                isDifference ? change : "quantile",
                taus,
                rows.stream().map(ResultPlots::interval).toList(),
                true)
            .note(Text.number(100 * confidence) + "% interval (dark) and band (light)");
    return (isDifference ? plot.rule(0, taus[0], taus[taus.length - 1], Plot.Rule.ZERO) : plot)
        .svg();
  }

  public static String decomposition(List<GapPart> rows, String response, List<String> gap) {
    double[] taus = rows.stream().mapToDouble(GapPart::tau).distinct().toArray();
    Plot plot = new Plot(ACROSS, "gap in " + response);
    for (String part : rows.stream().map(GapPart::part).distinct().toList()) {
      plot.curve(
          part,
          taus,
          rows.stream().filter(row -> row.part().equals(part)).map(ResultPlots::interval).toList(),
          false);
    }
    return plot.facts(
            "observed",
            taus,
            rows.stream().limit(taus.length).mapToDouble(GapPart::observed).toArray())
        .note(gap.get(0) + ": " + gap.get(1) + " less " + gap.get(2))
        .rule(0, taus[0], taus[taus.length - 1], Plot.Rule.ZERO)
        .svg();
  }
}
