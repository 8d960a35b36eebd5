package dev.qrp.data;

import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.Iterator;

/** The pass that adds each batch to a matrix of sums. */
public record Sum<T>(int height, int width, Adder<T> adder) implements Pass<T, double[][]> {
  /** It travels to executors, so it must hold only what it needs. */
  public interface Adder<T> extends Serializable {
    void add(T batch, double[][] sums);
  }

  @Override
  public double[][] over(int partition, Iterator<T> batches) {
    double[][] sums = new double[height][width];
    batches.forEachRemaining(batch -> adder.add(batch, sums));
    return sums;
  }

  @Override
  public long resultBytes() {
    return (long) Double.BYTES * height * width;
  }

  @Override
  public double[][] merge(double[][] left, double[][] right) {
    Arithmetic.add(left, right);
    return left;
  }
}
