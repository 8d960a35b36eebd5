package dev.qrp.estimators;

import dev.qrp.common.Progress;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.exact.Refinement;
import dev.qrp.matrix.Block;
import dev.qrp.model.LevelGrid;
import dev.qrp.numeric.Factorisations;
import dev.qrp.options.Feature;
import dev.qrp.options.FitKind;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.shards.Budget;
import dev.qrp.shards.Dealing;
import dev.qrp.shards.LocalFits;
import dev.qrp.shards.Remainder;
import dev.qrp.shards.ShardAverage;
import dev.qrp.shards.Sizing;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Objective;
import dev.qrp.terms.Design;
import java.util.List;
import java.util.Optional;
import java.util.function.IntSupplier;

/**
 * What every recipe starts from.
 *
 * @param passes counts the passes over the rows so far
 */
public record FitJob(
    Conditioned rows, Settings settings, Budget budget, Progress progress, IntSupplier passes) {
  public FitJob withBudget(Budget newBudget) {
    return new FitJob(rows, settings, newBudget, progress, passes);
  }

  /** The same job on other columns. */
  FitJob on(Conditioned newRows) {
    return new FitJob(newRows, settings, sizing(newRows, settings).budget(), progress, passes);
  }

  /** The same job at some of its levels. */
  FitJob at(double[] taus) {
    return new FitJob(rows, settings.with(Options.LEVELS, taus), budget, progress, passes);
  }

  public FitKind kind() {
    return rows.encoder().design().spec().kind(settings);
  }

  /** The size of the problem, from which a run can be planned. */
  public Sizing sizing() {
    return sizing(rows, settings);
  }

  static Sizing sizing(Conditioned rows, Settings settings) {
    Design design = rows.encoder().design();
    Block sample = rows.description().sample();
    int entries =
        (settings.kind().supports(Feature.WIDE) ? rows.encoder().recode(sample) : sample)
            .design()
            .entries();
    boolean local =
        design.spans().size() == 1 && design.spans().get(0).smooth() && entries < rows.width();
    return new Sizing(
        rows.count(),
        rows.width(),
        entries,
        design.spec().columns().size(),
        Uncertainty.levelsToSolve(rows, settings),
        local);
  }

  /** The check loss at the user's levels, and at those that the errors need besides. */
  public Objective objective() {
    return Objective.of(Uncertainty.levelsToSolve(rows, settings));
  }

  Dealing dealing() {
    return new Planning(sizing(), settings, budget).dealing(rows.table().parallelism());
  }

  public ShardAverage average(Objective objective) {
    return progress.time("local", () -> LocalFits.average(rows, objective, dealing()));
  }

  public Refinement refinement(ShardAverage average) {
    return new Refinement(rows, average.pilot(), budget, progress);
  }

  /** Warns of what makes a fit other than what the user meant. */
  void review(ShardAverage start, Outcome outcome) {
    if (settings.method() == FitMethod.EXACT) {
      outcome.warnIfUnproven(settings.taus(), progress);
    }
    Censoring.warn(this, start.pilot(), outcome);
  }

  LevelGrid grid() {
    return new LevelGrid(settings.taus(), settings.get(Options.PROJECTION));
  }

  List<Remainder> remainders(Outcome outcome) {
    List<MeasuredPlane> levels = outcome.at(settings.taus());
    // Only a fit that is not optimal needs the scores' metric, which extreme weights can make
    // singular.
    Optional<Geometry> metric =
        levels.stream().allMatch(MeasuredPlane::optimal)
            ? Optional.empty()
            : Optional.of(rows.scoreGram())
                .filter(gram -> Factorisations.inverse(gram).isPresent())
                .map(Geometry::new);
    return levels.stream()
        .map(
            level ->
                level.optimal() || level.gradient().length == 0 || metric.isEmpty()
                    ? new Remainder(level.tau(), level.optimal() ? 0 : Double.POSITIVE_INFINITY, 0)
                    : Remainder.of(level.tau(), level.gradient(), metric.get(), rows.total()))
        .toList();
  }
}
