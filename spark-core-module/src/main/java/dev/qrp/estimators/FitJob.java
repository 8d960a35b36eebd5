package dev.qrp.estimators;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.conditioning.Conditioning;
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
import dev.qrp.shards.Pilot;
import dev.qrp.shards.Remainder;
import dev.qrp.shards.ShardAverage;
import dev.qrp.shards.Sizing;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Reweighting;
import dev.qrp.terms.Design;
import java.util.Arrays;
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
  /** A sample of counted rows guides no search, so it need not grow with them. */
  private static final double MOST_COPIES = 200_000;

  public FitJob withBudget(Budget newBudget) {
    return new FitJob(rows, settings, newBudget, progress, passes);
  }

  /** The same job on other columns. */
  FitJob on(Conditioned newRows) {
    return new FitJob(newRows, settings, sizing(newRows, settings).budget(), progress, passes);
  }

  /** The same job on rows with other weights or responses. Nothing is said of its fits. */
  FitJob changed(Reweighting change, double[] taus) {
    return new FitJob(
        Conditioning.changed(rows, change),
        settings.with(Options.LEVELS, taus),
        budget,
        Progress.silent(),
        passes);
  }

  Pilot pilot() {
    return Pilot.draw(
        rows, rows.isCounted() ? Math.min(MOST_COPIES, budget.pilotRows()) : budget.pilotRows());
  }

  /**
   * The same job at the levels of an outcome. It says why the others are left empty, and which are
   * unproven.
   */
  FitJob identified(Outcome outcome, String reason) {
    double[] taus = outcome.levels().stream().mapToDouble(MeasuredPlane::tau).toArray();
    List<Double> empty = Arrays.stream(others(taus)).boxed().toList();
    if (taus.length == 0) {
      throw InputException.of("the data do not identify %s: %s.", Text.levels(empty), reason);
    } else if (!empty.isEmpty()) {
      progress.warn(
          Warning.of(
                  Warning.Kind.UNIDENTIFIED,
                  "the data do not identify %s, which the results leave empty: %s.",
                  Text.levels(empty),
                  reason)
              .at(empty));
    }
    outcome.warnIfUnproven(taus, progress);
    return new FitJob(rows, settings.with(Options.LEVELS, taus), budget, progress, passes);
  }

  /** The job's levels that are not among some. */
  double[] others(double[] taus) {
    return Arrays.stream(settings.taus())
        .filter(tau -> Arrays.binarySearch(taus, tau) < 0)
        .toArray();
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
    return rows.isCounted()
        ? on(rows.weighted()).dealing()
        : new Planning(sizing(), settings, budget).dealing(rows.table().parallelism());
  }

  public ShardAverage average(Objective objective) {
    return rows.isCounted()
        ? on(rows.weighted()).average(objective).sampled(pilot())
        : progress.time("local", () -> LocalFits.average(rows, objective, dealing()));
  }

  public Refinement refinement(ShardAverage average) {
    return refinement(average.pilot());
  }

  Refinement refinement(Pilot pilot) {
    return new Refinement(rows, pilot, budget, progress);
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
