package dev.qrp.shards;

import dev.qrp.conditioning.Conditioned;
import dev.qrp.data.Conversion;
import dev.qrp.data.Counts;
import dev.qrp.data.Frame;
import dev.qrp.data.Pass;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Runs;
import dev.qrp.numeric.Selection;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Reweighting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The driver's random sample of all rows.
 *
 * @param rows with weights that make up for the rows left out
 * @param ownWeights the weights that those rows have in the data
 * @param isEverything whether the data are so small that it is all of them
 */
public record Pilot(Block rows, double[] ownWeights, boolean isEverything) {
  /** A distance is placed on at least this many rows, and scaled down if it should hold fewer. */
  private static final double FEWEST_INSIDE = 30;

  /** The share of the weight from which equal responses are a point mass. */
  private static final double LEAST_MASS = 0.2;

  /** Draws about the given number of rows, in a pass of its own. */
  public static Pilot draw(Conditioned rows, double count) {
    Thinning thinning = Thinning.to(count, rows);
    Conversion<Frame, Block> blocks = rows.blocks();
    boolean counted = rows.isCounted();
    Conversion<Frame, Block> keeping =
        frame ->
            counted && frame.has(Counts.COUNT)
                ? blocks.apply(thinning.copies(frame, blocks.apply(frame)))
                : thinning.select(blocks.apply(frame));
    return of(rows.table().run("sampling the rows", new Stacking().after(keeping)), thinning);
  }

  private record Stacking() implements Pass<Block, ArrayList<Block>> {
    @Override
    public ArrayList<Block> over(int partition, Iterator<Block> blocks) {
      ArrayList<Block> kept = new ArrayList<>();
      blocks.forEachRemaining(kept::add);
      return kept.isEmpty() ? kept : new ArrayList<>(List.of(Block.stack(kept)));
    }

    @Override
    public ArrayList<Block> merge(ArrayList<Block> left, ArrayList<Block> right) {
      left.addAll(right);
      return left;
    }
  }

  static Pilot of(List<Block> pieces, Thinning thinning) {
    Block kept = Block.stack(pieces);
    return new Pilot(thinning.inflate(kept), kept.weights(), thinning.share() >= 1);
  }

  /**
   * The distance from a plane within which about the given share of the weight lies, apart from the
   * rows on it.
   *
   * @param inReaches whether each residual is divided by its row's reach
   */
  public double distanceHolding(double share, Plane plane, Geometry geometry, boolean inReaches) {
    double[] residuals = plane.residuals(rows, geometry);
    Selection distances = new Selection(residuals.length);
    double farthest = 0;
    for (int i = 0; i < residuals.length; i++) {
      if (!Plane.isTie(residuals[i])) {
        double distance = Math.abs(residuals[i]) / (inReaches ? rows.reach()[i] : 1);
        distances.add(distance, rows.weights()[i], i);
        farthest = Math.max(farthest, distance);
      }
    }
    double placed = isEverything ? share : Math.max(share, FEWEST_INSIDE / residuals.length);
    // The nudge keeps rounding from choosing between two rows when the share is a whole number of
    // them.
    int last = distances.reaching(placed * Arithmetic.sum(rows.weights()) * (1 + 1e-9));
    return (last < 0 ? farthest : distances.key(last) * share / placed) * (1 + 1e-9);
  }

  /**
   * The rows other than those of a point mass. A curve that lies nearly on one would take it for a
   * huge density.
   */
  public Pilot withoutMass() {
    Runs runs = Runs.of(rows.response(), rows.weights(), 0);
    double least = LEAST_MASS * Arithmetic.sum(rows.weights());
    Pilot others =
        where(
            i ->
                runs.weights()[Arrays.binarySearch(runs.values(), rows.response()[i] + 0.0)]
                    < least);
    return others.rows.rows() < FEWEST_INSIDE ? this : others;
  }

  public Pilot where(IntPredicate wanted) {
    int[] kept = IntStream.range(0, rows.rows()).filter(wanted).toArray();
    return kept.length == rows.rows()
        ? this
        : new Pilot(
            rows.select(kept), Arithmetic.gather(ownWeights, kept, kept.length), isEverything);
  }

  /** With other responses for the same rows. */
  public Pilot with(Reweighting change) {
    return new Pilot(change.apply(rows), ownWeights, isEverything);
  }

  /** How many of the data's rows one of these stands for. */
  public double standsFor(int row) {
    return rows.weights()[row] / ownWeights[row];
  }
}
