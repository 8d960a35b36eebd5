package dev.qrp.terms;

import dev.qrp.basis.Basis;
import dev.qrp.basis.Polynomials;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;

/**
 * The columns that stand for a factor whose margin is in the model.
 *
 * @param suffixes what follows the factor's label in each column's name
 * @param baseline the category that has no indicator, if the matrix is empty
 * @param matrix for each category, its row; empty for indicators
 */
public record Contrasts(List<String> suffixes, int baseline, double[][] matrix)
    implements Serializable {
  /** R's families of contrasts, such as {@code contr.sum}. */
  enum Family {
    TREATMENT,
    SAS,
    SUM,
    HELMERT,
    POLY
  }

  /** Indicators of all categories but one, named as given. */
  public static Contrasts treatment(List<String> names, int baseline) {
    List<String> others = new ArrayList<>(names);
    others.remove(baseline);
    return new Contrasts(List.copyOf(others), baseline, new double[0][]);
  }

  static List<String> numbers(int count) {
    return IntStream.rangeClosed(1, count).mapToObj(Integer::toString).toList();
  }

  static Contrasts sum(int categories) {
    return tabulated(categories, (i, j) -> i == j ? 1 : i == categories - 1 ? -1 : 0);
  }

  static Contrasts helmert(int categories) {
    return tabulated(categories, (i, j) -> i <= j ? -1 : i == j + 1 ? i : 0);
  }

  /**
   * The polynomials orthonormal on 1, …, n, whose recurrence is that of Chebyshev's discrete ones.
   */
  static Contrasts polynomial(int n) {
    Basis basis =
        Polynomials.orthonormal(
            n,
            Arithmetic.filled(n - 1, (n + 1) / 2.0),
            IntStream.range(1, n)
                .mapToDouble(k -> k * Math.sqrt((n * n - k * k) / (16.0 * k * k - 4)))
                .toArray());
    double[][] matrix = new double[n][n - 1];
    for (int i = 0; i < n; i++) {
      basis.evaluate(i + 1, 0, new int[n - 1], matrix[i]);
    }
    return new Contrasts(
        IntStream.range(1, n).mapToObj(k -> k <= 3 ? "." + "LQC".charAt(k - 1) : "^" + k).toList(),
        0,
        matrix);
  }

  private static Contrasts tabulated(int categories, IntBinaryOperator entry) {
    double[][] matrix = new double[categories][categories - 1];
    for (int i = 0; i < categories; i++) {
      for (int j = 0; j < categories - 1; j++) {
        matrix[i][j] = entry.applyAsInt(i, j);
      }
    }
    return new Contrasts(numbers(categories - 1), 0, matrix);
  }
}
