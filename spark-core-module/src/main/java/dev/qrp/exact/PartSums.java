package dev.qrp.exact;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.solver.Geometry;
import java.io.Serializable;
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
    double[] blockTotal = block.weightedSum();
    Arithmetic.add(total, blockTotal);
    weight += Arithmetic.sum(block.weights());
    Block others = bracketed.map(sweep -> block.select(sweep.add(block))).orElse(block);
    if (others.rows() > 0) {
      new BlockSweep(part.candidates(), geometry, others, levels)
          .screened(part.anchors(), bracketed.isEmpty() ? blockTotal : others.weightedSum());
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
