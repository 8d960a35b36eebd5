package dev.qrp.service;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import dev.qrp.data.Kind;
import dev.qrp.formula.Computation;
import dev.qrp.formula.ResponseScale;
import dev.qrp.model.Bracket;
import dev.qrp.model.Columns;
import dev.qrp.options.Checks;
import dev.qrp.options.Options;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import dev.qrp.spark.Binding;
import dev.qrp.spark.NewColumns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
    /** The rank and the z-score. */
    RANK,
    /** Spark ML's prediction and vector. */
    TRANSFORM
  }

  Adds adds = Adds.ALL;

  @Option(
      names = "--taus",
      paramLabel = "LIST",
      order = 10,
      description =
          "Any levels, also between and beyond the fitted ones. Default: the fitted levels.")
  NumberList taus = NumberList.NONE;

  @Option(
      names = "--prefix",
      order = 13,
      description = "The start of the new columns' names. Default: q.")
  String prefix = "q";

  @Option(
      names = "--exceed",
      paramLabel = "LIST",
      split = ",",
      order = 14,
      description =
          "Add P(Y > y) for each number y, as exceed<y>, or for each row's value in a column, as"
              + " exceed_<column>. y follows --scale.")
  List<String> thresholds = new ArrayList<>();

  @Option(
      names = "--rank",
      order = 16,
      description = "Add rank, which is P(Y <= the row's response), and its normal z_score.")
  boolean rank;

  @Option(
      names = "--confidence",
      order = 17,
      description =
          "Add each quantile's pointwise confidence limits, as q0.9_lower and q0.9_upper.")
  boolean confidence;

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
    request.thresholds = adds == Adds.EXCEEDANCE ? List.of(Double.toString(numbers[0])) : List.of();
    request.intervals = adds == Adds.INTERVALS ? given : NumberList.NONE;
    return request;
  }

  /** The quantiles, and the intervals of a calibrated model. */
  public static PredictRequest served(Model model) {
    PredictRequest request = new PredictRequest();
    request.intervals = new NumberList(model.fit().calibration().coverages());
    return request;
  }

  public static PredictRequest transform() {
    return of(Adds.TRANSFORM, "");
  }

  /** With P(Y > a column's value). */
  public static PredictRequest exceeding(String name, String column) {
    PredictRequest request = of(Adds.EXCEEDANCE, name, 0);
    request.thresholds = List.of(column);
    return request;
  }

  /** The quantiles, with their confidence limits. */
  public static PredictRequest withLimits(String prefix, double... taus) {
    PredictRequest request = of(Adds.ALL, prefix, taus);
    request.confidence = true;
    return request;
  }

  public void check() {
    Limits.check(
        thresholds.stream().flatMap(PredictRequest::values).count(),
        MOST_THRESHOLDS,
        "values of --exceed");
  }

  /** A number or a range of them, or else a column. */
  private static Stream<Computation> values(String item) {
    if (item.isBlank() || item.matches("NaN|-?Infinity")) {
      throw new InputException("a threshold must be a number or a column.");
    }
    return Stream.of(item.split(":", -1)).map(String::strip).allMatch(NumberList::isNumber)
        ? Arrays.stream(NumberList.parse(item).values()).mapToObj(Computation.Constant::new)
        : Stream.of(new Computation.Column(item));
  }

  private Prediction.Exceeding named(Computation threshold, Model model) {
    String name =
        threshold instanceof Computation.Constant number
            ? "exceed" + OutputNames.of(model.settings()).number(number.value())
            : "exceed_" + threshold.columns().get(0);
    return new Prediction.Exceeding(adds == Adds.EXCEEDANCE ? prefix : name, threshold);
  }

  Prediction prediction(Model model) {
    check();
    return Prediction.of(
        model,
        new Prediction.Wanted(
            prefix,
            adds != Adds.ALL
                ? new double[0]
                : taus.isEmpty() ? model.levels() : Checks.levels(taus.values()),
            confidence,
            thresholds.stream()
                .flatMap(PredictRequest::values)
                .map(threshold -> named(threshold, model))
                .toList(),
            adds == Adds.INTERVALS || !intervals.isEmpty()
                ? ModelColumns.brackets(model.fit(), intervals.values()).stream()
                    .mapToDouble(Bracket::coverage)
                    .toArray()
                : new double[0],
            rank || adds == Adds.RANK));
  }

  private Columns columns(Model model) {
    return adds == Adds.TRANSFORM
        ? ModelColumns.transform(model)
        : prediction(model).columns(model.scale());
  }

  /** Those of the columns that it adds. */
  public List<String> names(Model model) {
    return columns(model).names();
  }

  /** What is needed of the rows, whose other columns are passed on in the given way. */
  public Needs needs(Model model, Needs.Others others) {
    List<String> used = columns(model).outputs().columns(model.spec());
    Map<String, Kind> kinds = new HashMap<>(model.spec().kinds());
    used.forEach(name -> kinds.putIfAbsent(name, Kind.NUMBER));
    return new Needs(used, kinds, model.groupColumns(), others);
  }

  /** The schema of the result. */
  @CanIgnoreReturnValue
  public StructType schema(Model model, StructType input) {
    Columns columns = columns(model);
    Binding.inputs(input, model.spec(), columns.outputs());
    return NewColumns.schema(input, columns, ModelColumns.ofVector(model));
  }

  /** The rows with their predictions, in a Dataset that has not been read and may be a stream. */
  public Dataset<Row> lazily(Model model, Dataset<?> rows) {
    schema(model, rows.schema());
    warning(model).ifPresent(Modelling::log);
    Columns columns = columns(model);
    return columns.names().isEmpty() ? rows.toDF() : new Scorer(model).byRow(rows.toDF(), columns);
  }

  public Optional<Warning> warning(Model model) {
    return adds == Adds.TRANSFORM
        ? Optional.empty()
        : prediction(model).warning(model.fit()).or(() -> scaleOfThresholds(model));
  }

  /** A threshold in the column's own units would silently get a probability of 0 or 1. */
  private Optional<Warning> scaleOfThresholds(Model model) {
    return ResponseScale.find(model.spec())
        .filter(
            scale ->
                !thresholds.isEmpty()
                    && model.settings().get(Options.SCALE).equals("formula")
                    && !(scale.forward() instanceof Computation.Column))
        .map(
            scale ->
                Warning.of(
                    Warning.Kind.SCALE,
                    "the thresholds are values of %s. For values of %s itself, use --scale"
                        + " response.",
                    model.spec().formula().response().text(),
                    scale.column()));
  }

  /**
   * Checks the rows now, and scores them by blocks. With {@code ordered}, they keep their order
   * even where scoring shuffles them.
   */
  public Source run(Model model, Source rows, boolean ordered, Progress notes) {
    Columns columns = columns(model);
    warning(model).ifPresent(notes::warn);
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
