package dev.qrp.solver;

import dev.qrp.design.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The rows between two solved planes, plus a margin, and the proof that a plane between them moves
 * no other row.
 */
final class Corridor {
  private final Problem problem;
  private final Segment segment;
  private final double[] low;
  private final double[] high;

  private final int[] kept;

  /** The margin is the weight of the rows to keep on each side. */
  Corridor(Problem problem, Plane lowPlane, Plane highPlane, double margin) {
    this.problem = problem;
    segment = new Segment(lowPlane, highPlane, problem.geometry());
    Block rows = problem.rows();
    low = lowPlane.residuals(rows, problem.geometry());
    high = highPlane.residuals(rows, problem.geometry());
    double lower = NearZone.around(rows, low, margin, 0).lower();
    double upper = NearZone.around(rows, high, margin, 0).upper();
    int[] near = new NearZone(lower, upper).rowsBetween(low, high, rows.reach());
    int[] extra = problem.extraRows();
    kept =
        extra.length == 0
            ? near
            : IntStream.concat(Arrays.stream(near).filter(rows::isData), Arrays.stream(extra))
                .toArray();
  }

  /** The problem on the rows that are kept. */
  Problem inside() {
    double[] leftOut = low.clone();
    for (int row : kept) {
      leftOut[row] = 1;
    }
    return new Problem(
        problem.rows().select(kept),
        problem.weight(),
        problem.total(),
        Arithmetic.combine(1, problem.below(), 1, Problem.sumBelow(problem.rows(), leftOut)),
        problem.geometry());
  }

  /** The places of the planes that put a row left out on the other side. */
  BitSet straying(List<Plane> planes) {
    double[] shares = planes.stream().mapToDouble(segment::nearestShare).toArray();
    double[] distances = planes.stream().mapToDouble(segment::distance).toArray();
    BitSet isKept = new BitSet(low.length);
    Arrays.stream(kept).forEach(isKept::set);
    double farthest = Arrays.stream(distances).max().orElse(0);
    int[] rows =
        Arrays.stream(
                new NearZone(-farthest, farthest).rowsBetween(low, high, problem.rows().reach()))
            .filter(row -> !isKept.get(row))
            .toArray();
    IntList close = new IntList();
    double[] closeLow = Arithmetic.gather(low, rows, rows.length);
    double[] closeHigh = Arithmetic.gather(high, rows, rows.length);
    double[] reach = Arithmetic.gather(problem.rows().reach(), rows, rows.length);
    BitSet straying = new BitSet();
    for (int k = 0; k < shares.length; k++) {
      close.clear();
      for (int at = 0; at < rows.length; at++) {
        if (Math.abs((1 - shares[k]) * closeLow[at] + shares[k] * closeHigh[at])
            <= distances[k] * reach[at]) {
          close.add(rows[at]);
        }
      }
      straying.set(k, close.size() > 0 && changesSides(planes.get(k), close.toArray()));
    }
    return straying;
  }

  private boolean changesSides(Plane plane, int[] rows) {
    double[] residuals = plane.residuals(problem.rows().select(rows), problem.geometry());
    return IntStream.range(0, rows.length)
        .anyMatch(at -> (residuals[at] < 0) != (low[rows[at]] < 0));
  }
}
