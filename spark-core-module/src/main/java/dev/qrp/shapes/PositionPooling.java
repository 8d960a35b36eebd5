package dev.qrp.shapes;

import dev.qrp.conditioning.Encoder;
import dev.qrp.data.Counts;
import dev.qrp.data.Frame;
import dev.qrp.data.Rider;
import dev.qrp.model.PooledShape;
import dev.qrp.model.ShapeTable;
import dev.qrp.numeric.Arithmetic;

/**
 * Counts the positions of the rows, or of a random share of many.
 *
 * @param coefficients by level, in the encoder's units
 * @param ends the responses' floor and cap
 */
public record PositionPooling(
    Encoder encoder, double[] taus, double[][] coefficients, long rows, double[] ends)
    implements Rider<PositionCounts> {
  /** Up to so many rows × levels, all rows are pooled. */
  private static final double ALL_POOLED = 2e7;

  /** Of more rows, this share costs little beside a pass, and still grows with them. */
  private static final double LEAST_SHARE = 0.05;

  @Override
  public PositionCounts empty() {
    return new PositionCounts(
        taus.length, coefficients[0].length, Arithmetic.scaled(encoder.responseScale(), ends));
  }

  @Override
  public void add(PositionCounts counts, Frame frame) {
    double share = ALL_POOLED / Math.max(20, taus.length) / rows;
    boolean counted = frame.has(Counts.COUNT);
    // Only rounding tells the copies of a counted row apart.
    Frame pooled =
        counted
            ? encoder.design().spec().rounding().applies()
                ? Counts.sample(frame, row -> share)
                : frame
            : share >= 1 ? frame : Counts.sample(frame, row -> Math.max(LEAST_SHARE, share));
    for (Frame part : pooled.cut(Frame.ROWS)) {
      counts.add(
          encoder.apply(part),
          coefficients,
          ShapeTable.median(taus, 0),
          ShapeTable.median(taus, taus.length - 1));
    }
  }

  @Override
  public PositionCounts merge(PositionCounts left, PositionCounts right) {
    return left.merge(right);
  }

  public PooledShape shape(PositionCounts counts) {
    return counts.weight > 0 ? new ShapeFit(counts, taus, coefficients).shape() : PooledShape.NONE;
  }
}
