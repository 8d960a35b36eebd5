package dev.qrp.app.study;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.estimators.Estimator;
import dev.qrp.estimators.FitJob;
import dev.qrp.estimators.LassoRecipe;
import dev.qrp.formula.ModelSpec;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Interval;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.penalties.Selected;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The coverage of a focus coefficient, beside that of a refit on only what the lasso kept. */
public final class FocusStudy {
  private static final double[] TAUS = {0.25, 0.5};

  private FocusStudy() {}

  public static void main(String[] arguments) throws IOException {
    int replications = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 400;
    for (boolean setAside : new boolean[] {true, false}) {
      MarkdownTable table =
          new MarkdownTable(
              "Design",
              "Rows",
              "Controls",
              "Focus: interval, %",
              "Focus: band, %",
              "Naive refit: interval, %",
              "Controls kept");
      for (ConfoundedCase design :
          Stream.of(ConfoundedCase.values())
              .filter(each -> each.isSetAside() == setAside)
              .toList()) {
        double[] means = means(design, 10_000, replications);
        table.row(
            design.label,
            Text.format("%,d", design.rows),
            Text.format("%,d", design.controls),
            MarkdownTable.rate(means[0], 0.93, 0.97, replications),
            MarkdownTable.rate(means[1], 0.93, 0.97, replications),
            Text.format("%.1f", 100 * means[2]),
            Text.format("%.1f", means[3]));
      }
      table.writeTo("evidence/penalty-studies.md", setAside ? "focus set aside" : "focus tuned on");
    }
  }

  static double[] means(ConfoundedCase design, long firstSeed, int replications) {
    return Arithmetic.scaled(
        1.0 / replications,
        IntStream.range(0, replications)
            .parallel()
            .mapToObj(replication -> trial(design, firstSeed + replication))
            .reduce((left, right) -> Arithmetic.combine(1, left, 1, right))
            .orElseThrow());
  }

  private static double[] trial(ConfoundedCase design, long seed) {
    Table rows = LocalTable.of(design.draw(seed), 1);
    ModelSpec all = design.spec(IntStream.range(0, design.controls));
    Settings settings = Settings.of(TAUS).with(Options.SEED, seed);
    FitJob job =
        Estimator.prepare(
            rows,
            all,
            Map.of(),
            settings.with(Options.LASSO_RULE, "auto").with(Options.FOCUS, new String[] {"d"}),
            Progress.silent());
    LassoRecipe recipe = new LassoRecipe(job);
    Selected lasso = recipe.lasso().select(seed);
    Fit focused = recipe.finish(lasso);
    double[] own = covers(design, focused);
    double[] naive =
        covers(
            design,
            Estimator.fit(
                rows,
                design.spec(Arrays.stream(lasso.selected()).map(column -> column - 2)),
                settings));
    return new double[] {own[0], own[1], naive[0], focused.coordinates().width() - 2};
  }

  /**
   * The share of the levels whose interval holds the effect, and whether the band holds it at all.
   */
  private static double[] covers(ConfoundedCase design, Fit fit) {
    Interval[] path =
        new Bands(fit.about(1), new Confidence(0.95, 1000, 1))
            .of(new double[][] {fit.loadingsOf(1)}, Bands.Uniformity.TAU)[0];
    double[] misses =
        IntStream.range(0, TAUS.length)
            .mapToDouble(k -> Math.abs(path[k].estimate() - design.effect(TAUS[k])))
            .toArray();
    return new double[] {
      IntStream.range(0, TAUS.length)
              .filter(k -> misses[k] <= path[k].upper() - path[k].estimate())
              .count()
          / (double) TAUS.length,
      IntStream.range(0, TAUS.length)
              .allMatch(k -> misses[k] <= path[k].bandUpper() - path[k].estimate())
          ? 1
          : 0
    };
  }
}
