package dev.qrp.service;

import dev.qrp.assessment.Scoring;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Conversion;
import dev.qrp.model.Columns;
import dev.qrp.model.Outputs;
import dev.qrp.options.Options;
import dev.qrp.source.Source;
import dev.qrp.spark.GroupScoring;
import dev.qrp.spark.Input;
import dev.qrp.spark.NewColumns;
import dev.qrp.spark.Predictions;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Adds columns to rows, a block or a row at a time. */
record Scorer(Model model) {
  private static final DataType ARRAY = DataTypes.createArrayType(DataTypes.DoubleType, false);

  String invalid() {
    return Options.INVALID.checked(model.settings().get(Options.INVALID));
  }

  Source inBlocks(Source given, Columns columns, Progress progress) {
    Source rows =
        model.shuffles()
            ? Source.of(given.dataset())
            : given.held(columns.names().size() + columns.vectorSize());
    check(rows, progress);
    if (columns.names().isEmpty()) {
      return rows;
    } else if (model.shuffles()) {
      return Source.of(byRow(rows.dataset(), columns));
    }
    Model.Reading reading = model.read(rows, columns.outputs());
    return rows.scored(
        new NewColumns(
            reading.inputs(), reading.forecast(), columns, invalid(), ModelColumns.ofVector(model)),
        dataset -> byRow(dataset, columns));
  }

  Dataset<Row> byRow(Dataset<Row> rows, Columns columns) {
    StructType schema = NewColumns.schema(rows.schema(), columns, ModelColumns.ofVector(model));
    List<String> names = columns.names();
    Conversion<double[], double[]> values = columns.values();
    // A column of its own makes sure that a row is scored once, not once for each name.
    String all = NewColumns.spareName(rows.schema());
    StructField[] added = Arrays.copyOfRange(schema.fields(), rows.schema().size(), schema.size());
    boolean hasVector = columns.vectorSize() > 0;
    Model.Output output =
        hasVector
            ? new Model.Output(
                DataTypes.createStructField(all, new StructType(added), true),
                quantiles -> withVector(values.apply(quantiles), names.size() - 1))
            : new Model.Output(DataTypes.createStructField(all, ARRAY, true), values::apply);
    return Predictions.with(
            append(rows, columns, List.of(output)),
            IntStream.range(0, names.size())
                .mapToObj(
                    k ->
                        hasVector
                            ? functions
                                .col(all)
                                .getField(names.get(k))
                                .as(names.get(k), added[k].metadata())
                            : functions
                                .nanvl(functions.col(all).getItem(k), functions.lit(null))
                                .as(names.get(k))))
        .drop(all);
  }

  /** So many values by themselves, and then a vector of the others. */
  private static Row withVector(double[] values, int first) {
    Object[] cells = new Object[first + 1];
    Arrays.setAll(
        cells,
        j ->
            j < first
                ? values[j]
                : Vectors.dense(Arrays.copyOfRange(values, first, values.length)));
    return RowFactory.create(cells);
  }

  private Dataset<Row> append(Dataset<Row> rows, Columns columns, List<Model.Output> outputs) {
    return NewColumns.skipping(
        model.append(
            rows, new GroupScoring.Request(columns.outputs(), invalid().equals("error")), outputs),
        invalid());
  }

  void check(Source rows, Progress progress) {
    Model.Reading reading =
        model.read(rows, Outputs.quantiles(new double[] {model.levels()[0]}, false));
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
        reading.rows().once(reading.inputs(), model.depth()),
        reading.forecast(),
        invalid().equals("error"),
        progress);
  }
}
