package dev.qrp.solver;

import dev.qrp.matrix.Block;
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

  /** The problem on the rows that are kept, and the two planes in it. */
  final Problem inside;

  final Position lowInside;
  final Position highInside;

  /** The margin is the weight of the rows to keep on each side. */
  Corridor(Problem problem, Position lowEnd, Position highEnd, double margin) {
    this.problem = problem;
    segment = new Segment(lowEnd.plane(), highEnd.plane(), problem.geometry());
    Block rows = problem.rows();
    low = lowEnd.residuals();
    high = highEnd.residuals();
    double lower = NearZone.around(rows, low, margin, 0).lower();
    double upper = NearZone.around(rows, high, margin, 0).upper();
    int[] near = new NearZone(lower, upper).rowsBetween(low, high, rows.reach(), 0);
    int[] extra = problem.extraRows();
    kept =
        extra.length == 0
            ? near
            : IntStream.concat(Arrays.stream(near).filter(rows::isData), Arrays.stream(extra))
                .toArray();
    inside = problem.keeping(kept, low, lowEnd.below());
    lowInside = lowEnd.within(inside, kept);
    highInside = highEnd.within(inside, kept);
  }

  /** The places of the planes that put a row left out on the other side. */
  BitSet straying(List<Plane> planes) {
    double[] shares = planes.stream().mapToDouble(segment::nearestShare).toArray();
    double[] distances = planes.stream().mapToDouble(segment::distance).toArray();
    double farthest = Arrays.stream(distances).max().orElse(0);
    int[] rows =
        leftOut(
            new NearZone(-farthest, farthest).rowsBetween(low, high, problem.rows().reach(), 0));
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

  private int[] leftOut(int[] rows) {
    boolean[] isKept = new boolean[low.length];
    for (int row : kept) {
      isKept[row] = true;
    }
    IntList others = new IntList();
    for (int row : rows) {
      if (!isKept[row]) {
        others.add(row);
      }
    }
    return others.toArray();
  }

  private boolean changesSides(Plane plane, int[] rows) {
    double[] residuals = plane.residuals(problem.rows().select(rows), problem.geometry());
    return IntStream.range(0, rows.length)
        .anyMatch(at -> (residuals[at] < 0) != (low[rows[at]] < 0));
  }
}
