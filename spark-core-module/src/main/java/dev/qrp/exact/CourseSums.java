package dev.qrp.exact;

import dev.qrp.design.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.solver.Geometry;
import java.io.Serializable;

/** What a sweep finds for one course, under its weights. */
final class CourseSums implements Serializable {
  private static final long serialVersionUID = 1L;

  final LevelSums[] levels;

  /** Σ wz. */
  final double[] total;

  double weight;

  CourseSums(Course course, int width, long salt) {
    levels =
        course.candidates().stream()
            .map(candidate -> new LevelSums(candidate, salt))
            .toArray(LevelSums[]::new);
    total = new double[width];
  }

  void add(Course course, Block data, Geometry geometry) {
    Block block = course.reweighting().apply(data);
    double[] blockTotal = block.weightedSum();
    Arithmetic.add(total, blockTotal);
    weight += Arithmetic.sum(block.weights());
    new BlockSweep(course.candidates(), geometry, block, levels)
        .screened(course.anchors(), blockTotal);
  }

  void merge(CourseSums other) {
    Arithmetic.add(total, other.total);
    weight += other.weight;
    for (int k = 0; k < levels.length; k++) {
      levels[k].merge(other.levels[k]);
    }
  }
}
