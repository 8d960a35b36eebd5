package dev.qrp.covariance;

import dev.qrp.common.Progress;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.conditioning.Conditioning;
import dev.qrp.conditioning.RunSplitter;
import dev.qrp.data.Field;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.matrix.Block;
import dev.qrp.options.Settings;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.ExtraRow;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Reweighting;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;

/**
 * The rows and their fit, from which errors are estimated.
 *
 * @param levels those that can have errors, in rising order
 * @param minimised by τ, the objective, whose reweighting the rows already have
 */
public record FittedRows(
    Conditioned rows,
    Pilot pilot,
    List<MeasuredPlane> levels,
    DoubleFunction<Objective> minimised,
    Settings settings,
    Progress progress,
    Informative informative) {
  /** Tells the rows whose side of their fitted quantile is known, and so have a score. */
  @FunctionalInterface
  public interface Informative extends Serializable {
    Informative ALL = (rows, row, quantile) -> true;

    boolean test(Block rows, int row, double quantile);
  }

  /** For an estimator that is no plain minimiser, and in which every row has a score. */
  public static FittedRows of(
      Conditioned rows,
      Pilot pilot,
      List<MeasuredPlane> levels,
      Settings settings,
      Progress progress) {
    return of(rows, pilot, levels, settings, progress, Informative.ALL);
  }

  /** The same, where only some rows have one. */
  public static FittedRows of(
      Conditioned rows,
      Pilot pilot,
      List<MeasuredPlane> levels,
      Settings settings,
      Progress progress,
      Informative informative) {
    return new FittedRows(rows, pilot, levels, Objective::of, settings, progress, informative);
  }

  /** Scores are carried from level to level, so all levels must weigh the rows alike. */
  public static FittedRows of(
      Conditioned rows,
      Pilot pilot,
      List<MeasuredPlane> levels,
      DoubleFunction<Objective> minimised,
      Settings settings,
      Progress progress) {
    List<Reweighting> reweightings =
        levels.stream()
            .map(level -> minimised.apply(level.tau()).reweighting())
            .distinct()
            .toList();
    if (reweightings.size() > 1) {
      throw new IllegalArgumentException(
          "levels that weigh the rows differently cannot share their errors' passes");
    }
    boolean same = reweightings.get(0).equals(Reweighting.none());
    Conditioned changed = same ? rows : Conditioning.reweighted(rows, reweightings.get(0));
    // Only the rows as they were given may know their clusters and their time.
    Optional<Conditioned> given =
        rows.origin()
            .filter(origin -> !origin.holdsDependence())
            .map(origin -> changed.on(origin.given(), rows.description()));
    return new FittedRows(
        given.orElseGet(
            () ->
                rows.isCounted()
                    ? RunSplitter.of(
                            changed,
                            Reweighting.none(),
                            levels.stream().map(MeasuredPlane::plane).toList(),
                            RunSplitter.FINENESS)
                        .split(changed)
                    : changed),
        same && given.isEmpty()
            ? pilot
            : Pilot.draw(
                given.orElse(changed),
                pilot.isEverything() ? (double) rows.count() : pilot.rows().rows()),
        levels,
        minimised,
        settings,
        progress,
        Informative.ALL);
  }

  /** The rows' order as their time. No column has its name, since headers are trimmed. */
  public static final Field ORDER = new Field(Field.Role.TIME, " order");

  public boolean isInOrder() {
    return rows.encoder().design().spec().carried().contains(ORDER);
  }

  public long seed() {
    return settings.seed();
  }

  public double[] taus() {
    return levels.stream().mapToDouble(MeasuredPlane::tau).toArray();
  }

  public boolean isPenalised() {
    return minimised.apply(levels.get(0).tau()).extraRows().stream()
        .anyMatch(row -> row.slopeAbove() > 0);
  }

  /** The rows of a penalty that a level's fit holds at zero. */
  List<ExtraRow> heldRows(int level) {
    double[] coefficients = levels.get(level).plane().coefficients();
    return objective(level).extraRows().stream()
        .filter(row -> row.liesOn(coefficients, rows.geometry()))
        .toList();
  }

  /** The dimension of a level's fit: each bend that a penalty holds takes one from the columns. */
  public int freeColumns(int level) {
    return Math.max(1, rows.width() - heldRows(level).size());
  }

  public Objective objective(int level) {
    double tau = levels.get(level).tau();
    Objective objective = minimised.apply(tau).at(tau);
    return objective.capped(rows.geometry(), rows.steepest(objective.extraRows().size()));
  }

  public List<Plane> planes() {
    return levels.stream().map(MeasuredPlane::plane).toList();
  }
}
