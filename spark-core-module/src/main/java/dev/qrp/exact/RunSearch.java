package dev.qrp.exact;

import dev.qrp.common.Progress;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.conditioning.RunSplitter;
import dev.qrp.data.LocalTable;
import dev.qrp.shards.Budget;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Reweighting;
import java.util.List;

/**
 * Minimises objectives on counted rows. It solves on {@linkplain RunSplitter runs} that are short
 * near the last planes, until the new planes pass through none. The runs then have the gradient of
 * their copies, so the proof holds for those.
 */
record RunSearch(Conditioned rows, Progress progress) {
  /**
   * Each round gains a factor of about 30, so these serve 10¹² copies. Later ones split more
   * finely.
   */
  private static final int PATIENT_ROUNDS = 9;

  private static final int MOST_ROUNDS = 14;

  private static final long MOST_HELD_CELLS = 5_000_000;

  /** The objectives must change the rows alike. */
  List<Outcome> from(List<List<Start>> starts, List<Objective> objectives) {
    Reweighting spreading = objectives.get(0).reweighting();
    List<List<Start>> last = starts;
    for (int round = 0; ; round++) {
      double fineness =
          Math.scalb((double) RunSplitter.FINENESS, Math.max(0, round - PATIENT_ROUNDS));
      Conditioned runs =
          held(RunSplitter.of(rows, spreading, planes(last), fineness).split(rows).weighted());
      List<Outcome> outcomes = refinement(runs, planes(last).size()).from(last, objectives);
      last =
          outcomes.stream()
              .map(
                  outcome ->
                      outcome.levels().stream()
                          .map(level -> new Start(level.tau(), level.plane(), runs.width()))
                          .toList())
              .toList();
      if (RunSplitter.of(rows, spreading, planes(last), fineness).leavesWhole(runs.table())) {
        return outcomes;
      } else if (round == MOST_ROUNDS) {
        return outcomes.stream().map(Outcome::unsettled).toList();
      }
    }
  }

  /** In memory if they are few, so that each pass need not split them again. */
  private static Conditioned held(Conditioned runs) {
    return runs.count() * (runs.encoder().design().spec().columns().size() + 6) > MOST_HELD_CELLS
        ? runs
        : runs.on(
            LocalTable.onAllCores(LocalTable.collected(runs.table()).partitions().get(0)),
            runs.description());
  }

  private static List<Plane> planes(List<List<Start>> starts) {
    return starts.stream().flatMap(List::stream).map(Start::plane).toList();
  }

  /** A sample by weight would miss the short runs, so the driver takes all that it has room for. */
  private Refinement refinement(Conditioned runs, int levels) {
    int entries = runs.description().sample().design().entries();
    Budget budget = Budget.of(runs.count(), runs.width(), entries, levels);
    return new Refinement(runs, Pilot.draw(runs, budget.localRows()), budget, progress);
  }
}
