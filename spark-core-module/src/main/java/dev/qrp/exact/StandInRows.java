package dev.qrp.exact;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.NearZone;
import dev.qrp.solver.Solution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The rows that stand for all that may change sides: the vertex, the near rows, then the pilot's
 * far ones.
 */
final class StandInRows {
  private static final int SPARE_PER_COLUMN = 40;

  private final Geometry geometry;
  private final Block rows;
  private final double[] residuals;
  private final Block pilot;

  /** The pilot's rows that are too far to be taken, and the residuals of all of its rows. */
  private final IntList leftOut = new IntList();

  private double[] distances = {};

  /** For each row, the share of its weight that stands for rows left out. */
  private final double[] standIn;

  /**
   * Of the pilot, it takes about the given weight on each side of the plane, and a few rows more.
   */
  StandInRows(
      Candidate candidate,
      LevelSums sums,
      Block pilot,
      boolean pilotIsEverything,
      double weight,
      Geometry geometry) {
    this.geometry = geometry;
    this.pilot = pilot;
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
      parts.add(beyond(candidate, weight));
      vertexRows = sums.vertex.count();
      nearRows = sums.near.count();
    }
    rows = Block.stack(parts);
    residuals = candidate.plane().residuals(rows, geometry);
    standIn = new double[rows.rows()];
    Arrays.fill(standIn, vertexRows, vertexRows + nearRows, 1 - sums.near.share());
    Arrays.fill(standIn, vertexRows + nearRows, standIn.length, 1);
  }

  private Block beyond(Candidate candidate, double weight) {
    distances = candidate.plane().residuals(pilot, geometry);
    NearZone outer =
        weight == Double.POSITIVE_INFINITY
            ? new NearZone(-weight, weight)
            : NearZone.around(pilot, distances, weight, SPARE_PER_COLUMN * geometry.width());
    IntList far = new IntList();
    for (int i = 0; i < distances.length; i++) {
      if (!candidate.zone().contains(distances[i], pilot.reach()[i])) {
        (outer.contains(distances[i], pilot.reach()[i]) ? far : leftOut).add(i);
      }
    }
    return pilot.select(far.toArray());
  }

  /** Whether the whole pilot would give the same solution. */
  boolean sufficeFor(Solution solution) {
    if (leftOut.size() == 0 || !solution.optimal()) {
      return leftOut.size() == 0;
    }
    double[] moved = solution.plane().residuals(pilot, geometry);
    int strays = 0;
    for (int at = 0; at < leftOut.size(); at++) {
      int row = leftOut.get(at);
      strays += Arithmetic.signBit(moved[row]) ^ Arithmetic.signBit(distances[row]);
    }
    return strays == 0;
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
  double samplingError(double[] moved) {
    double variance = 0;
    for (int i = 0; i < moved.length; i++) {
      if (moved[i] * residuals[i] <= 0) {
        variance += standIn[i] * Math.pow(rows.weights()[i] * rows.reach()[i], 2);
      }
    }
    return Math.sqrt(variance);
  }

  /** That of the rows which other residuals put on the other side. */
  double weightMoved(double[] moved) {
    return IntStream.range(0, moved.length)
        .filter(i -> moved[i] * residuals[i] < 0)
        .mapToDouble(i -> rows.weights()[i])
        .sum();
  }
}
