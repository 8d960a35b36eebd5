package dev.qrp.spark;

import dev.qrp.common.InputException;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.format.PackedFit;
import dev.qrp.formula.ModelSpec;
import dev.qrp.inference.RowLimits;
import dev.qrp.model.Fit;
import dev.qrp.model.Forecast;
import dev.qrp.model.GivenForecast;
import dev.qrp.model.Outputs;
import dev.qrp.model.Predictor;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.iterators.PeekingIterator;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Scores each row by its own group's fit. One shuffle puts each fit just before its group's rows,
 * so a fit is sent once and read once.
 */
public final class GroupScoring {
  public static final String QUANTILES = "quantiles";

  private static final StructType FORECAST =
      new StructType()
          .add(QUANTILES, SQLDataTypes.VectorType())
          .add("problem", DataTypes.StringType)
          .add("beyond", DataTypes.DoubleType)
          .add("size", DataTypes.DoubleType);

  /** The places of the columns that are shuffled. */
  private static final int KEY = 0;

  private static final int FIT = 2;
  private static final int PROBLEM = 3;
  private static final int EFFECTS = 4;
  private static final int COVARIANCE = 5;
  private static final int INPUTS = 6;
  private static final int ROW = 7;
  private static final int LIKENESS = 8;

  private GroupScoring() {}

  /** How each group's fit is asked. */
  public record Request(Outputs outputs, boolean refuseInvalid) implements Serializable {}

  /** The rows, in no order, with their forecasts in columns whose names have a prefix. */
  public static Dataset<Row> attach(
      Dataset<?> dataset, GroupTable groups, ModelSpec spec, Request request, String prefix) {
    SparkTable.checkWhole(dataset);
    List<Input> inputs = Binding.inputs(dataset.schema(), spec, request.outputs);
    GroupKeys keys = groups.keys();
    StructField[] own = dataset.schema().fields();
    // By place, since a join may leave two columns with one name.
    Dataset<Row> rows =
        dataset
            .select(
                Stream.of(keys.key(dataset.schema()), Layout.struct(inputs), functions.col("*"))
                    .toArray(Column[]::new))
            .toDF(
                IntStream.range(-2, own.length)
                    .mapToObj(j -> j == -2 ? GroupTable.KEY : j == -1 ? "inputs" : "c" + j)
                    .toArray(String[]::new))
            .select(
                functions.col(GroupTable.KEY),
                functions.lit(true).as("data"),
                functions.col("inputs"),
                functions
                    .struct(
                        IntStream.range(0, own.length)
                            .mapToObj(
                                j ->
                                    Verbatim.packed(functions.col("c" + j), own[j].dataType())
                                        .as("c" + j))
                            .toArray(Column[]::new))
                    .as("row"));
    Dataset<Row> both =
        groups
            .rows()
            .select(
                functions.col(GroupTable.KEY),
                functions.lit(false).as("data"),
                functions.col(GroupTable.FIT),
                functions.col(GroupTable.PROBLEM),
                functions.col(GroupTable.EFFECTS),
                (request.outputs.confidence() > 0
                        ? functions.col(GroupTable.COVARIANCE)
                        : functions.lit(new byte[0]))
                    .as(GroupTable.COVARIANCE))
            .unionByName(rows, true)
            .withColumn("likeness", keys.likeness(functions.col(GroupTable.KEY), true));
    Layout layout = Layout.of(inputs);
    MapPartitionsFunction<Row, Row> scoring = sorted -> new Scoring(sorted, layout, keys, request);
    Dataset<Row> scored =
        both.repartition(functions.col("likeness"))
            .sortWithinPartitions("likeness", "data", GroupTable.KEY)
            .mapPartitions(
                scoring,
                Encoders.row(
                    new StructType()
                        .add("row", rows.schema().apply("row").dataType(), false)
                        .add("forecast", FORECAST)));
    return scored.select(
        Stream.concat(
                IntStream.range(0, own.length)
                    .mapToObj(
                        j ->
                            Verbatim.unpacked(functions.col("row.c" + j), own[j].dataType())
                                .as(own[j].name(), own[j].metadata())),
                Arrays.stream(FORECAST.fieldNames())
                    .map(name -> functions.col("forecast." + name).as(prefix + name)))
            .toArray(Column[]::new));
  }

  /** What a {@link GivenForecast} reads from the rows that {@link #attach} gave. */
  public static List<Input> inputs(StructType schema, String prefix) {
    BiFunction<Field, String, Input> input =
        (key, name) -> {
          StructField field = schema.apply(prefix + name);
          return new Input(key, field, Input.kindOf(field));
        };
    return List.of(
        input.apply(GivenForecast.QUANTILES, QUANTILES),
        input.apply(GivenForecast.PROBLEM, "problem"),
        input.apply(GivenForecast.BEYOND_KNOTS, "beyond"),
        input.apply(GivenForecast.SIZE_OF_TERMS, "size"));
  }

  /** The names of the columns that {@link #attach} adds. */
  public static String[] added(String prefix) {
    return Arrays.stream(FORECAST.fieldNames()).map(prefix::concat).toArray(String[]::new);
  }

  private static final class Scoring implements Iterator<Row> {
    private final PeekingIterator<Row> sorted;
    private final Layout layout;
    private final GroupKeys keys;
    private final Request request;
    private final Deque<Row> ready = new ArrayDeque<>();

    /** The rows of the last fits, whose keys are alike. */
    private final List<Row> alike = new ArrayList<>();

    /** The last fit that some row has needed, and its predictor. */
    private @Nullable Row group;

    private @Nullable Predictor predictor;

    Scoring(Iterator<Row> sorted, Layout layout, GroupKeys keys, Request request) {
      this.sorted = new PeekingIterator<>(sorted);
      this.layout = layout;
      this.keys = keys;
      this.request = request;
    }

    @Override
    public boolean hasNext() {
      while (ready.isEmpty() && sorted.hasNext()) {
        if (sorted.peek().isNullAt(ROW)) {
          Row next = sorted.next();
          alike.removeIf(other -> !other.get(LIKENESS).equals(next.get(LIKENESS)));
          alike.add(next);
        } else {
          scoreSome(sorted.peek().getString(KEY));
        }
      }
      return !ready.isEmpty();
    }

    @Override
    public Row next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      return ready.remove();
    }

    private void scoreSome(String key) {
      List<Row> rows = new ArrayList<>();
      while (rows.size() < Frame.ROWS
          && sorted.hasNext()
          && sorted.peek().getString(KEY).equals(key)) {
        rows.add(sorted.next());
      }
      alike.removeIf(other -> !other.get(LIKENESS).equals(rows.get(0).get(LIKENESS)));
      Row own = GroupTable.chosen(alike, key).orElse(null);
      if (own == null || !own.isNullAt(PROBLEM)) {
        String problem =
            own == null
                ? "the model has no group with " + keys.describe(key)
                : GroupTable.unfitted(keys, key, own.getString(PROBLEM));
        rows.forEach(row -> refuse(row, problem));
        return;
      } else if (predictor == null || group == null || !group.get(KEY).equals(own.get(KEY))) {
        group = own;
        Fit fit = new PackedFit(own.getAs(FIT), own.getAs(COVARIANCE), own.getAs(EFFECTS)).unpack();
        predictor = RowLimits.added(fit, Predictor.ofGroup(fit, request.outputs));
      }
      score(rows, predictor, key);
    }

    private void score(List<Row> rows, Forecast forecast, String key) {
      Frame frame = layout.frame(rows.stream().map(row -> row.getStruct(INPUTS)).toList());
      double[][] quantiles = forecast.quantiles(frame);
      double[] sizes = forecast.sizesOfTerms(frame);
      BitSet beyond = forecast.beyondKnots(frame);
      for (int i = 0; i < quantiles.length; i++) {
        if (quantiles[i].length == 0) {
          refuse(
              rows.get(i),
              "in the group with " + keys.describe(key) + ", " + forecast.problem(frame, i));
        } else {
          add(
              rows.get(i),
              RowFactory.create(
                  Vectors.dense(quantiles[i]), null, beyond.get(i) ? 1.0 : 0.0, sizes[i]));
        }
      }
    }

    private void refuse(Row row, String problem) {
      if (request.refuseInvalid) {
        throw InputException.of("a row cannot be predicted: %s.", problem);
      }
      add(row, RowFactory.create(null, problem, 0.0, 0.0));
    }

    private void add(Row row, Row forecast) {
      ready.add(RowFactory.create(row.get(ROW), forecast));
    }
  }
}
