package dev.qrp.covariance.sandwich;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.covariance.Bundles;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.FittedRows;
import dev.qrp.covariance.Pooled;
import dev.qrp.covariance.PooledSums;
import dev.qrp.covariance.Stiffness;
import dev.qrp.data.Pass;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.GramSum;
import dev.qrp.matrix.Leftovers;
import dev.qrp.matrix.Scatter;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.solver.Anchors;
import dev.qrp.solver.Brackets;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Plane;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The pass that sums bread and scores at some of the final planes. A last, extra level has every
 * row below it.
 *
 * @param from the first level of this pass
 * @param to the level after its last
 */
public record Pooling(
    List<Plane> planes,
    @Nullable Brackets brackets,
    Anchors anchors,
    Geometry geometry,
    Density density,
    Bundles bundles,
    int from,
    int to)
    implements Pass<Block, PooledSums[]> {

  public static List<Pooled> of(FittedRows fitted, Density density, Bundles bundles) {
    Conditioned rows = fitted.rows();
    int levels = fitted.planes().size() + 1;
    int step =
        (int) Math.max(1, Errors.PASS_BYTES / PooledSums.bytes(rows.width(), bundles.count()));
    List<PooledSums> sums = new ArrayList<>();
    for (int from = 0; from < levels; from += step) {
      int to = Math.min(levels, from + step);
      Anchors anchors =
          Anchors.of(
              fitted.planes().subList(from, Math.min(to, levels - 1)), level -> 0, rows.geometry());
      Pooling pass =
          new Pooling(
              fitted.planes(),
              step < levels
                  ? null
                  : Brackets.of(
                          fitted.planes(),
                          level -> 0,
                          density::window,
                          rows.geometry(),
                          fitted.pilot().rows(),
                          rows.count())
                      .orElse(null),
              anchors,
              rows.geometry(),
              density,
              bundles,
              from,
              to);
      sums.addAll(List.of(rows.run("pooling the covariance kernel", pass)));
    }
    // Shared evenly, the part that is lacking adds nothing to the variance, and makes the scores
    // sum to the gradient.
    sums.forEach(
        level ->
            Stream.of(level.belowChange)
                .forEach(
                    bundle ->
                        Arithmetic.addScaled(bundle, 1.0 / bundles.count(), level.lackingChange)));
    double[][] totals = new double[bundles.count()][rows.width()];
    sums.forEach(level -> Arithmetic.add(totals, level.belowChange));
    double[][] below = new double[bundles.count()][rows.width()];
    GramSum gramBelow = new PooledSums(rows.width(), bundles).gramBelowChange;
    List<Pooled> pooled = new ArrayList<>();
    for (double tau : fitted.taus()) {
      PooledSums level = sums.get(pooled.size());
      Arithmetic.add(below, level.belowChange);
      gramBelow = gramBelow.merge(level.gramBelowChange);
      // ψ² is τ² above the plane, and 1 − 2τ more below it.
      pooled.add(
          new Pooled(
              Stiffness.added(fitted, pooled.size(), level.bread.total()),
              Arithmetic.combine(1, below, -tau, totals),
              bundles.count() == 0 || bundles.dependent()
                  ? new double[0][]
                  : Arithmetic.combine(
                      1 - 2 * tau, gramBelow.total(), tau * tau, rows.scoreGram())));
    }
    return pooled;
  }

  @Override
  public PooledSums[] over(int partition, Iterator<Block> blocks) {
    PooledSums[] sums =
        Stream.generate(() -> new PooledSums(geometry.width(), bundles))
            .limit(to - from)
            .toArray(PooledSums[]::new);
    Scatter scatter = new Scatter();
    Leftovers others = new Leftovers(rows -> add(rows, sums));
    Brackets around = brackets;
    blocks.forEachRemaining(
        around == null
            ? block -> add(block, sums)
            : block -> others.add(block, addBracketed(around, block, sums, scatter)));
    others.flush();
    return sums;
  }

  /** Returns the rows that have no bracket. Only a flat window has any. */
  private int[] addBracketed(Brackets around, Block block, PooledSums[] sums, Scatter scatter) {
    int[][] members = bundles.in(block);
    double[] shares = bundles.shockShares(block);
    int[] others =
        around.visit(
            block,
            geometry,
            (row, design, first, place, end, residuals) -> {
              double weight = block.weights()[row];
              boolean wasBelow = false;
              for (int k = first; k <= end; k++) {
                boolean below = k == end || residuals[k] < 0;
                if (k < end && Math.abs(residuals[k]) <= density.window(k)) {
                  sums[k].bread.add(design, 0.5 * weight / density.window(k));
                }
                if (below != wasBelow && members.length > 0) {
                  double move = (below ? weight : -weight) * shares[row];
                  for (int[] layer : members) {
                    scatter.add(row, move, sums[k].belowChange[layer[row]]);
                  }
                  if (shares[row] < 1) {
                    scatter.add(row, move * (1 / shares[row] - 1), sums[k].lackingChange);
                  }
                  if (!bundles.dependent()) {
                    sums[k].gramBelowChange.add(design, move * Math.abs(move));
                  }
                }
                wasBelow = below;
              }
            });
    scatter.flush(block.design());
    return others;
  }

  /** Rows with their bundles, which are empty if no scores are wanted, and their last residuals. */
  private record Sides(Block block, int[][] members, double[] weights, double[] residuals) {
    Sides select(int[] chosen) {
      return new Sides(
          block.select(chosen),
          Bundles.select(members, chosen),
          Arithmetic.gather(weights, chosen, chosen.length),
          Arithmetic.gather(residuals, chosen, chosen.length));
    }
  }

  private void add(Block block, PooledSums[] sums) {
    if (block.rows() == 0) {
      return;
    }
    Sides sides =
        new Sides(
            block,
            bundles.in(block),
            Arithmetic.multiply(block.weights(), bundles.shockShares(block)),
            from > 0 ? residuals(from - 1, block) : new double[block.rows()]);
    for (int a = 0; a < anchors.places().length; a++) {
      int level = from + anchors.places()[a];
      double[] residuals = residuals(level, block);
      if (a > 0 && anchors.hasPlanesAfter(a - 1)) {
        addBetween(a - 1, sides, residuals, sums);
      }
      add(level, sides, residuals, sums[level - from]);
    }
    if (to > planes.size()) {
      changeSides(sides, Arithmetic.filled(block.rows(), -1), sums[planes.size() - from]);
    }
  }

  /** The levels after an anchor, given the residuals at the next one. */
  private void addBetween(int anchor, Sides all, double[] high, PooledSums[] sums) {
    int first = from + anchors.places()[anchor] + 1;
    int end = from + anchors.places()[anchor + 1];
    double window = IntStream.range(first, end).mapToDouble(density::window).max().orElseThrow();
    Optional<int[]> near =
        Double.isInfinite(window)
            ? Optional.empty()
            : anchors.nearRows(anchor, all.block, all.residuals, high, window);
    Sides some = near.map(all::select).orElse(all);
    for (int k = first; k < end; k++) {
      add(k, some, residuals(k, some.block), sums[k - from]);
    }
    near.ifPresent(
        rows -> {
          for (int at = 0; at < rows.length; at++) {
            all.residuals[rows[at]] = some.residuals[at];
          }
        });
  }

  private double[] residuals(int level, Block block) {
    return planes.get(level).residuals(block, geometry);
  }

  private void add(int level, Sides sides, double[] residuals, PooledSums sums) {
    Block block = sides.block;
    density.add(level, block, residuals, sums.bread);
    int[] changed = changeSides(sides, residuals, sums);
    if (changed.length > 0 && !bundles.dependent()) {
      double[] squares = new double[changed.length];
      for (int at = 0; at < squares.length; at++) {
        double weight = sides.weights[changed[at]];
        squares[at] = (residuals[changed[at]] < 0 ? 1 : -1) * weight * weight;
      }
      sums.gramBelowChange.add(block.design().select(changed), squares);
    }
  }

  /** Moves the rows whose side differs from the level before, and lists them. */
  @CanIgnoreReturnValue
  private static int[] changeSides(Sides sides, double[] residuals, PooledSums sums) {
    IntList changed = new IntList();
    for (int i = 0; i < residuals.length && sides.members.length > 0; i++) {
      int move = Arithmetic.signBit(residuals[i]) - Arithmetic.signBit(sides.residuals[i]);
      if (move != 0) {
        for (int[] layer : sides.members) {
          sides.block.design().addRow(i, move * sides.weights[i], sums.belowChange[layer[i]]);
        }
        double lacking = sides.block.weights()[i] - sides.weights[i];
        if (lacking > 0) {
          sides.block.design().addRow(i, move * lacking, sums.lackingChange);
        }
        changed.add(i);
      }
    }
    System.arraycopy(residuals, 0, sides.residuals, 0, residuals.length);
    return changed.toArray();
  }

  @Override
  public long resultBytes() {
    return (to - from) * PooledSums.bytes(geometry.width(), bundles.count());
  }

  @Override
  public PooledSums[] merge(PooledSums[] left, PooledSums[] right) {
    for (int k = 0; k < left.length; k++) {
      left[k].merge(right[k]);
    }
    return left;
  }
}
