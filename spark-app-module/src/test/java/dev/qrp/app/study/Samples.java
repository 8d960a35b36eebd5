package dev.qrp.app.study;

import dev.qrp.app.simulate.Simulation;
import dev.qrp.data.Cells;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.ml.Parameters;
import dev.qrp.ml.QuantilePredictor;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.service.FitRequest;
import dev.qrp.source.Batch;
import dev.qrp.source.LocalSource;
import dev.qrp.source.Source;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Simulated rows in memory, for the real estimator without Spark. */
final class Samples {
  private Samples() {}

  static Frame frame(Simulation simulation, double[][] rows) {
    List<String> names = simulation.columns();
    double[][] columns = Arithmetic.transpose(rows);
    return frame(
        rows.length,
        IntStream.range(0, names.size())
            .boxed()
            .collect(Collectors.toMap(names::get, j -> Cells.numbers(columns[j]))));
  }

  static Table draw(Simulation simulation, int rows) {
    return new LocalTable(
        List.of(
            IntStream.iterate(0, from -> from < rows, from -> from + Frame.ROWS)
                .mapToObj(
                    from ->
                        frame(
                                simulation,
                                IntStream.range(from, Math.min(rows, from + Frame.ROWS))
                                    .mapToObj(simulation::row)
                                    .toArray(double[][]::new))
                            .withId(from))
                .toList()));
  }

  static ModelSpec spec(Simulation simulation, String formula) {
    return new ModelSpec(
        Formula.parse(formula, List.of()),
        simulation.columns().stream().collect(Collectors.toMap(name -> name, name -> Kind.NUMBER)),
        "",
        simulation.shape() == Simulation.Shape.CLUSTERED ? "cluster" : "");
  }

  /** The column "cluster", if there is one, is also the clusters. */
  static Frame frame(int rows, Map<String, Cells> columns) {
    Map<Field, Cells> fields = new HashMap<>();
    columns.forEach((name, cells) -> fields.put(Field.variable(name), cells));
    if (columns.containsKey("cluster")) {
      fields.put(Field.cluster("cluster"), columns.get("cluster"));
    }
    return new Frame(0, rows, fields);
  }

  static Source source(Map<String, double[]> columns) {
    StructType schema =
        new StructType(
            columns.keySet().stream()
                .map(name -> DataTypes.createStructField(name, DataTypes.DoubleType, true))
                .toArray(StructField[]::new));
    Batch all = new Batch(columns.values().iterator().next().length, columns.values().toArray());
    return LocalSource.of(schema, List.of(consumer -> consumer.accept(all)), SparkSession::active);
  }

  static QuantileRegressionModel fit(Map<String, double[]> columns, QuantileRegression estimator) {
    return (QuantileRegressionModel)
        QuantilePredictor.of(
            new FitRequest(List.of(Parameters.settings(estimator)), false)
                .run(source(columns), stage -> {}, (model, table) -> model)
                .get(0));
  }
}
