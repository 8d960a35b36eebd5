package dev.qrp.numeric;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Loops over arrays, written in the shapes that the JIT compiler turns into vector instructions.
 */
public final class Arithmetic {
  /** A multiple of 4, so that a product groups its terms as {@link #weightedSum} does. */
  private static final int STRIP = 4;

  /** With fewer multiplications, a product takes less time than waking another core. */
  private static final double WORTH_SHARING = 2e6;

  /** As many as a full frame has rows. */
  private static final double[] ONES = filled(1024, 1);

  private Arithmetic() {}

  public static double dot(double[] left, double[] right) {
    // Four sums, because one would wait for each addition to finish.
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    int i = 0;
    for (; i < left.length - 3; i += 4) {
      a += left[i] * right[i];
      b += left[i + 1] * right[i + 1];
      c += left[i + 2] * right[i + 2];
      d += left[i + 3] * right[i + 3];
    }
    for (; i < left.length; i++) {
      a += left[i] * right[i];
    }
    return (a + b) + (c + d);
  }

  /** 1 for a negative number and else 0. It has no branch, which would often be mispredicted. */
  public static int signBit(double value) {
    // Adding zero turns −0 into 0.
    return (int) (Double.doubleToRawLongBits(value + 0.0) >>> 63);
  }

  /** target += factor · source. */
  public static void addScaled(double[] target, double factor, double[] source) {
    for (int i = 0; i < target.length; i++) {
      target[i] += factor * source[i];
    }
  }

  public static void add(double[] target, double[] source) {
    addScaled(target, 1, source);
  }

  public static void add(double[][] target, double[][] source) {
    for (int i = 0; i < target.length; i++) {
      add(target[i], source[i]);
    }
  }

  /** a · left + b · right, as a new array. */
  public static double[] combine(double a, double[] left, double b, double[] right) {
    double[] sum = scaled(a, left);
    addScaled(sum, b, right);
    return sum;
  }

  public static double[] scaled(double factor, double[] source) {
    double[] product = new double[source.length];
    for (int i = 0; i < product.length; i++) {
      product[i] = factor * source[i];
    }
    return product;
  }

  public static double[][] scaled(double factor, double[][] source) {
    return Arrays.stream(source).map(row -> scaled(factor, row)).toArray(double[][]::new);
  }

  /** Two partial sums, so that each addition need not wait for the last. */
  public static double sum(double[] values) {
    double even = 0;
    double odd = 0;
    for (int i = 1; i < values.length; i += 2) {
      even += values[i - 1];
      odd += values[i];
    }
    return even + odd + (values.length % 2 == 0 ? 0 : values[values.length - 1]);
  }

  /**
   * Java makes an array of arrays by a slow call, which would cost a lone row more than its
   * arithmetic.
   */
  public static double[][] zeros(int height, int width) {
    double[][] zeros = new double[height][];
    for (int i = 0; i < height; i++) {
      zeros[i] = new double[width];
    }
    return zeros;
  }

  public static double[] filled(int length, double value) {
    double[] values = new double[length];
    Arrays.fill(values, value);
    return values;
  }

  /** It may be shared, so it must never be changed. */
  public static double[] ones(int length) {
    return length == ONES.length ? ONES : filled(length, 1);
  }

  /** The values at the first {@code count} of the given positions. */
  public static double[] gather(double[] values, int[] positions, int count) {
    if (values == ONES) {
      return ones(count);
    }
    double[] chosen = new double[count];
    for (int i = 0; i < count; i++) {
      chosen[i] = values[positions[i]];
    }
    return chosen;
  }

  /** matrix · vector, for a matrix stored by rows. */
  public static double[] times(double[][] matrix, double[] vector) {
    double[] product = new double[matrix.length];
    for (int i = 0; i < product.length; i++) {
      product[i] = dot(matrix[i], vector);
    }
    return product;
  }

  /** Σ weights[j] · rows[j], skipping zero weights. */
  public static double[] weightedSum(double[] weights, double[][] rows) {
    double[] sum = new double[rows[0].length];
    addWeighted(sum, weights, rows, 0, weights.length);
    return sum;
  }

  private static void addWeighted(
      double[] sum, double[] weights, double[][] rows, int from, int to) {
    int j = from;
    for (; j < to - 3; j += 4) {
      if (weights[j] != 0 || weights[j + 1] != 0 || weights[j + 2] != 0 || weights[j + 3] != 0) {
        addFour(sum, 0, sum.length, weights, rows, j);
      }
    }
    for (; j < to; j++) {
      addScaled(sum, weights[j], rows[j]);
    }
  }

  /** Adds rows first to first + 3, weighted, to target[from, to): one store for four products. */
  public static void addFour(
      double[] target, int from, int to, double[] weights, double[][] rows, int first) {
    double a = weights[first];
    double b = weights[first + 1];
    double c = weights[first + 2];
    double d = weights[first + 3];
    double[] p = rows[first];
    double[] q = rows[first + 1];
    double[] r = rows[first + 2];
    double[] s = rows[first + 3];
    for (int i = from; i < to; i++) {
      target[i] += (a * p[i] + b * q[i]) + (c * r[i] + d * s[i]);
    }
  }

  /** Each entry is summed as by {@link #weightedSum}, however the work is shared. */
  public static double[][] product(double[][] left, double[][] right) {
    double[][] product = new double[left.length][left.length == 0 ? 0 : right[0].length];
    int strips = (left.length + STRIP - 1) / STRIP;
    if (strips > 1 && (double) left.length * right.length * right[0].length > WORTH_SHARING) {
      IntStream.range(0, strips).parallel().forEach(strip -> addStrip(product, left, right, strip));
    } else {
      for (int strip = 0; strip < strips; strip++) {
        addStrip(product, left, right, strip);
      }
    }
    return product;
  }

  /** A few rows of the right side serve a strip of the left while they are in the cache. */
  private static void addStrip(double[][] product, double[][] left, double[][] right, int strip) {
    for (int from = 0; from < right.length; from += STRIP) {
      for (int i = strip * STRIP; i < Math.min(left.length, (strip + 1) * STRIP); i++) {
        addWeighted(product[i], left[i], right, from, Math.min(left[i].length, from + STRIP));
      }
    }
  }

  public static double[][] transpose(double[][] matrix) {
    double[][] flipped = new double[matrix[0].length][matrix.length];
    for (int i = 0; i < matrix.length; i++) {
      for (int j = 0; j < flipped.length; j++) {
        flipped[j][i] = matrix[i][j];
      }
    }
    return flipped;
  }

  public static double[][] identity(int size) {
    double[][] identity = new double[size][size];
    for (int i = 0; i < size; i++) {
      identity[i][i] = 1;
    }
    return identity;
  }

  public static double[] multiply(double[] left, double[] right) {
    double[] product = new double[left.length];
    for (int i = 0; i < product.length; i++) {
      product[i] = left[i] * right[i];
    }
    return product;
  }

  public static double[][] combine(double a, double[][] left, double b, double[][] right) {
    return IntStream.range(0, left.length)
        .mapToObj(i -> combine(a, left[i], b, right[i]))
        .toArray(double[][]::new);
  }

  /** outer · inner · outer′, for a symmetric inner matrix. */
  public static double[][] sandwich(double[][] outer, double[][] inner) {
    return product(outer, transpose(product(outer, inner)));
  }

  public static double[] joined(List<double[]> parts) {
    double[] whole = new double[parts.stream().mapToInt(part -> part.length).sum()];
    int at = 0;
    for (double[] part : parts) {
      System.arraycopy(part, 0, whole, at, part.length);
      at += part.length;
    }
    return whole;
  }
}
