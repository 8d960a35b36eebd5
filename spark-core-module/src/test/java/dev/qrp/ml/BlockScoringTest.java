package dev.qrp.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.common.Progress;
import dev.qrp.service.PredictRequest;
import dev.qrp.source.Source;
import dev.qrp.testing.Spark;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;

/** The commands' scoring on Spark, for a response that its terms give exactly. */
class BlockScoringTest {
  private static final int ROWS = 5000;

  /** Every seventh row has no x, and each partition has several frames. */
  private final Dataset<Row> rows =
      Spark.local()
          .range(0, ROWS, 1, 2)
          .selectExpr(
              "id",
              "if(id % 7 = 3, null, id % 100) as x",
              "concat('g', id % 2) as c0",
              "array(id, -id) as `a.b`",
              "3 + 2 * (id % 100) + 10 * (id % 2) as y");

  private final QuantileRegressionModel model =
      new QuantileRegression()
          .setFormula("y ~ x + c0")
          .setQuantileProbabilities(new double[] {0.25, 0.75})
          .setStandardErrors("none")
          .fit(rows);

  private Dataset<Row> scored(String rule) {
    model.setHandleInvalid(rule);
    return PredictRequest.of(PredictRequest.Adds.ALL, "q")
        .run(model.held(), Source.of(rows), false, Progress.silent())
        .dataset();
  }

  @Test
  void eachRowKeepsItsPlaceAndCellsAndGetsItsOwnQuantiles() {
    Dataset<Row> scored = scored("keep");

    assertThat(scored.queryExecution().analyzed().toString()).doesNotContain("qrp_predict");
    assertThat(scored.columns()).containsExactly("id", "x", "c0", "a.b", "y", "q0.25", "q0.75");
    List<Row> found = scored.collectAsList();
    assertThat(found).hasSize(ROWS);
    for (long id = 0; id < ROWS; id++) {
      Row row = found.get((int) id);
      assertThat(row.<Long>getList(3)).containsExactly(id, -id);
      for (int column = 5; column < 7; column++) {
        if (id % 7 == 3) {
          assertThat(row.get(column)).isNull();
        } else {
          assertThat(row.getDouble(column)).isCloseTo((double) row.getLong(4), within(1e-9));
        }
      }
    }
  }

  @Test
  void rowsThatCannotBeScoredAreSkippedOrRefused() {
    assertThat(scored("skip").count()).isEqualTo(rows.filter("x is not null").count());
    assertThatThrownBy(() -> scored("error").count()).hasMessageContaining("missing value");
  }
}
