package dev.qrp.format;

import dev.qrp.model.Penalties;
import java.util.Arrays;
import java.util.stream.Stream;

/** A fit's penalties to and from their saved form. */
final class SavedPenalties {
  /** What the models of formats 1 and 2 have. */
  static final Saved.Penalties NONE = write(Penalties.NONE);

  private SavedPenalties() {}

  static Saved.Penalties write(Penalties penalties) {
    Penalties.Lasso lasso = penalties.lasso();
    return new Saved.Penalties(
        penalties.objectives(),
        new Saved.Lasso(
            lasso.rule(),
            lasso.lambdas(),
            lasso.nonzero(),
            lasso.free(),
            lasso.focus(),
            lasso.traced(),
            lasso.path().stream()
                .map(
                    step ->
                        new Saved.Step(
                            step.tau(),
                            step.lambda(),
                            step.nonzero(),
                            step.loss(),
                            step.cvLoss(),
                            step.cvError(),
                            step.effects()))
                .toList()),
        penalties.curves().stream()
            .map(curve -> new Saved.Smoothing(curve.label(), curve.lambdas()))
            .toList());
  }

  static Penalties read(Saved.Penalties saved) {
    Saved.Lasso lasso = saved.lasso();
    return new Penalties(
        saved.objectives(),
        new Penalties.Lasso(
            lasso.rule(),
            lasso.lambdas(),
            lasso.nonzero(),
            lasso.free(),
            lasso.focus(),
            lasso.traced(),
            lasso.path().stream()
                .map(
                    step ->
                        new Penalties.Step(
                            step.tau(),
                            step.lambda(),
                            step.nonzero(),
                            step.loss(),
                            step.cvLoss(),
                            step.cvError(),
                            step.effects()))
                .toList()),
        saved.curves().stream()
            .map(curve -> new Penalties.Smoothing(curve.label(), curve.lambdas()))
            .toList());
  }

  static void check(Saved.Penalties saved, int levels, int width) throws Damage {
    Saved.Lasso lasso = saved.lasso();
    int lassoLevels = lasso.rule().isEmpty() ? 0 : levels;
    Damage.unless(
        saved.objectives().length == (saved.curves().isEmpty() ? lassoLevels : levels)
            && lasso.lambdas().length == lassoLevels
            && lasso.nonzero().length == lassoLevels
            && saved.curves().stream().allMatch(curve -> curve.lambdas().length == levels),
        "the levels and their penalties");
    Damage.unless(
        Stream.of(lasso.free(), lasso.focus(), lasso.traced())
                .flatMapToInt(Arrays::stream)
                .allMatch(column -> column >= 0 && column < width)
            && lasso.path().stream()
                .allMatch(step -> step.effects().length == lasso.traced().length),
        "the terms and the lasso");
  }
}
