package dev.qrp.ml;

import dev.qrp.common.InputException;
import dev.qrp.model.Fit;
import dev.qrp.model.Penalties;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A fit's penalties as typed rows. */
final class PenaltyTables {
  private PenaltyTables() {}

  static Result<Penalty> lambdas(Fit fit) {
    Penalties penalties = fit.penalties();
    List<Penalty> rows = new ArrayList<>();
    Stream.concat(
            Stream.of(new Penalties.Smoothing("lasso", penalties.lasso().lambdas())),
            penalties.curves().stream())
        .forEach(
            term ->
                IntStream.range(0, term.lambdas().length)
                    .filter(k -> term.lambdas()[k] > 0)
                    .forEach(
                        k ->
                            rows.add(
                                new Penalty(
                                    term.label(),
                                    fit.taus()[k],
                                    term.lambdas()[k],
                                    penalties.objectives()[k]))));
    return new Result<>(Penalty.class, rows, List.of());
  }

  static Result<PathPoint> path(Fit fit) {
    List<Penalties.Step> path = fit.penalties().lasso().path();
    if (path.isEmpty()) {
      throw new InputException("the model has no path. Fit it with the lasso's rule \"cv\".");
    }
    return new Result<>(
        PathPoint.class,
        path.stream()
            .map(
                step ->
                    new PathPoint(
                        step.tau(),
                        step.lambda(),
                        step.nonzero(),
                        step.loss(),
                        step.cvLoss(),
                        step.cvError()))
            .toList(),
        List.of());
  }
}
