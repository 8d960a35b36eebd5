package dev.qrp.exact;

import dev.qrp.matrix.Block;
import dev.qrp.matrix.Units;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.solver.ClearUnits;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Pivots;
import dev.qrp.solver.Problem;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;

/** What a sweep finds for one part, under its weights. */
final class PartSums implements Serializable {
  private static final long serialVersionUID = 1L;

  final LevelSums[] levels;

  /** Σ wz. */
  final double[] total;

  double weight;

  PartSums(SweepPart part, int width, long salt) {
    levels =
        part.candidates().stream()
            .map(candidate -> new LevelSums(candidate, salt))
            .toArray(LevelSums[]::new);
    total = new double[width];
  }

  void add(SweepPart part, Block data, Geometry geometry, Optional<BracketSweep> bracketed) {
    Block block = part.reweighting().masked(data);
    weight += Arithmetic.sum(block.weights());
    if (block.rows() == 0) {
      return;
    } else if (block.carried(Units.ID).length > 0) {
      addUnits(part.candidates(), Units.of(block), geometry);
      return;
    }
    double[] blockTotal = block.weightedSum();
    Arithmetic.add(total, blockTotal);
    bracketed.ifPresentOrElse(
        sweep -> sweep.add(block),
        () ->
            new BlockSweep(part.candidates(), geometry, block, levels)
                .screened(part.anchors(), blockTotal));
  }

  /**
   * Each level has its own differences, so its sum below takes the whole gradient, and the total
   * stays zero.
   */
  private void addUnits(List<Candidate> candidates, Units units, Geometry geometry) {
    Block within = units.fromFirst();
    for (int k = 0; k < levels.length; k++) {
      Candidate candidate = candidates.get(k);
      NearRows near = levels[k].near;
      ClearUnits clear =
          ClearUnits.of(
              units,
              within,
              candidate.tau(),
              candidate.plane(),
              geometry,
              (residual, reach, jitter) ->
                  candidate.zone().contains(residual, reach) && near.takes(jitter));
      within.design().addTransposeTimes(clear.scores(), levels[k].below);
      levels[k].loss += clear.loss();
      if (clear.others().length == 0) {
        continue;
      }
      Pivots pivots =
          Pivots.of(
              Units.of(units.block().select(clear.others())),
              candidate.tau(),
              candidate.plane(),
              geometry);
      Block rows = pivots.kinks();
      double[] residuals = pivots.residuals();
      levels[k].add(candidate, rows, residuals, residuals, new IntList());
      rows.design()
          .addTransposeTimes(Problem.scores(rows, residuals, candidate.tau()), levels[k].below);
      levels[k].blur = pivots.areQuantiles() ? levels[k].blur : Double.POSITIVE_INFINITY;
    }
  }

  void merge(PartSums other) {
    Arithmetic.add(total, other.total);
    weight += other.weight;
    for (int k = 0; k < levels.length; k++) {
      levels[k].merge(other.levels[k]);
    }
  }
}
