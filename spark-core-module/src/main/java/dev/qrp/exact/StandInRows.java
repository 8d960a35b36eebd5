package dev.qrp.exact;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Plane;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The rows that stand for all that may change sides: the vertex, the near rows, then the pilot's
 * far ones.
 */
final class StandInRows {
  private final Geometry geometry;
  private final Block rows;
  private final double[] residuals;

  /** For each row, the share of its weight that stands for rows left out. */
  private final double[] standIn;

  StandInRows(
      Candidate candidate,
      LevelSums sums,
      Block pilot,
      boolean pilotIsEverything,
      Geometry geometry) {
    this.geometry = geometry;
    List<Block> parts = new ArrayList<>();
    int vertexRows = 0;
    int nearRows = 0;
    if (pilotIsEverything) {
      parts.add(pilot);
      vertexRows = pilot.rows();
    } else {
      parts.addAll(sums.vertex.pieces());
      sums.near
          .pieces()
          .forEach(
              piece ->
                  parts.add(
                      piece.withWeights(
                          Arithmetic.scaled(1 / sums.near.share(), piece.weights()))));
      parts.add(beyond(candidate, pilot));
      vertexRows = sums.vertex.count();
      nearRows = sums.near.count();
    }
    rows = Block.stack(parts);
    residuals = candidate.plane().residuals(rows, geometry);
    standIn = new double[rows.rows()];
    Arrays.fill(standIn, vertexRows, vertexRows + nearRows, 1 - sums.near.share());
    Arrays.fill(standIn, vertexRows + nearRows, standIn.length, 1);
  }

  private Block beyond(Candidate candidate, Block pilot) {
    double[] distances = candidate.plane().residuals(pilot, geometry);
    IntList far = new IntList();
    for (int i = 0; i < distances.length; i++) {
      if (!candidate.zone().contains(distances[i], pilot.reach()[i])) {
        far.add(i);
      }
    }
    return pilot.select(far.toArray());
  }

  Block rows() {
    return rows;
  }

  double[] residuals() {
    return residuals;
  }

  /**
   * The standard error of the gradient at a new plane, from the sampled rows that changed sides.
   */
  double samplingError(Plane next) {
    double[] moved = next.residuals(rows, geometry);
    double variance = 0;
    for (int i = 0; i < moved.length; i++) {
      if (moved[i] * residuals[i] <= 0) {
        variance += standIn[i] * Math.pow(rows.weights()[i] * rows.reach()[i], 2);
      }
    }
    return Math.sqrt(variance);
  }
}
