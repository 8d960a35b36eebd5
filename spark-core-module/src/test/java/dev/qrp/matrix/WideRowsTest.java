package dev.qrp.matrix;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.testing.Data;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WideRowsTest {
  @Test
  void productsEqualPlainLoopsAtAnySize() {
    for (int seed = 0; seed < 8; seed++) {
      Random random = new Random(seed);
      int width = 64 + seed;
      int count = 1 + random.nextInt(80);
      double[][] columns =
          Stream.generate(() -> Data.column(count, i -> random.nextGaussian()))
              .limit(width)
              .toArray(double[][]::new);
      double[] weights = Data.column(count, i -> random.nextDouble());
      RowMatrix matrix = RowMatrix.ofColumns(columns);
      double[][] gram = new double[width][width];
      double[] forms = new double[count];
      for (int j = 0; j < width; j++) {
        for (int k = 0; k < width; k++) {
          for (int i = 0; i < count; i++) {
            gram[j][k] += weights[i] * columns[j][i] * columns[k][i];
          }
          for (int i = 0; i < count; i++) {
            forms[i] += gram[j][k] * columns[j][i] * columns[k][i];
          }
        }
      }
      double[][] found = new GramSum(width).add(matrix, weights).total();
      IntStream.range(0, width)
          .forEach(j -> assertThat(found[j]).containsExactly(gram[j], within(1e-11)));
      assertThat(matrix.quadraticForms(gram)).containsExactly(forms, within(1e-8));
    }
  }
}
