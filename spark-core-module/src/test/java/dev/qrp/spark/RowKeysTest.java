package dev.qrp.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Pass;
import dev.qrp.data.Table;
import dev.qrp.options.Settings;
import dev.qrp.testing.Data;
import dev.qrp.testing.Spark;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.StorageLevel;
import org.junit.jupiter.api.Test;

/** What is hashed from a row's key depends on neither cores, order nor retries. */
class RowKeysTest {
  private static final int ROWS = 9000;
  private static final AtomicBoolean FAIL_ONCE = new AtomicBoolean();

  /** Each row's value with its random number, sorted. */
  private record Draws() implements Pass<Frame, ArrayList<String>> {
    @Override
    public ArrayList<String> over(int partition, Iterator<Frame> frames) {
      ArrayList<String> draws = new ArrayList<>();
      frames.forEachRemaining(
          frame -> {
            double[] jitter = frame.jitter();
            for (int i = 0; i < frame.rows(); i++) {
              draws.add(frame.numbers("y")[i] + " " + jitter[i]);
            }
            if (FAIL_ONCE.getAndSet(false)) {
              throw new IllegalStateException("a failure in mid-task");
            }
          });
      Collections.sort(draws);
      return draws;
    }

    @Override
    public ArrayList<String> merge(ArrayList<String> left, ArrayList<String> right) {
      left.addAll(right);
      Collections.sort(left);
      return left;
    }
  }

  private static List<String> draws(Table table) {
    return table.keyed(List.of(Field.variable("y"))).run("drawing", new Draws());
  }

  /** A third of the rows are distinct, a third come in pairs, and a third share seven values. */
  private static final List<String> IN_MEMORY =
      draws(
          LocalTable.of(
              new Data()
                  .with("y", Data.column(ROWS, i -> i < 3000 ? i : i < 6000 ? i - i % 2 : i % 7))
                  .frame(),
              1));

  private static SparkTable table(String master, int partitions) {
    Dataset<Row> rows =
        Spark.on(master, Map.of())
            .range(0, ROWS, 1, 3)
            .selectExpr("double(if(id < 3000, id, if(id < 6000, id - id % 2, id % 7))) as y")
            .repartition(partitions);
    return SparkTable.of(
            rows,
            Binding.of(rows.schema(), "y ~ 1", Settings.of(0.5), List.of(), "UTC").inputs(),
            2)
        .cached(StorageLevel.MEMORY_ONLY());
  }

  @Test
  void identicalRowsGetDifferentNumbers() {
    assertThat(new HashSet<>(IN_MEMORY)).hasSize(ROWS);
  }

  @Test
  void oneCoreAndFourAgree() {
    for (int cores : new int[] {1, 4}) {
      try (SparkTable table = table("local[" + cores + "]", cores)) {
        assertThat(draws(table)).isEqualTo(IN_MEMORY);
      }
    }
  }

  @Test
  void aRetryAndALostCacheChangeNothing() {
    try (SparkTable table = table("local[2,2]", 5)) {
      Table keyed = table.keyed(List.of(Field.variable("y")));
      FAIL_ONCE.set(true);
      assertThat(keyed.run("drawing", new Draws())).isEqualTo(IN_MEMORY);
      assertThat(FAIL_ONCE).isFalse();
      JavaSparkContext.fromSparkContext(Spark.local().sparkContext())
          .getPersistentRDDs()
          .values()
          .forEach(cached -> cached.unpersist(true));
      assertThat(keyed.run("drawing", new Draws())).isEqualTo(IN_MEMORY);
    }
  }
}
