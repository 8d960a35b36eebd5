package dev.qrp.app.io.columnar;

import dev.qrp.app.io.text.TextColumn;
import dev.qrp.app.io.text.Typing;
import dev.qrp.data.Kind;
import dev.qrp.source.Needs;
import dev.qrp.spark.Input;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/** Applies the reading flags to columns that came with types. */
public final class Retyping {
  private static final int SAMPLE = 2000;

  private Retyping() {}

  /**
   * JSON has no dates, and one stray word there makes a whole column text, so its text is read as
   * that of a delimited file is.
   *
   * @param settled columns to which the flags have been applied
   */
  public static Dataset<Row> of(
      Dataset<Row> rows, boolean json, Typing typing, List<String> settled) {
    Dataset<Row> typed = rows;
    for (StructField field : rows.schema().fields()) {
      String name = field.name();
      Kind kind = Input.kindOf(field.dataType()).orElse(Kind.VECTOR);
      boolean used = typing.roles().of(name).isUsed();
      Column text = Input.text(Input.reference(name), field.dataType());
      if (kind == Kind.VECTOR || Needs.mentions(settled, name)) {
        continue;
      }
      if ((json && kind == Kind.TEXT && used)
          || typing.options().kindOf(name).filter(flagged -> flagged != kind).isPresent()) {
        TextColumn column =
            column(name, rows.select(text).na().drop().as(Encoders.STRING()), typing);
        UDF1<@Nullable String, @Nullable Object> parse =
            cell -> cell == null ? null : column.value(cell, () -> "");
        typed =
            typed.withColumn(
                name,
                functions
                    .udf(parse, column.type())
                    .apply(text)
                    .as(name, column.field().metadata()));
      } else if (used && !typing.options().missing.isEmpty()) {
        Object[] words = typing.options().missing.toArray();
        Column listed =
            text.isin(words).or(Input.reference(name).cast(DataTypes.StringType).isin(words));
        typed =
            typed.withColumn(
                name,
                functions
                    .when(functions.not(listed), Input.reference(name))
                    .as(name, field.metadata()));
      }
    }
    return typed;
  }

  private static TextColumn column(String name, Dataset<String> cells, Typing typing) {
    List<String> sample = cells.limit(SAMPLE).collectAsList();
    Typing.Scan scan =
        open -> {
          TextColumn column = open.get(0);
          return new int[] {cells.javaRDD().map(column::spelling).fold(0, (a, b) -> a | b)};
        };
    return typing.columns(Map.of(name, sample), unused -> sample.size() < SAMPLE, scan).get(0);
  }
}
