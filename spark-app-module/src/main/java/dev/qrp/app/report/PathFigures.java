package dev.qrp.app.report;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.inference.Interval;
import dev.qrp.model.Fit;
import dev.qrp.model.LevelGrid;
import dev.qrp.model.Penalties;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The lasso's path and its cross-validated loss, at up to three levels. */
final class PathFigures {
  private static final String ACROSS = "lambda, as a power of 10";

  private PathFigures() {}

  static List<Figure> of(Fit fit, Progress progress) {
    Penalties.Lasso lasso = fit.penalties().lasso();
    List<Figure> figures = new ArrayList<>();
    for (int k : lasso.path().isEmpty() ? new int[0] : LevelGrid.someLevels(fit.taus())) {
      List<Penalties.Step> steps =
          lasso.path().stream()
              .filter(step -> step.tau() == fit.taus()[k])
              .sorted(Comparator.comparingDouble(Penalties.Step::lambda))
              .toList();
      String level = ", " + ResultPlots.levelLabel(fit.taus()[k]);
      double chosen = lasso.lambdas()[k];
      figures.add(
          Figure.of(
              "Cross-validated loss" + level,
              () -> loss(steps).marker(Math.log10(chosen)),
              List.of(
                  Text.format(
                      "The least is at lambda %.3g, with %s.",
                      chosen, Text.count(lasso.nonzero()[k], "column"))),
              progress));
      if (lasso.traced().length > 0) {
        figures.add(
            Figure.of(
                "Path" + level,
                () -> effects(fit, steps).marker(Math.log10(chosen)),
                List.of(),
                progress));
      }
    }
    return figures;
  }

  private static Plot loss(List<Penalties.Step> steps) {
    return new Plot(ACROSS, "mean check loss")
        .curve(
            "held out",
            places(steps),
            steps.stream().map(step -> within(step.cvLoss(), step.cvError())).toList(),
            false)
        .curve(
            "in the fit",
            places(steps),
            steps.stream().map(step -> within(step.loss(), Double.NaN)).toList(),
            false);
  }

  private static Plot effects(Fit fit, List<Penalties.Step> steps) {
    Plot plot = new Plot(ACROSS, "effect of one standard deviation");
    int[] traced = fit.penalties().lasso().traced();
    IntStream.range(0, Math.min(traced.length, Plot.MOST_CURVES))
        .forEach(
            at ->
                plot.curve(
                    fit.design().names().get(traced[at]),
                    places(steps),
                    steps.stream().map(step -> within(step.effects()[at], Double.NaN)).toList(),
                    false));
    return plot;
  }

  private static double[] places(List<Penalties.Step> steps) {
    return steps.stream().mapToDouble(step -> Math.log10(step.lambda())).toArray();
  }

  private static Interval within(double value, double error) {
    return new Interval(value, error, value - error, value + error, value - error, value + error);
  }
}
