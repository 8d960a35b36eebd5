package dev.qrp.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.testing.Spark;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GroupKeysTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "7D, -0.0D, 0.1D, 1e-7D, 1.2345678901234567e18D, 9.5e18D, 1e30D",
        "7F, 0.1F, 1.2345679e10F",
        "0L, 700L, 9223372036854775807L, -9223372036854775807L",
        "'007', '7.0', '1e3'"
      })
  void aValueGivenByHandHasTheKeyOfItsRows(String values) {
    Dataset<Row> rows = Spark.local().sql("select explode(array(" + values + ")) as g");
    GroupKeys keys = GroupKeys.of(rows.schema(), List.of("g"));
    assertThat(rows.select(functions.col("g"), keys.key(rows.schema())).collectAsList())
        .isNotEmpty()
        .allSatisfy(row -> assertThat(keys.key(List.of(row.get(0)))).isEqualTo(row.getString(1)));
  }
}
