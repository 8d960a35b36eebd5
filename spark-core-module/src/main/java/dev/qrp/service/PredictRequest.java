package dev.qrp.service;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.model.Columns;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import dev.qrp.spark.Binding;
import dev.qrp.spark.NewColumns;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import picocli.CommandLine.Option;

/**
 * Adds a model's predictions to rows. Its fields are its arguments, which come from flags or from
 * JSON.
 */
@JsonAutoDetect(fieldVisibility = JsonAutoDetect.Visibility.ANY)
public final class PredictRequest {
  private static final int MOST_THRESHOLDS = 100;

  /** Which columns are added. */
  public enum Adds {
    /** The quantiles, and any exceedances and intervals. */
    ALL,
    /** The first threshold's, under the name of the prefix. */
    EXCEEDANCE,
    /** Without any coverages, those for which the model is calibrated. */
    INTERVALS,
    /** Spark ML's prediction and vector. */
    TRANSFORM
  }

  Adds adds = Adds.ALL;

  @Option(
      names = "--taus",
      paramLabel = "LIST",
      order = 10,
      description = "Any levels inside the fitted range. Default: the fitted ones.")
  NumberList taus = NumberList.NONE;

  @Option(names = "--prefix", order = 13, description = "Of the new columns' names. Default: q.")
  String prefix = "q";

  @Option(
      names = "--exceed",
      paramLabel = "LIST",
      order = 14,
      description = "Add P(Y > y) for each y, as exceed<y>.")
  NumberList thresholds = NumberList.NONE;

  @Option(
      names = "--interval",
      paramLabel = "LIST",
      order = 15,
      description = "Add lower<c> and upper<c> for each coverage c; calibrated if the model is.")
  NumberList intervals = NumberList.NONE;

  /** The numbers are levels, a threshold or coverages. */
  public static PredictRequest of(Adds adds, String prefix, double... numbers) {
    PredictRequest request = new PredictRequest();
    request.adds = adds;
    request.prefix = prefix;
    NumberList given = new NumberList(numbers);
    request.taus = adds == Adds.ALL ? given : NumberList.NONE;
    request.thresholds = adds == Adds.EXCEEDANCE ? given : NumberList.NONE;
    request.intervals = adds == Adds.INTERVALS ? given : NumberList.NONE;
    return request;
  }

  public static PredictRequest transform() {
    return of(Adds.TRANSFORM, "");
  }

  public void check() {
    Limits.check(thresholds.values().length, MOST_THRESHOLDS, "values of --exceed");
  }

  List<Columns> columns(ModelColumns made) {
    return switch (adds) {
      case ALL ->
          Stream.of(
                  Stream.of(made.quantiles(prefix, taus.values())),
                  Arrays.stream(thresholds.values())
                      .mapToObj(
                          threshold ->
                              made.exceedance("exceed" + Text.plain(threshold), threshold)),
                  Stream.of(intervals)
                      .filter(given -> !given.isEmpty())
                      .map(given -> made.intervals(given.values())))
              .flatMap(some -> some)
              .toList();
      case EXCEEDANCE -> List.of(made.exceedance(prefix, thresholds.values()[0]));
      case INTERVALS -> List.of(made.intervals(intervals.values()));
      case TRANSFORM ->
          Stream.of(made.transform()).filter(both -> !both.names().isEmpty()).toList();
    };
  }

  /** Those of the columns that it adds. */
  public List<String> names(Model model) {
    return columns(new ModelColumns(model)).stream()
        .flatMap(columns -> columns.names().stream())
        .toList();
  }

  /** What is needed of the rows, whose other columns are passed on in the given way. */
  public static Needs needs(Model model, Needs.Others others) {
    return new Needs(
        model.spec().formula().scored(), model.spec().kinds(), model.groupColumns(), others);
  }

  /** The schema of the result. */
  @CanIgnoreReturnValue
  public StructType schema(Model model, StructType input) {
    Binding.inputs(input, model.spec(), model.spec().formula().scored());
    ModelColumns made = new ModelColumns(model);
    StructType schema = input;
    for (Columns columns : columns(made)) {
      schema = NewColumns.schema(schema, columns, made.ofVector());
    }
    return schema;
  }

  /** The rows with their predictions, in a Dataset that has not been read and may be a stream. */
  public Dataset<Row> lazily(Model model, Dataset<?> rows) {
    schema(model, rows.schema());
    Scorer scorer = new Scorer(model);
    Dataset<Row> scored = rows.toDF();
    for (Columns columns : columns(new ModelColumns(model))) {
      scored = scorer.byRow(scored, columns);
    }
    return scored;
  }

  /**
   * Checks the rows now, and scores them by blocks. With {@code ordered}, they keep their order
   * even where scoring shuffles them.
   */
  public Source run(Model model, Source rows, boolean ordered, Progress notes) {
    List<Columns> columns = columns(new ModelColumns(model));
    if (!ordered || !model.shuffles()) {
      return new Scorer(model).inBlocks(rows, columns, notes);
    }
    String place = NewColumns.spareName(rows.schema()) + "_place";
    return Source.of(
        new Scorer(model)
            .inBlocks(
                Source.of(
                    rows.dataset().withColumn(place, functions.monotonically_increasing_id())),
                columns,
                notes)
            .dataset()
            .orderBy(place)
            .drop(place));
  }

  /** Reads the rows now, and counts those that cannot be scored or lie beyond the knots. */
  public static List<String> warnings(Model model, Source rows) {
    Progress progress = Progress.silent();
    new Scorer(model).check(rows, progress);
    return progress.messages();
  }
}
