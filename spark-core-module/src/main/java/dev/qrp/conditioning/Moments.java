package dev.qrp.conditioning;

import dev.qrp.data.Pass;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.GramSum;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;

/** Sums over all rows that do not depend on the level. */
final class Moments implements Serializable {
  private static final long serialVersionUID = 1L;

  final boolean weighted;
  long rows;
  double weight;
  double squaredWeight;

  /** How many responses other than zero have each binary exponent, from the least. */
  private final long[] exponents = new long[Double.MAX_EXPONENT - Double.MIN_EXPONENT + 3];

  /** Σ wz, Σ wyz, Σ wzz′ and, with weights, Σ w²zz′. */
  final double[] total;

  final double[] responseTotal;
  final GramSum gram;
  final GramSum scoreGram;

  final ResponseBins responses;

  private Moments(int width, boolean weighted, double centre) {
    responses = new ResponseBins(centre);
    this.weighted = weighted;
    total = new double[width];
    responseTotal = new double[width];
    gram = new GramSum(width);
    scoreGram = new GramSum(weighted ? width : 0);
  }

  /**
   * About the size that a twentieth of the responses other than zero fall below; 1 if there are
   * none.
   */
  double smallResponse() {
    long remaining = Arrays.stream(exponents).sum() / 20;
    for (int at = 0; at < exponents.length; at++) {
      remaining -= exponents[at];
      if (remaining < 0) {
        return Math.scalb(1.0, at + Double.MIN_EXPONENT - 1);
      }
    }
    return 1;
  }

  double[][] meanGram() {
    return Arithmetic.scaled(1 / weight, gram.total());
  }

  /** The centre is a typical response. */
  record Summing(int width, boolean weighted, double centre) implements Pass<Block, Moments> {
    @Override
    public Moments over(int partition, Iterator<Block> blocks) {
      Moments sums = new Moments(width, weighted, centre);
      blocks.forEachRemaining(
          block -> {
            double[] weights = block.weights();
            double[] counts = block.counts();
            sums.rows += (long) Arithmetic.sum(counts);
            sums.weight += Arithmetic.sum(weights);
            sums.squaredWeight += Arithmetic.dot(weights, block.ownWeights());

            for (int i = 0; i < counts.length; i++) {
              double response = block.response()[i];
              sums.exponents[Math.getExponent(response) - Double.MIN_EXPONENT + 1] +=
                  response == 0 ? 0 : (long) counts[i];
            }
            sums.responses.add(block.response(), weights);
            Arithmetic.add(sums.total, block.weightedSum());
            block
                .design()
                .addTransposeTimes(
                    Arithmetic.multiply(weights, block.response()), sums.responseTotal);
            sums.gram.add(block.design(), weights);
            if (weighted) {
              sums.scoreGram.add(block.design(), Arithmetic.multiply(weights, block.ownWeights()));
            }
          });
      return sums;
    }

    @Override
    public long resultBytes() {
      return (weighted ? 2L : 1L) * width * width * Double.BYTES;
    }

    @Override
    public Moments merge(Moments left, Moments right) {
      left.rows += right.rows;
      left.weight += right.weight;
      left.squaredWeight += right.squaredWeight;

      Arrays.setAll(left.exponents, at -> left.exponents[at] + right.exponents[at]);
      Arithmetic.add(left.total, right.total);
      Arithmetic.add(left.responseTotal, right.responseTotal);
      left.responses.merge(right.responses);
      left.gram.merge(right.gram);
      left.scoreGram.merge(right.scoreGram);
      return left;
    }
  }
}
