package dev.qrp.numeric;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArithmeticTest {
  private final SplittableRandom random = new SplittableRandom(1);

  private double[][] matrix(int rows, int columns) {
    return Stream.generate(() -> random.doubles(columns, -1, 1).toArray())
        .limit(rows)
        .toArray(double[][]::new);
  }

  /** The last case is large enough to be shared among the cores. */
  @ParameterizedTest
  @CsvSource({"1, 1, 1", "5, 7, 3", "131, 142, 153"})
  void aProductIsTheSumOfItsTermsHoweverItIsShared(int rows, int inner, int columns) {
    double[][] left = matrix(rows, inner);
    double[][] right = matrix(inner, columns);

    double[][] product = Arithmetic.product(left, right);

    for (int i = 0; i < rows; i++) {
      double[] row = left[i];
      assertThat(product[i])
          .containsExactly(Arithmetic.weightedSum(row, right))
          .containsExactly(
              IntStream.range(0, columns)
                  .mapToDouble(
                      j -> IntStream.range(0, inner).mapToDouble(k -> row[k] * right[k][j]).sum())
                  .toArray(),
              within(1e-12));
    }
  }
}
