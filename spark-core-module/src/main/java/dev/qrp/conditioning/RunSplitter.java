package dev.qrp.conditioning;

import dev.qrp.data.Conversion;
import dev.qrp.data.Counts;
import dev.qrp.data.Frame;
import dev.qrp.data.SplitTable;
import dev.qrp.data.Sum;
import dev.qrp.data.Table;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Reweighting;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * Splits {@linkplain Counts counted} rows whose responses are spread over their ties. A run of
 * copies on one side of a fitted quantile acts as one heavy row, so only the runs near a quantile
 * need be short: each is no longer than its distance from the nearest, over the fineness.
 *
 * @param encoder spreads the responses
 * @param shortest a run of fewer than twice so many copies is not split
 */
public record RunSplitter(Encoder encoder, List<Plane> planes, double fineness, double shortest)
    implements Conversion<Frame, List<Frame>> {
  /** At this fineness, the ends of a density's window are placed to about 1%. */
  public static final int FINENESS = 16;

  /** A run that needs more is split in several steps. */
  private static final int MOST_PIECES = 32;

  /**
   * The proof could not tell a smaller share of the rows from the rounding of its sums. Up to 2 ×
   * 10¹⁰ rows, that is one copy.
   */
  private static final double LEAST_SHARE = 5e-11;

  /** For the rows under a further change, such as one that spreads their ties. */
  public static RunSplitter of(
      Conditioned rows, Reweighting change, List<Plane> planes, double fineness) {
    Encoder encoder = rows.encoder();
    return new RunSplitter(
        encoder.with(encoder.reweighting().then(change)),
        planes,
        fineness,
        Math.ceil(LEAST_SHARE * rows.count()));
  }

  private boolean spreads() {
    return encoder.design().spec().rounding().applies()
        || !encoder.reweighting().equals(Reweighting.none());
  }

  /** The same rows and sums, in runs. */
  public Conditioned split(Conditioned rows) {
    return spreads() ? rows.on(new SplitTable(rows.table(), this), rows.description()) : rows;
  }

  /** Whether each run of a table has all its copies on one side of each plane. */
  public boolean leavesWhole(Table runs) {
    return !spreads()
        || runs.run(
                    "checking the runs",
                    new Sum<Frame>(
                        1, 1, (frame, sums) -> sums[0][0] += Arithmetic.sum(pieces(frame))))[0][0]
            < Double.POSITIVE_INFINITY;
  }

  @Override
  public List<Frame> apply(Frame runs) {
    if (!runs.has(Counts.COUNT)) {
      return List.of(runs);
    }
    double[] pieces = pieces(runs);
    double[] counts = runs.numbers(Counts.COUNT);
    IntPredicate again = i -> Math.min(pieces[i], counts[i] / shortest) > MOST_PIECES;
    List<Frame> split =
        new ArrayList<>(
            Counts.split(
                runs,
                i ->
                    again.test(i)
                        ? 0
                        : Math.max(1, (int) Math.min(Math.ceil(pieces[i]), counts[i] / shortest))));
    Counts.split(runs, i -> again.test(i) ? MOST_PIECES : 0)
        .forEach(part -> split.addAll(apply(part)));
    return split;
  }

  /** How many each run should be split into. It is infinite for one that a plane passes through. */
  private double[] pieces(Frame runs) {
    Block first = encoder.apply(Counts.end(runs, -1));
    double[] last = encoder.apply(Counts.end(runs, 1)).response();
    double[] distances = Arithmetic.filled(last.length, Double.POSITIVE_INFINITY);
    for (Plane plane : planes) {
      double[] fitted = first.design().times(plane.coefficients());
      for (int i = 0; i < last.length; i++) {
        double beyond =
            Math.abs(fitted[i] - (first.response()[i] + last[i]) / 2)
                - Math.abs(last[i] - first.response()[i]) / 2;
        distances[i] = beyond < distances[i] ? beyond : distances[i];
      }
    }
    double[] counts = first.counts();
    double[] pieces = new double[last.length];
    for (int i = 0; i < last.length; i++) {
      double length = Math.abs(last[i] - first.response()[i]);
      pieces[i] =
          length == 0 || counts[i] < 2 * shortest
              ? 0
              : fineness * length / Math.max(0, distances[i]);
    }
    return pieces;
  }
}
