package dev.qrp.conditioning;

import dev.qrp.data.Batches;
import dev.qrp.data.Conversion;
import dev.qrp.data.Frame;
import dev.qrp.data.Pass;
import dev.qrp.data.Sum;
import dev.qrp.data.Table;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.Units;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Reweighting;
import dev.qrp.terms.Description;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.UnaryOperator;

/**
 * The rows to fit in well-conditioned coordinates, with the sums that every level shares.
 *
 * @param count the rows of positive weight
 * @param effectiveCount Kish's effective number of rows, (Σw)²/Σw²
 * @param total Σ wz
 * @param scoreGram Σ w²zz′: if the model is right, the score's covariance over τ(1 − τ)
 * @param constantLosses at some levels, those of the best constant, in the response's units
 * @param origin present if the table's rows have {@link Counts}. The sums are then over all copies.
 * @param identity tells these coordinates from any others on the same frames; no result depends on
 *     it
 */
public record Conditioned(
    Table table,
    Description description,
    Encoder encoder,
    Geometry geometry,
    long count,
    double weight,
    double effectiveCount,
    double[] total,
    double[][] scoreGram,
    double[] leastSquares,
    UnaryOperator<double[]> constantLosses,
    long identity,
    Optional<Origin> origin)
    implements Batches<Block> {
  /**
   * The rows that were counted.
   *
   * @param holdsDependence whether the counted rows have their clusters and time. If not, these
   *     serve the standard errors.
   */
  public record Origin(Table given, boolean holdsDependence) {}

  /**
   * A panel's rows in the metric of their differences, which have twice the variance that is within
   * units.
   */
  public Conditioned with(Reweighting reweighting, Geometry metric) {
    return new Conditioned(
        table,
        description,
        encoder.with(reweighting),
        metric,
        count,
        weight,
        effectiveCount,
        total,
        Arithmetic.scaled(weight * weight / effectiveCount / 2, metric.gram()),
        leastSquares,
        constantLosses,
        ThreadLocalRandom.current().nextLong(),
        origin);
  }

  /** The same rows and sums, in blocks to which a last step adds carried columns. */
  public Conditioned marked(Reweighting marking) {
    return new Conditioned(
        table,
        description,
        encoder.with(encoder.reweighting().then(marking)),
        geometry,
        count,
        weight,
        effectiveCount,
        total,
        scoreGram,
        leastSquares,
        constantLosses,
        identity,
        origin);
  }

  /** The same rows and sums, with more carried columns. */
  public Conditioned on(Table newTable, Description newDescription) {
    return copy(newTable, newDescription, count, origin);
  }

  private Conditioned copy(
      Table newTable, Description newDescription, long newCount, Optional<Origin> newOrigin) {
    return new Conditioned(
        newTable,
        newDescription,
        new Encoder(
            newDescription.design(),
            encoder.coordinates(),
            encoder.responseScale(),
            encoder.reweighting()),
        geometry,
        newCount,
        weight,
        effectiveCount,
        total,
        scoreGram,
        leastSquares,
        constantLosses,
        identity,
        newOrigin);
  }

  /** The same sums, on a table of counted rows. */
  public Conditioned counted(Table distinct, Origin newOrigin) {
    return copy(distinct, description, count, Optional.of(newOrigin));
  }

  public boolean isCounted() {
    return origin.isPresent();
  }

  /** The rows in the user's order. */
  public Table given() {
    return origin.map(Origin::given).orElse(table);
  }

  /**
   * Counted rows as ordinary ones with weights. That has the same loss, so it serves the solver,
   * but not the standard errors.
   */
  public Conditioned weighted() {
    return copy(
        table,
        description,
        (long)
            table
                .run(
                    "counting the rows",
                    new Sum<Frame>(1, 1, (frame, sums) -> sums[0][0] += frame.rows()))[0][0],
        Optional.empty());
  }

  public int width() {
    return total.length;
  }

  public double meanWeight() {
    return weight / count;
  }

  /** The slope beyond which so many extra rows would begin to blur the proof. */
  public double steepest(int extraRows) {
    return Math.min(8 * weight, 1e10 * meanWeight() / extraRows);
  }

  /** Runs a pass over blocks that carry their reach. */
  @Override
  public <R> R run(String task, Pass<Block, R> pass) {
    return table.run(task, pass.after(blocks()));
  }

  public Conversion<Frame, Block> blocks() {
    Encoder encoding = encoder;
    Geometry metric = geometry;
    long key = identity;
    return frame -> {
      Block block = encoding.apply(frame);
      return block.withReach(
          frame.remembered(
              key,
              () ->
                  metric
                      .measure(
                          block.carried(Units.ID).length > 0 ? Units.of(block).fromFirst() : block)
                      .reach()));
    };
  }
}
