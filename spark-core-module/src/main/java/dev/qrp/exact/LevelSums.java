package dev.qrp.exact;

import dev.qrp.matrix.Block;
import dev.qrp.matrix.Units;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Problem;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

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

  /** The rows of the present block that are to be collected. */
  private final transient IntList onPlane = new IntList();

  private final transient IntList inZone = new IntList();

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
    for (int at = 0; at < close.size(); at++) {
      notice(candidate, block, close.get(at), residuals[close.get(at)]);
    }
    collect(block);
  }

  /** Whether {@link #notice} would take or count a row. */
  boolean wants(Candidate candidate, Block block, int row, double residual) {
    return Plane.isTie(residual) || isNear(candidate, block, row, residual);
  }

  private boolean isNear(Candidate candidate, Block block, int row, double residual) {
    return candidate.zone().contains(residual, block.reach()[row]) && near.takes(block, row);
  }

  /** Takes a row that may be on the plane or in its zone. */
  void notice(Candidate candidate, Block block, int row, double residual) {
    if (block.weights()[row] == 0) {
      return;
    } else if (residual == 0) {
      tiedWeight += block.weights()[row] * (1 - 1 / block.count(row));
      if (vertex.takes(block, row)) {
        onPlane.add(row);
      }
      return;
    }
    if (Plane.isTie(residual)) {
      tiedWeight += block.weights()[row];
      blur = Math.max(blur, Math.abs(candidate.plane().realResidual(block, row)));
    }
    if (isNear(candidate, block, row, residual)) {
      inZone.add(row);
    }
  }

  void collect(Block block) {
    vertex.add(block, onPlane);
    near.add(block, inZone);
    onPlane.clear();
    inZone.clear();
  }

  /**
   * What a sweep would find at another plane, if that follows from these sums. It does when all
   * rows of the zone were collected, and the step is too short to take any other row across, by the
   * Cauchy–Schwarz inequality. A panel's differences change with the plane, so they never do.
   */
  Optional<LevelSums> moved(Candidate from, PartSums part, Plane to, Geometry geometry) {
    double[] before = from.plane().coefficients();
    double[] step = Arithmetic.combine(1, to.coefficients(), -1, before);
    List<Block> pieces = Stream.concat(vertex.pieces().stream(), near.pieces().stream()).toList();
    double longest =
        geometry.stepLength(step)
            + 2 * (geometry.tolerance(before) + geometry.tolerance(to.coefficients()))
            + Plane.LARGEST_TIE;
    if (near.share() < 1
        || vertex.share() < 1
        || pieces.isEmpty()
        || pieces.get(0).carried(Units.ID).length > 0
        || !(longest < from.zone().nearest())) {
      return Optional.empty();
    }
    Block rows = Block.stack(pieces);
    LevelSums old = of(rows, from.tau(), from.plane(), geometry);
    LevelSums moved = of(rows, from.tau(), to, geometry);
    double[] farBelow = Arithmetic.combine(1, below, -1, old.below);
    double[] farTotal = Arithmetic.combine(1, part.total, -1, rows.weightedSum());
    Arithmetic.add(moved.below, farBelow);
    moved.loss +=
        (loss - old.loss)
            + Arithmetic.dot(Arithmetic.combine(1, farBelow, -from.tau(), farTotal), step);
    return Optional.of(moved);
  }

  private static LevelSums of(Block rows, double tau, Plane plane, Geometry geometry) {
    Candidate candidate = Candidate.measuring(tau, plane);
    LevelSums sums = new LevelSums(candidate, 0);
    double[] residuals = plane.residuals(rows, geometry);
    sums.add(candidate, rows, residuals, residuals, new IntList());
    Arithmetic.add(sums.below, Problem.sumBelow(rows, residuals));
    return sums;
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
