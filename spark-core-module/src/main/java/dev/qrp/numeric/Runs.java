package dev.qrp.numeric;

import java.util.Arrays;

/**
 * The distinct values of some weighted numbers, in order, with the weight and the rows of each.
 *
 * @param pairs for each, Σ wᵢwⱼ over its different rows, which a sample estimates without bias
 */
public record Runs(double[] values, double[] weights, int[] rows, double[] pairs) {
  /** Numbers within the tolerance of a run's first belong to it. */
  public static Runs of(double[] numbers, double[] rowWeights, double tolerance) {
    double[] values = numbers.clone();
    Arrays.setAll(values, i -> values[i] + 0.0);
    Arrays.sort(values);
    int count = 0;
    for (double value : values) {
      if (count == 0 || value > values[count - 1] + tolerance) {
        values[count++] = value;
      }
    }
    Runs runs =
        new Runs(
            Arrays.copyOf(values, count), new double[count], new int[count], new double[count]);
    for (int i = 0; i < numbers.length; i++) {
      int place = Arrays.binarySearch(runs.values, numbers[i] + 0.0);
      int run = place >= 0 ? place : -place - 2;
      runs.pairs[run] += 2 * runs.weights[run] * rowWeights[i];
      runs.weights[run] += rowWeights[i];
      runs.rows[run]++;
    }
    return runs;
  }

  /** The weight of the other rows in a typical row's run. */
  public double typicalHeap() {
    return values.length == 0 ? 0 : Arithmetic.sum(pairs) / Arithmetic.sum(weights);
  }

  public double largestHeap() {
    return Math.sqrt(Arrays.stream(pairs).max().orElse(0));
  }
}
