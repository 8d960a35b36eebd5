package dev.qrp.spark;

import dev.qrp.data.Conversion;
import dev.qrp.data.Frame;
import dev.qrp.model.Predictor;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.expressions.UserDefinedFunction;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/** Predictions as column expressions over a broadcast model, for batch and streaming Datasets. */
public final class Predictions {
  private Predictions() {}

  /** A function of a row's quantiles, which is null where the row cannot be scored. */
  public static Column column(
      Dataset<?> dataset,
      List<Input> inputs,
      Predictor predictor,
      boolean refuseInvalid,
      Conversion<double[], Object> result,
      DataType type) {

    Layout layout = Layout.of(inputs);
    Shipped<Predictor> shipped = new Shipped<>(dataset.sparkSession(), predictor);
    UDF1<Row, @Nullable Object> score =
        row -> {
          Frame frame = layout.frame(row);
          double[] quantiles =
              refuseInvalid
                  ? shipped.get().quantilesOfRow(frame)
                  : shipped.get().quantiles(frame)[0];
          return quantiles.length == 0 ? null : result.apply(quantiles);
        };
    UserDefinedFunction function = functions.udf(score, type).withName("qrp_predict");
    // Spark may move a deterministic function below a join, onto rows that the join removes.
    return (refuseInvalid ? function.asNondeterministic() : function).apply(Layout.struct(inputs));
  }

  public static Dataset<Row> with(Dataset<?> rows, Stream<Column> added) {
    return rows.select(Stream.concat(Stream.of(functions.col("*")), added).toArray(Column[]::new));
  }
}
