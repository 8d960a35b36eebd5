package dev.qrp.app.bridge;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.ml.Result;
import dev.qrp.spark.LocalSource;
import dev.qrp.spark.Source;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** The answer to a call: its JSON, and the objects that JSON cannot hold. */
public final class Reply {
  private final Map<String, Object> fields = new LinkedHashMap<>();
  private final List<Params> stages = new ArrayList<>();
  private @Nullable Dataset<Row> rows;
  private final List<double[]> numbers = new ArrayList<>();

  static Reply of(Object value) {
    return new Reply().with("value", value);
  }

  static Reply described(Params stage) {
    return of(List.of(Stages.describe(stage))).withStages(List.of(stage));
  }

  /** By column, under the command's names. */
  static Reply table(Result<?> result) {
    return table(result.columns(), result.cells().toList()).withWarnings(result.warnings());
  }

  /** Rows on Spark stay there. */
  static Reply table(Source rows) {
    return rows instanceof LocalSource
        ? table(rows.columns(), rows.collect())
        : new Reply().withRows(rows.dataset());
  }

  private static Reply table(List<String> names, List<Row> cells) {
    Map<String, List<Object>> columns = new LinkedHashMap<>();
    for (String name : names) {
      int place = columns.size();
      columns.put(name, cells.stream().map(row -> row.get(place)).toList());
    }
    return of(columns);
  }

  /** Any of {@code value}, {@code warnings}, and {@code error} with {@code message}. */
  public String json() {
    return Json.write(fields);
  }

  /** The estimators, models or evaluators that the call made. */
  public List<Params> stages() {
    return stages;
  }

  /** The Dataset that the call made, which has not been computed. */
  public @Nullable Dataset<Row> rows() {
    return rows;
  }

  @CanIgnoreReturnValue
  Reply with(String field, Object value) {
    fields.put(field, value);
    return this;
  }

  @CanIgnoreReturnValue
  Reply withWarnings(List<String> warnings) {
    return with("warnings", warnings);
  }

  @CanIgnoreReturnValue
  Reply withStages(List<? extends Params> made) {
    stages.addAll(made);
    return this;
  }

  /** The columns that scoring added in this process, one after another. */
  List<double[]> numbers() {
    return numbers;
  }

  @CanIgnoreReturnValue
  Reply withNumbers(List<double[]> made) {
    numbers.addAll(made);
    return this;
  }

  @CanIgnoreReturnValue
  Reply withRows(Dataset<Row> made) {
    rows = made;
    return this;
  }
}
