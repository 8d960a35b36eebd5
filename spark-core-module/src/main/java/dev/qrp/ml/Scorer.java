package dev.qrp.ml;

import dev.qrp.assessment.Conformal;
import dev.qrp.assessment.Scoring;
import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Conversion;
import dev.qrp.formula.Expression;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.ResponseScale;
import dev.qrp.inference.Distribution;
import dev.qrp.model.Bracket;
import dev.qrp.model.Columns;
import dev.qrp.model.Fit;
import dev.qrp.model.Outputs;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Checks;
import dev.qrp.options.Options;
import dev.qrp.spark.Batch;
import dev.qrp.spark.Binding;
import dev.qrp.spark.BlockScoring;
import dev.qrp.spark.GroupScoring;
import dev.qrp.spark.Input;
import dev.qrp.spark.LocalSource;
import dev.qrp.spark.Predictions;
import dev.qrp.spark.Source;
import dev.qrp.sql.Dialect;
import dev.qrp.sql.Export;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Applies a model to the rows of a Dataset. */
final class Scorer {
  /** Keys in the metadata of the quantiles column, from which an evaluator learns what it holds. */
  static final String LEVELS = "qrp.levels";

  static final String RESPONSE = "qrp.response";

  private static final DataType ARRAY = DataTypes.createArrayType(DataTypes.DoubleType, false);

  private final QuantilePredictor model;
  private final Forecaster forecaster;
  private final Fit fit;
  private final ModelSpec spec;
  private final String invalid;

  /** Null for that of the formula. */
  private final @Nullable ResponseScale scale;

  Scorer(QuantilePredictor model) {
    this.model = model;
    forecaster = Forecaster.of(model);
    fit = forecaster.fit();
    spec = fit.design().spec();
    invalid = Options.INVALID.checked(model.getHandleInvalid());
    scale =
        Options.SCALE.checked(model.getScale()).equals("response") ? ResponseScale.of(spec) : null;
  }

  private Conversion<double[], double[]> scaling() {
    return scale == null ? values -> values : scale::undo;
  }

  StructType schema(StructType input) {
    Binding.inputs(input, spec, spec.formula().scored());
    return Parameters.withOutputs(model, input, metadata());
  }

  Dataset<Row> transform(Dataset<?> dataset) {
    schema(dataset.schema());
    Conversion<double[], double[]> scaling = scaling();
    int median = median();
    List<Forecaster.Output> outputs = new ArrayList<>();
    if (!model.getPredictionCol().isEmpty()) {
      outputs.add(
          new Forecaster.Output(
              model.getPredictionCol(),
              quantiles -> scaling.apply(quantiles)[median],
              DataTypes.DoubleType,
              Metadata.empty()));
    }
    if (!model.getQuantilesCol().isEmpty()) {
      outputs.add(
          new Forecaster.Output(
              model.getQuantilesCol(),
              quantiles -> Vectors.dense(scaling.apply(quantiles)),
              SQLDataTypes.VectorType(),
              metadata()));
    }
    return append(dataset, Outputs.quantiles(fit.taus(), model.getRearrange()), outputs);
  }

  /** Rounded, so that of two levels equally near the median the lower is taken. */
  int median() {
    return IntStream.range(0, fit.taus().length)
        .boxed()
        .min(Comparator.comparingLong(k -> Math.round(1e12 * Math.abs(fit.taus()[k] - 0.5))))
        .orElseThrow();
  }

  Columns quantiles(String prefix, double[] wanted) {
    double[] taus = wanted.length == 0 ? fit.taus() : Checks.levels(wanted);
    return new Columns(
        Arrays.stream(taus).mapToObj(tau -> prefix + Text.plain(tau)).toList(),
        Outputs.quantiles(taus, model.getRearrange()),
        scaling());
  }

  Columns exceedance(String name, double threshold) {
    double[] taus = fit.taus();
    Distribution.requireLevels(taus, "an exceedance probability");
    if (Double.isNaN(threshold)) {
      throw new InputException("the threshold must be a number.");
    }
    double transformed = scale == null ? threshold : scale.apply(threshold);
    return new Columns(
        List.of(name),
        Outputs.quantiles(taus, true),
        quantiles -> new double[] {1 - new Distribution(taus, quantiles).cdf(transformed)});
  }

  /** A bound has only its own column. */
  Columns intervals(double[] wanted) {
    double[] coverages = brackets(fit, wanted).stream().mapToDouble(Bracket::coverage).toArray();
    int[] ends =
        IntStream.range(0, 2 * coverages.length)
            .filter(at -> fit.calibration().side().has(at % 2))
            .toArray();
    Conversion<double[], double[]> scaling = scaling();
    return new Columns(
        Arrays.stream(ends)
            .mapToObj(at -> (at % 2 == 0 ? "lower" : "upper") + Text.plain(coverages[at / 2]))
            .toList(),
        new Outputs(new double[0], coverages, true),
        both -> scaling.apply(Arithmetic.gather(both, ends, ends.length)));
  }

  String sql(
      String table,
      String dialect,
      String prefix,
      double[] taus,
      double[] thresholds,
      double[] coverages) {
    if (!invalid.equals("keep")) {
      throw InputException.of(
          "a query gives nulls for a row that it cannot score, and has no rule %s. Filter its"
              + " result.",
          Text.quote(invalid));
    }
    Export export =
        new Export(
            fit.particulars().units() <= Export.MOST_UNITS
                    && model instanceof QuantileRegressionModel one
                ? Internals.whole(one)
                : fit,
            Names.choice(dialect, Dialect.class, "dialect"),
            scale);
    Columns quantiles = quantiles(prefix, taus);
    export.addQuantiles(quantiles.names(), quantiles.outputs());
    for (double threshold : thresholds) {
      export.addExceedance(
          exceedance("exceed" + Text.plain(threshold), threshold).names().get(0), threshold);
    }
    if (coverages.length > 0) {
      export.addIntervals(intervals(coverages).names(), brackets(fit, coverages));
    }
    return export.from(table);
  }

  /** Without any coverages, those for which the fit is calibrated. */
  static List<Bracket> brackets(Fit fit, double[] coverages) {
    return Arrays.stream(
            Conformal.checked(coverages.length == 0 ? fit.calibration().coverages() : coverages))
        .mapToObj(coverage -> fit.calibration().bracket(fit.grid(), coverage))
        .toList();
  }

  /**
   * The rows with more columns. Rows in this process are read once, and stay here unless the model
   * is by group.
   */
  Source score(Source rows, List<Columns> wanted, Progress progress) {
    List<Columns> merged = new ArrayList<>();
    for (Columns next : wanted) {
      int last = merged.size() - 1;
      if (last >= 0 && merged.get(last).outputs().rearrange() == next.outputs().rearrange()) {
        merged.set(last, merged.get(last).and(next));
      } else {
        merged.add(next);
      }
    }
    if (rows instanceof LocalSource here && !forecaster.shuffles()) {
      LocalSource scored =
          here.held(
              here.schema().size()
                  + merged.stream().mapToInt(columns -> columns.names().size()).sum());
      check(scored, progress);
      for (Columns columns : merged) {
        scored = append(scored, columns);
      }
      return scored;
    }
    Dataset<Row> scored = rows.dataset();
    check(Source.of(scored), progress);
    for (Columns columns : merged) {
      scored = appendInBlocks(scored, columns);
    }
    return Source.of(scored);
  }

  private Dataset<Row> appendInBlocks(Dataset<Row> rows, Columns columns) {
    if (forecaster.shuffles()) {
      return append(rows, columns);
    }
    Forecaster.Reading reading = forecaster.read(Source.of(rows), columns.outputs());
    return BlockScoring.append(
            rows,
            reading.inputs(),
            reading.forecast(),
            columns,
            invalid.equals("error"),
            Forecaster.spareName(rows.schema()))
        .map(this::skipping)
        .orElseGet(() -> append(rows, columns));
  }

  /** Where the rule is to skip them, without the rows whose last column is null. */
  private Dataset<Row> skipping(Dataset<Row> scored) {
    return invalid.equals("skip")
        ? scored.filter(Input.reference(scored.columns()[scored.columns().length - 1]).isNotNull())
        : scored;
  }

  private LocalSource append(LocalSource rows, Columns columns) {
    StructType schema = rows.schema();
    for (String name : columns.names()) {
      Predictions.checkUnused(schema, name);
      schema = schema.add(name, DataTypes.DoubleType);
    }
    Forecaster.Reading reading = forecaster.read(rows, columns.outputs());
    return rows.map(
        schema,
        batch -> {
          double[][] quantiles =
              reading.forecast().quantiles(rows.frame(0, batch, reading.inputs()));
          Batch scored = batch.beside(columns.of(quantiles));
          return invalid.equals("skip")
              ? scored.select(
                  IntStream.range(0, batch.rows())
                      .filter(row -> quantiles[row].length > 0)
                      .toArray())
              : scored;
        },
        dataset -> append(dataset, columns));
  }

  Dataset<Row> append(Dataset<?> dataset, Columns columns) {
    List<String> names = columns.names();
    Conversion<double[], double[]> values = columns.values();
    names.forEach(name -> Predictions.checkUnused(dataset.schema(), name));
    // A column of its own makes sure that a row is scored once, not once for each name.
    String all = Forecaster.spareName(dataset.schema());
    Dataset<Row> scored =
        append(
            dataset,
            columns.outputs(),
            List.of(new Forecaster.Output(all, values::apply, ARRAY, Metadata.empty())));
    return Forecaster.with(
            scored,
            IntStream.range(0, names.size())
                .mapToObj(
                    k ->
                        functions
                            .nanvl(functions.col(all).getItem(k), functions.lit(null))
                            .as(names.get(k))))
        .drop(all);
  }

  List<String> warnings(Source rows) {
    Progress progress = Progress.silent();
    check(rows, progress);
    return progress.messages();
  }

  private void check(Source rows, Progress progress) {
    Forecaster.Reading reading =
        forecaster.read(rows, Outputs.quantiles(new double[] {fit.taus()[0]}, false));
    reading.inputs().stream()
        .filter(Input::countsUnits)
        .forEach(
            input ->
                progress.warn(
                    Warning.Kind.DOUBTFUL_TYPE,
                    "the model was saved before version 0.3.0, and takes the durations in column %s"
                        + " as counts of the file's unit. Check that its own data had the same, or"
                        + " fit again.",
                    Text.quote(input.field().name())));
    Scoring.check(
        reading.rows().once(reading.inputs(), model.getAggregationDepth()),
        reading.forecast(),
        invalid.equals("error"),
        progress);
  }

  private Dataset<Row> append(Dataset<?> dataset, Outputs asked, List<Forecaster.Output> outputs) {
    Dataset<Row> scored =
        forecaster.append(
            dataset, new GroupScoring.Request(asked, invalid.equals("error")), outputs);
    return outputs.isEmpty() ? scored : skipping(scored);
  }

  private Metadata metadata() {
    return new MetadataBuilder()
        .putDoubleArray(LEVELS, fit.taus())
        .putString(
            RESPONSE,
            (scale == null ? spec.formula().response() : new Expression.Name(scale.column()))
                .text())
        .build();
  }
}
