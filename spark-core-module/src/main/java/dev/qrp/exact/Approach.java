package dev.qrp.exact;

import static java.util.Objects.requireNonNull;

import dev.qrp.shards.Budget;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Plane;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Brings an estimator from its fit on the driver's sample to near its fit on all rows, with one
 * pass for each step. Its exact fits then have little left to do. Without this, each of its many
 * rounds would take several passes.
 */
public record Approach(Refinement refinement) {
  private static final int MOST_STEPS = 6;

  /** In standard errors, the distance that is left to the exact fits. */
  private static final double NEAR = 0.06;

  private static final long SALT = 99;

  /** With a larger share of the rows in the sample, the exact fits start near enough. */
  private static final double MOST_SAMPLED = 0.25;

  public boolean pays() {
    return refinement.pilot().rows().rows() < MOST_SAMPLED * refinement.rows().count();
  }

  /** A start at a plane that was fitted to the sample. */
  public Start sampled(double tau, Plane plane) {
    return new Start(
        tau,
        plane,
        refinement.standardError(tau)
            * Math.sqrt((double) refinement.rows().count() / refinement.pilot().rows().rows()));
  }

  public List<Start> sampled(List<Start> starts) {
    return starts.stream().map(start -> sampled(start.tau(), start.plane())).toList();
  }

  /** Takes steps, each of which makes one {@link #survey}, until all levels are near. */
  public List<Start> from(List<Start> first, UnaryOperator<List<Start>> step) {
    List<Start> starts = first;
    for (int round = 0;
        round < MOST_STEPS
            && starts.stream()
                .anyMatch(start -> start.shift() > NEAR * refinement.standardError(start.tau()));
        round++) {
      starts = step.apply(starts);
    }
    return starts;
  }

  /**
   * One pass for some objectives of one level each, with a start for each. A surrogate is large, so
   * it is made when it is asked for.
   */
  public IntFunction<Surrogate> survey(List<Objective> objectives, List<Start> starts) {
    Budget own = refinement.budget();
    double room =
        Budget.PASS_BYTES
            / 2
            / starts.size()
            / Budget.bytesPerRow(refinement.pilot().rows().design().entries());
    List<LevelSearch> searches =
        IntStream.range(0, starts.size())
            .mapToObj(
                k ->
                    new LevelSearch(
                        DriverObjective.of(
                            objectives.get(k), refinement.rows(), refinement.pilot()),
                        starts.get(k)))
            .toList();
    Map<LevelSearch, Supplier<Surrogate>> found = new ConcurrentHashMap<>();
    new Refinement(
            refinement.rows(),
            refinement.pilot(),
            new Budget(own.localRows(), own.pilotRows(), Math.min(own.nearRows(), room)),
            refinement.progress())
        .sweep(
            searches,
            SALT,
            (search, candidate, part, sums) ->
                found.put(search, () -> new Surrogate(search.posed(), candidate, part, sums)));
    return k -> requireNonNull(found.get(searches.get(k))).get();
  }
}
