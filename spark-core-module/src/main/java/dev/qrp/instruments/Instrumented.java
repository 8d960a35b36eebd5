package dev.qrp.instruments;

import dev.qrp.covariance.influence.EquationSums;
import dev.qrp.covariance.influence.Influences;
import dev.qrp.covariance.influence.Regression;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.solver.Objective;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** A fit with instruments, to rows with or without units. */
public final class Instrumented<R extends Regression> {
  private final FirstStage stage;
  private final R structural;
  private final R reduced;
  private final List<Inversion> levels;

  /**
   * The fit that takes d for exogenous. It is of these rows only until they are {@linkplain #on
   * changed}.
   */
  private final Outcome ordinary;

  private final boolean changed;

  private Instrumented(
      FirstStage stage, R structural, R reduced, Outcome start, Outcome ordinary, boolean changed) {
    this.stage = stage;
    this.structural = structural;
    this.reduced = reduced;
    this.ordinary = ordinary;
    this.changed = changed;
    levels = Inversion.solve(stage, reduced, start);
  }

  /** The search starts from the ordinary fit. */
  public static <R extends Regression> Instrumented<R> of(
      InstrumentColumns columns, R structural, R reduced, Outcome ordinary) {
    return new Instrumented<>(
        FirstStage.of(columns, reduced), structural, reduced, ordinary, ordinary, false);
  }

  /** The same index of the instruments, on rows with other weights, responses or units. */
  public Instrumented<R> on(UnaryOperator<R> change) {
    return new Instrumented<>(
        stage, change.apply(structural), change.apply(reduced), outcome(), ordinary, true);
  }

  public R structural() {
    return structural;
  }

  R reduced() {
    return reduced;
  }

  FirstStage stage() {
    return stage;
  }

  List<Inversion> levels() {
    return levels;
  }

  public Outcome outcome() {
    return new Outcome(levels.stream().map(level -> level.structural(structural)).toList(), 0);
  }

  Outcome ordinary() {
    return changed
        ? structural
            .refinement()
            .refit(
                ordinary,
                List.of(Objective.of(levels.stream().mapToDouble(Inversion::tau).toArray())))
            .get(0)
        : ordinary;
  }

  double[] twoStageLeastSquares() {
    return stage.twoStages(reduced.varying().leastSquares());
  }

  List<Inversion> among(List<MeasuredPlane> wanted) {
    return levels.stream()
        .filter(level -> wanted.stream().anyMatch(other -> other.tau() == level.tau()))
        .toList();
  }

  public List<Optional<Influences.AtLevel>> pulls(
      Influences influences, List<MeasuredPlane> wanted) {
    List<Inversion> some = among(wanted);
    List<EquationSums> sums =
        influences.sum(
            reduced.rows(), some.stream().map(level -> level.root().equation()).toList());
    return IntStream.range(0, some.size()).mapToObj(k -> some.get(k).pulls(sums.get(k))).toList();
  }
}
