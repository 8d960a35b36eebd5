package dev.qrp.exact;

import dev.qrp.matrix.Block;
import dev.qrp.matrix.Units;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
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

  /** The last argument takes the rows that have a bracket. */
  void add(SweepPart part, Block data, Geometry geometry, Optional<BracketSweep> bracketed) {
    Block block = part.reweighting().apply(data);
    weight += Arithmetic.sum(block.weights());
    if (block.carried(Units.ID).length > 0) {
      addUnits(part.candidates(), Units.of(block), geometry);
      return;
    }
    double[] blockTotal = block.weightedSum();
    Arithmetic.add(total, blockTotal);
    Block others = bracketed.map(sweep -> block.select(sweep.add(block))).orElse(block);
    if (others.rows() > 0) {
      new BlockSweep(part.candidates(), geometry, others, levels)
          .screened(part.anchors(), bracketed.isEmpty() ? blockTotal : others.weightedSum());
    }
  }

  /**
   * Each level has its own differences, so its sum below takes the whole gradient, and the total
   * stays zero.
   */
  private void addUnits(List<Candidate> candidates, Units units, Geometry geometry) {
    for (int k = 0; k < levels.length; k++) {
      Candidate candidate = candidates.get(k);
      Pivots pivots = Pivots.of(units, candidate.tau(), candidate.plane(), geometry);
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
