package dev.qrp.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.Pass;
import dev.qrp.source.Source;
import dev.qrp.testing.Spark;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;

class BalanceTest {
  private static final long MB = 1 << 20;

  /** For each partition of consecutive numbers, the first and the one after the last. */
  private record Runs() implements Pass<Frame, ArrayList<Double>> {
    @Override
    public ArrayList<Double> over(int partition, Iterator<Frame> frames) {
      double first = Double.NaN;
      int seen = 0;
      while (frames.hasNext()) {
        for (double value : frames.next().numbers("id")) {
          first = seen == 0 ? value : first;
          if (value != first + seen++) {
            throw new IllegalStateException(value + " is out of order");
          }
        }
      }
      return new ArrayList<>(List.of(first, first + seen));
    }

    @Override
    public ArrayList<Double> merge(ArrayList<Double> left, ArrayList<Double> right) {
      left.addAll(right);
      return left;
    }
  }

  @Test
  void onlyALargeUnevenInputIsSpread() {
    assertThat(Balance.wanted(new long[] {80 * MB}, 4)).isEqualTo(4);
    assertThat(Balance.wanted(new long[] {3200 * MB, 0}, 1)).isEqualTo(25);
    assertThat(Balance.wanted(new long[] {300 * MB, 10 * MB, 10 * MB, 10 * MB}, 2)).isEqualTo(4);
    assertThat(Balance.wanted(new long[] {MB}, 4)).isZero();
    assertThat(Balance.wanted(new long[] {64 * MB, 64 * MB, 64 * MB, 50 * MB}, 4)).isZero();
    assertThat(Balance.wanted(new long[] {0}, 4)).isZero();
  }

  @Test
  void skewedRowsAreHalvedInOrder() {
    long large = 4500 * 1024;
    long all = large + 100 * 1024;
    Dataset<Row> skewed =
        Spark.local().range(0, large, 1, 1).union(Spark.local().range(large, all, 1, 4)).toDF();
    int cached = Spark.local().sparkContext().getPersistentRDDs().size();
    List<Double> runs =
        Source.of(skewed)
            .read(
                List.of(Input.of(skewed.schema(), "id", Kind.NUMBER)),
                2,
                table -> table.run("listing", new Runs()));
    assertThat(runs).containsExactly(0.0, all / 2.0, all / 2.0, (double) all);
    assertThat(Spark.local().sparkContext().getPersistentRDDs().size()).isLessThanOrEqualTo(cached);
  }
}
