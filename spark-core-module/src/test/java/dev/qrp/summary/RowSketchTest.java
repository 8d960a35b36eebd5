package dev.qrp.summary;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.data.Field;
import dev.qrp.data.LocalTable;
import dev.qrp.testing.Data;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RowSketchTest {
  private static final List<Field> FIELDS = List.of(Field.variable("y"));

  private static LeastHashes sample(double[] values, int partitions) {
    return LocalTable.of(new Data().with("y", values).frame(), partitions)
        .run("", LeastHashes.finding(FIELDS));
  }

  private static boolean recognised(double[] fitted, double[] other) {
    return RowSketch.of(sample(fitted, 2)).recognises(sample(other, 1));
  }

  @ParameterizedTest
  @CsvSource({"25, 25, 0", "300, 100, 0", "2000, 200, 0", "2000, 300, 300", "200000, 5000, 0"})
  void rowsOfTheFitAreRecognised(int rows, int shared, int fresh) {
    double[] values = new Random(rows).doubles(rows + fresh).toArray();
    assertThat(
            recognised(
                Arrays.copyOf(values, rows),
                Arrays.copyOfRange(values, rows - shared, rows + fresh)))
        .isTrue();
  }

  /**
   * From a few values that all repeat to so many that none does, with some far commoner than
   * others.
   */
  @Property(tries = 200, seed = "1")
  void newRowsAreNotEvenIfTheyRepeat(@ForAll long seed) {
    Random random = new Random(seed);
    double values = Math.pow(10, 0.5 + 6 * random.nextDouble());
    double skew = 1 + 3 * random.nextInt(2);
    int rows = 20 << random.nextInt(10);
    IntFunction<double[]> draw =
        count -> random.doubles(count).map(u -> Math.floor(values * Math.pow(u, skew))).toArray();
    assertThat(
            recognised(
                draw.apply(rows),
                draw.apply(random.nextBoolean() ? rows : 20 << random.nextInt(10))))
        .isFalse();
  }

  @Test
  void theSketchIsSmallAndIgnoresPartitions() {
    double[] values = new Random(1).doubles(50_000).toArray();
    RowSketch sketch = RowSketch.of(sample(values, 1));
    assertThat(sketch.bits()).hasSizeLessThan(1300);
    assertThat(Long.numberOfTrailingZeros(sketch.ceiling())).isGreaterThan(50);
    assertThat(BitSet.valueOf(sketch.bits()).cardinality() / (8.0 * sketch.bits().length))
        .isBetween(0.23, 0.27);
    assertThat(RowSketch.of(sample(values, 7))).usingRecursiveComparison().isEqualTo(sketch);
  }
}
