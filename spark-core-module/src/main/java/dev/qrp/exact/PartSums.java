package dev.qrp.exact;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.solver.Geometry;
import java.io.Serializable;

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

  void add(SweepPart part, Block data, Geometry geometry) {
    Block block = part.reweighting().apply(data);
    double[] blockTotal = block.weightedSum();
    Arithmetic.add(total, blockTotal);
    weight += Arithmetic.sum(block.weights());
    new BlockSweep(part.candidates(), geometry, block, levels).screened(part.anchors(), blockTotal);
  }

  void merge(PartSums other) {
    Arithmetic.add(total, other.total);
    weight += other.weight;
    for (int k = 0; k < levels.length; k++) {
      levels[k].merge(other.levels[k]);
    }
  }
}
