package dev.qrp.summary;

import dev.qrp.data.Pass;
import dev.qrp.formula.Learner;
import java.util.Arrays;
import java.util.Iterator;

/**
 * The mean and spread of some numbers. Squares are taken about each batch's own mean, and pooled.
 */
record MeanAndSpread() implements Pass<double[], double[]> {
  private static final int COUNT = 0;
  private static final int MEAN = 1;
  private static final int SQUARES = 2;
  private static final int LEAST = 3;
  private static final int GREATEST = 4;

  static Learner.Spread spread(double[] sums) {
    // Rounding in the mean must not give a constant a spread.
    boolean constant = sums[LEAST] == sums[GREATEST];
    return new Learner.Spread(
        sums[COUNT],
        constant ? sums[LEAST] : sums[MEAN],
        constant ? 0 : Math.sqrt(sums[SQUARES] / (sums[COUNT] - 1)),
        sums[LEAST],
        sums[GREATEST]);
  }

  @Override
  public double[] over(int partition, Iterator<double[]> batches) {
    double[] sums = of(new double[0]);
    while (batches.hasNext()) {
      sums = merge(sums, of(batches.next()));
    }
    return sums;
  }

  @Override
  public double[] merge(double[] left, double[] right) {
    if (left[COUNT] == 0 || right[COUNT] == 0) {
      return left[COUNT] == 0 ? right : left;
    }
    double share = right[COUNT] / (left[COUNT] + right[COUNT]);
    double gap = right[MEAN] - left[MEAN];
    return new double[] {
      left[COUNT] + right[COUNT],
      left[MEAN] + share * gap,
      left[SQUARES] + right[SQUARES] + gap * gap * left[COUNT] * share,
      Math.min(left[LEAST], right[LEAST]),
      Math.max(left[GREATEST], right[GREATEST])
    };
  }

  private static double[] of(double[] values) {
    Range range = Range.of(values);
    double mean = range.mean();
    double squares = Arrays.stream(values).map(value -> (value - mean) * (value - mean)).sum();
    return new double[] {values.length, mean, squares, range.least, range.greatest};
  }
}
