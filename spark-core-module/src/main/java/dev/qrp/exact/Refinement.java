package dev.qrp.exact;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.shards.Budget;
import dev.qrp.shards.Pilot;
import dev.qrp.shards.ShardAverage;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Plane;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Sweeps the data until every level is proven optimal. Each sweep both verifies and prepares a
 * step.
 */
public record Refinement(Conditioned rows, Pilot pilot, Budget budget, Progress progress) {
  private static final int MOST_SWEEPS = 40;
  private static final long FIRST_SALT = 100;

  /** An extra row whose slope was capped, and which did not bind, is tried this much steeper. */
  private static final double STEEPENING = 32;

  private static final int MOST_STEEPENINGS = 4;
  private static final long SMALL_TABLE = 10_000;

  /** From the shards' average to the optimum. */
  public Outcome from(ShardAverage average, Objective objective) {
    double[] taus = objective.taus();
    return from(
        IntStream.range(0, taus.length)
            .mapToObj(
                k ->
                    new Start(
                        taus[k], average.plane(k), average.expectedShift(taus[k], rows.count())))
            .toList(),
        objective);
  }

  public Outcome from(List<Start> starts, Objective objective) {
    return from(List.of(starts), List.of(objective)).get(0);
  }

  /** Minimises several objectives, each from its own starts. They share their passes. */
  public List<Outcome> from(List<List<Start>> starts, List<Objective> objectives) {
    if (rows.isCounted() && !objectives.isEmpty()) {
      return new RunSearch(rows, progress).from(starts, objectives);
    }
    return from(
        starts,
        objectives,
        rows.steepest(
            objectives.stream().mapToInt(each -> each.extraRows().size()).max().orElse(0)),
        MOST_STEEPENINGS);
  }

  private List<Outcome> from(
      List<List<Start>> starts, List<Objective> objectives, double steepest, int steepenings) {
    List<Objective> capped =
        objectives.stream().map(each -> each.capped(rows.geometry(), steepest)).toList();
    List<Outcome> outcomes =
        new ArrayList<>(
            finish(
                IntStream.range(0, capped.size())
                    .mapToObj(o -> searches(starts.get(o), capped.get(o)))
                    .toList()));
    int[] held =
        IntStream.range(0, capped.size())
            .filter(
                o ->
                    outcomes.get(o).levels().stream()
                        .anyMatch(
                            level -> capped.get(o).feels(steepest, level.plane(), rows.geometry())))
            .toArray();
    if (held.length > 0) {
      List<Outcome> again =
          steepenings == 0
              ? Arrays.stream(held).mapToObj(o -> outcomes.get(o).unsettled()).toList()
              : from(
                  Arrays.stream(held)
                      .mapToObj(o -> outcomes.get(o).levels().stream().map(this::restart).toList())
                      .toList(),
                  Arrays.stream(held).mapToObj(objectives::get).toList(),
                  STEEPENING * steepest,
                  steepenings - 1);
      IntStream.range(0, held.length).forEach(at -> outcomes.set(held[at], again.get(at)));
    }
    return outcomes;
  }

  /**
   * Minimises other objectives, from an earlier fit that has their levels. They share their passes.
   */
  public List<Outcome> refit(Outcome earlier, List<Objective> objectives) {
    return from(
        objectives.stream()
            .map(objective -> earlier.at(objective.taus()).stream().map(this::restart).toList())
            .toList(),
        objectives);
  }

  /** Minimises objectives of one level each, from a start for each. They share their passes. */
  public List<MeasuredPlane> each(List<Objective> objectives, List<Start> starts) {
    return from(starts.stream().map(List::of).toList(), objectives).stream()
        .map(outcome -> outcome.levels().get(0))
        .toList();
  }

  /** Measures planes on all rows and leaves them where they are. */
  public Outcome measure(List<Plane> planes, Objective objective) {
    List<Candidate> candidates =
        IntStream.range(0, planes.size())
            .mapToObj(k -> Candidate.measuring(objective.taus()[k], planes.get(k)))
            .toList();
    DriverObjective posed = DriverObjective.of(objective, rows, pilot);
    SweepPart part = SweepPart.of(posed, candidates);
    PartSums sums =
        progress
            .time(
                "verify",
                () ->
                    rows.run(
                        "measuring the remainder",
                        new Sweep(List.of(part), rows.geometry(), FIRST_SALT)))[0];
    return settleTies(
        posed,
        new Outcome(
            IntStream.range(0, planes.size())
                .mapToObj(k -> posed.measure(candidates.get(k), sums, sums.levels[k]))
                .toList(),
            Arrays.stream(sums.levels).mapToLong(LevelSums::collected).sum()));
  }

  /**
   * Rows on the plane may take any indicator in [0, 1], so the score of a plane that sits on a
   * point mass says little. The search for the best indicators either proves it optimal or leaves
   * it.
   */
  private Outcome settleTies(DriverObjective posed, Outcome measured) {
    List<LevelSearch> searches =
        measured.levels().stream()
            .filter(
                level -> !level.optimal() && level.tiedWeight() > rows.width() * posed.meanWeight())
            .map(
                level ->
                    new LevelSearch(
                        posed, new Start(level.tau(), level.plane(), posed.distance(level))))
            .toList();
    Outcome searched = finish(List.of(searches)).get(0);
    return new Outcome(
        measured.levels().stream()
            .map(
                level ->
                    searched.levels().stream()
                        .filter(
                            best ->
                                best.tau() == level.tau()
                                    && best.optimal()
                                    && rows.geometry().sameFit(level.plane(), best.plane()))
                        .findFirst()
                        .orElse(level))
            .toList(),
        measured.rowsCollected() + searched.rowsCollected());
  }

  /** Until a sweep has measured it, a refit is taken to move about as far as a new sample would. */
  private Start restart(MeasuredPlane level) {
    return start(level.tau(), level.plane());
  }

  public Start start(double tau, Plane plane) {
    return new Start(tau, plane, standardError(tau));
  }

  public List<Start> starts(Map<Double, Plane> byLevel) {
    return byLevel.entrySet().stream()
        .map(level -> start(level.getKey(), level.getValue()))
        .toList();
  }

  /** The expected length of the gradient at the truth, in rows. */
  double standardError(double tau) {
    return Math.sqrt(tau * (1 - tau) * rows.width() * rows.count());
  }

  private List<LevelSearch> searches(List<Start> starts, Objective objective) {
    DriverObjective posed = DriverObjective.of(objective, rows, pilot);
    return starts.stream().map(start -> new LevelSearch(posed, start)).toList();
  }

  private List<Outcome> finish(List<List<LevelSearch>> byObjective) {
    for (int round = 0; round < MOST_SWEEPS; round++) {
      List<LevelSearch> open =
          byObjective.stream().flatMap(List::stream).filter(search -> !search.finished()).toList();
      if (open.isEmpty()) {
        break;
      }
      for (List<LevelSearch> turn : turns(open)) {
        sweep(turn, FIRST_SALT + round, LevelSearch::advance);
      }
    }
    return byObjective.stream()
        .map(
            searches ->
                new Outcome(
                    searches.stream().map(LevelSearch::result).toList(),
                    searches.stream().mapToLong(LevelSearch::rowsCollected).sum()))
        .toList();
  }

  /** As many searches share a pass as the driver has room for. */
  private List<List<LevelSearch>> turns(List<LevelSearch> open) {
    List<List<LevelSearch>> turns = new ArrayList<>();
    double room = Double.NEGATIVE_INFINITY;
    for (LevelSearch search : open) {
      if (search.bytesWanted(budget) > room) {
        turns.add(new ArrayList<>());
        room = Budget.PASS_BYTES;
      }
      turns.get(turns.size() - 1).add(search);
      room -= search.bytesWanted(budget);
    }
    return turns;
  }

  /** Takes what a sweep found for one search. */
  interface Reader {
    void read(LevelSearch search, Candidate candidate, PartSums part, LevelSums sums);
  }

  /** Levels are independent, so the driver's cores share them without changing a digit. */
  void sweep(List<LevelSearch> searches, long salt, Reader reader) {
    List<List<LevelSearch>> open =
        List.copyOf(
            searches.stream()
                .collect(
                    Collectors.groupingBy(
                        search -> search.posed().objective().reweighting(),
                        LinkedHashMap::new,
                        Collectors.toList()))
                .values());
    boolean hopeful = open.stream().flatMap(List::stream).allMatch(LevelSearch::likelyOptimal);
    String task =
        (hopeful ? "verifying " : "refining ")
            + Text.count(
                open.stream().mapToLong(List::size).sum(), open.size() > 1 ? "fit" : "level");
    List<SweepPart> parts =
        progress.time("refine", () -> places(open).mapToObj(c -> part(open.get(c))).toList());
    PartSums[] sums =
        progress.time(
            hopeful ? "verify" : "refine",
            () -> rows.run(task, new Sweep(parts, rows.geometry(), salt)));
    long start = System.nanoTime();
    places(open)
        .forEach(
            c ->
                places(open.get(c))
                    .forEach(
                        k ->
                            reader.read(
                                open.get(c).get(k),
                                parts.get(c).candidates().get(k),
                                sums[c],
                                sums[c].levels[k])));
    progress.record("refine", start);
  }

  /** A small table's steps take less time than waking another core. */
  private IntStream places(List<?> items) {
    IntStream places = IntStream.range(0, items.size());
    return rows.count() * rows.width() > SMALL_TABLE ? places.parallel() : places;
  }

  private SweepPart part(List<LevelSearch> searches) {
    return SweepPart.of(
        searches.get(0).posed(),
        places(searches).mapToObj(k -> searches.get(k).candidate(budget)).toList());
  }
}
