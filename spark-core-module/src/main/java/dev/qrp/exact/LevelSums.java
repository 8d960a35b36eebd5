package dev.qrp.exact;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.solver.Plane;
import java.io.Serializable;

/** What a sweep finds at one level. */
final class LevelSums implements Serializable {
  private static final long serialVersionUID = 1L;

  double loss;

  /** The weight of the rows on γ, other than those of the vertex. */
  double tiedWeight;

  /** The largest real residual among those rows. */
  double blur;

  /** Σ wz over the rows below the plane. */
  final double[] below;

  /** The rows exactly on the plane, which the proof of optimality needs. */
  final NearRows vertex;

  final NearRows near;

  LevelSums(Candidate candidate, long salt) {
    below = new double[candidate.plane().coefficients().length];
    vertex = new NearRows(1, 4.0 * below.length + 100, salt);
    near = new NearRows(candidate.share(), candidate.cap(), salt);
  }

  /** Adds a block's loss and near rows, and lists the rows whose side differs from before. */
  void add(Candidate candidate, Block block, double[] residuals, double[] before, IntList flipped) {
    double[] weights = block.weights();
    double[] reach = block.reach();
    // The outer limit is a quick test that few rows pass.
    double limit = Math.max(Plane.LARGEST_TIE * 1e30, candidate.zone().farthest());
    IntList close = new IntList();
    double tilt = 2 * candidate.tau() - 1;
    double doubledLoss = 0;
    for (int i = 0; i < weights.length; i++) {
      double residual = residuals[i];
      double distance = Math.abs(residual);
      doubledLoss += weights[i] * (distance + tilt * residual);
      if (residual * before[i] <= 0 && (residual < 0) != (before[i] < 0)) {
        flipped.add(i);
      }
      if (distance <= limit * reach[i]) {
        close.add(i);
      }
    }
    loss += doubledLoss / 2;
    sort(candidate, block, residuals, close);
  }

  private void sort(Candidate candidate, Block block, double[] residuals, IntList close) {
    IntList onPlane = new IntList();
    IntList inZone = new IntList();
    for (int at = 0; at < close.size(); at++) {
      int row = close.get(at);
      if (residuals[row] == 0) {
        if (vertex.takes(block, row)) {
          onPlane.add(row);
        }
      } else {
        if (Plane.isTie(residuals[row])) {
          tiedWeight += block.weights()[row];
          blur = Math.max(blur, Math.abs(candidate.plane().realResidual(block, row)));
        }
        if (near.takes(block, row)
            && candidate.zone().contains(residuals[row], block.reach()[row])) {
          inZone.add(row);
        }
      }
    }
    vertex.add(block, onPlane);
    near.add(block, inZone);
  }

  void merge(LevelSums other) {
    loss += other.loss;
    tiedWeight += other.tiedWeight;
    blur = Math.max(blur, other.blur);
    Arithmetic.add(below, other.below);
    vertex.merge(other.vertex);
    near.merge(other.near);
  }

  int collected() {
    return vertex.count() + near.count();
  }
}
