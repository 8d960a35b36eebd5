package dev.qrp.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.qrp.common.InputException;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.source.Source;
import dev.qrp.testing.Spark;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Passes on Spark without Kryo: retries, odd partitions and a source that changes. */
class SparkTableTest {
  private static final AtomicBoolean ONCE = new AtomicBoolean();
  private static final AtomicInteger SHIFT = new AtomicInteger();

  private final SparkSession spark = Spark.local();

  private Dataset<Row> rows(UDF1<Long, Double> response) {
    return spark
        .range(0, 9999, 1, 2)
        .select(
            functions.udf(response, DataTypes.DoubleType).apply(functions.col("id")).as("y"),
            functions.col("id"));
  }

  private static QuantileRegression median() {
    return new QuantileRegression().setFormula("y ~ 1").setQuantileProbabilities(0.5).setShards(3);
  }

  @Test
  void aRetriedTaskCountsNoRowTwice() {
    ONCE.set(true);
    QuantileRegressionModel model =
        median()
            .fit(
                rows(
                    id -> {
                      if (id == 4000 && ONCE.getAndSet(false)) {
                        throw new IllegalStateException("a failure in mid-task");
                      }
                      return (double) id;
                    }));
    assertThat(ONCE).isFalse();
    assertThat(model.summary().rows()).isEqualTo(9999);
    assertThat(model.summary().levels().get(0).loss()).isEqualTo(4999 * 5000 / 2.0);
  }

  @Test
  void skewedAndEmptyPartitionsMergeByTree() {
    Dataset<Row> skewed =
        rows(id -> (double) id).repartition(40, functions.expr("if(id < 9000, 0, id % 5)"));
    assertThat(median().fit(skewed).coefficients().rows().get(0).estimate()).isEqualTo(4999);
  }

  /** Each time that the stage starts, the cache is lost and all responses rise by 1. */
  private QuantileRegressionModel fitWhileChanging(String stage, int times) {
    SHIFT.set(0);
    return Spark.fit(
        Source.of(rows(id -> id + 1.0 * SHIFT.get())),
        median().setStandardErrors("boot"),
        started -> {
          if (started.contains(stage) && SHIFT.get() < times) {
            SHIFT.incrementAndGet();
            JavaSparkContext.fromSparkContext(spark.sparkContext())
                .getPersistentRDDs()
                .values()
                .forEach(cached -> cached.unpersist(true));
          }
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"shards", "pooling", "refitting"})
  void aSourceThatChangesOnceIsFittedAgainWhole(String stage) {
    QuantileRegressionModel model = fitWhileChanging(stage, 1);
    assertThat(model.coefficients().rows().get(0).estimate()).isEqualTo(5000);
    assertThat(model.summary().levels().get(0).loss()).isEqualTo(4999 * 5000 / 2.0);
    assertThat(spark.sparkContext().getPersistentRDDs().isEmpty()).isTrue();
  }

  @Test
  void aSourceThatKeepsChangingIsRefused() {
    assertThatThrownBy(() -> fitWhileChanging("shards", Integer.MAX_VALUE))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("the input changed each time");
  }

  @Test
  void aBatchReadsItsSourceOnceAndLeavesTheSessionAsItWas() {
    SHIFT.set(0);
    Dataset<Row> counted = rows(id -> id + 0.0 * SHIFT.incrementAndGet());
    spark.sparkContext().setJobDescription("mine");
    String settings = spark.conf().getAll().toString();
    assertThat(
            QuantileRegression.fitAll(
                counted, List.of(median(), median().setFormula("y ~ sqrt(id)"))))
        .hasSize(2);
    assertThat(SHIFT).hasValue(9999);
    assertThat(spark.sparkContext().getLocalProperty("spark.job.description")).isEqualTo("mine");
    assertThat(spark.sparkContext().getPersistentRDDs().isEmpty()).isTrue();
    assertThat(spark.conf().getAll().toString()).isEqualTo(settings);
  }
}
