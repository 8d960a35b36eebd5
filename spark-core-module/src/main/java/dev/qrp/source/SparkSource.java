package dev.qrp.source;

import static java.util.Objects.requireNonNull;

import dev.qrp.common.Progress;
import dev.qrp.data.Table;
import dev.qrp.estimators.Fitted;
import dev.qrp.formula.Computation;
import dev.qrp.spark.BlockScoring;
import dev.qrp.spark.Caching;
import dev.qrp.spark.ColumnNotes;
import dev.qrp.spark.EffectTable;
import dev.qrp.spark.GroupFitting;
import dev.qrp.spark.Identifiers;
import dev.qrp.spark.Input;
import dev.qrp.spark.Layout;
import dev.qrp.spark.NewColumns;
import dev.qrp.spark.SparkTable;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructType;

/** The rows of a Dataset. */
record SparkSource(Dataset<?> rows) implements Source {
  private static final long LONGEST_RUN = 4096;
  private static final long PARTITION_CELLS = 12_000_000;

  @Override
  public StructType schema() {
    return rows.schema();
  }

  @Override
  public Dataset<Row> dataset() {
    return rows.toDF();
  }

  @Override
  public List<Row> collect() {
    return dataset().collectAsList();
  }

  @Override
  public List<Batch> batches() {
    return List.of(Batch.of(schema(), collect()));
  }

  @Override
  public void writeWith(Writer writer) throws IOException {
    writer.write(dataset());
  }

  @Override
  public Source held(int added) {
    return this;
  }

  @Override
  public Source scored(NewColumns added, UnaryOperator<Dataset<Row>> byRow) {
    return Source.of(BlockScoring.append(dataset(), added).orElseGet(() -> byRow.apply(dataset())));
  }

  @Override
  public EffectTable.Kept keep(Fitted fitted) {
    return EffectTable.keep(fitted, rows.sparkSession());
  }

  @Override
  public GroupFits.Made fitGroups(
      GroupFitting.Plan plan, Optional<GroupFits.Question> foreseen, Consumer<String> listener) {
    GroupFitting.Fitted fitted = GroupFitting.fit(rows, plan, listener);
    return new GroupFits.Made(GroupFits.of(fitted.table()), fitted.tally());
  }

  @Override
  public Table once(List<Input> inputs, int depth) {
    return SparkTable.of(rows, inputs, depth);
  }

  @Override
  public <R> R read(
      List<Input> inputs,
      int depth,
      Consumer<String> listener,
      BiFunction<Table, Progress, R> work) {
    return Caching.run(rows, inputs, depth, listener, work);
  }

  @Override
  public boolean holdsInexact(String name) {
    Column column = Input.reference(name);
    return !rows.isStreaming()
        && !rows.filter(
                column.geq(Identifiers.FIRST_INEXACT).or(column.leq(-Identifiers.FIRST_INEXACT)))
            .isEmpty();
  }

  @Override
  public Source asText(String column, boolean lowerCase) {
    Column text = Input.text(Input.reference(column), schema().apply(column).dataType());
    return Source.of(rows.withColumn(column, lowerCase ? functions.lower(text) : text));
  }

  @Override
  public Source noting(Map<String, Metadata> notes) {
    Dataset<Row> noted = dataset();
    for (String name : columns().stream().filter(notes::containsKey).toList()) {
      noted =
          noted.withColumn(
              name,
              Input.reference(name)
                  .as(
                      name,
                      ColumnNotes.joined(
                          requireNonNull(notes.get(name)), schema().apply(name).metadata())));
    }
    return Source.of(noted);
  }

  /** Long runs of copies are cut and spread over the partitions before they are made. */
  @Override
  public Source repeated(String name, long total) {
    String first = NewColumns.spareName(schema());
    Column count = Input.reference(name).cast(DataTypes.LongType);
    int partitions =
        (int)
            Math.max(
                rows.sparkSession().sparkContext().defaultParallelism(),
                total * schema().size() / PARTITION_CELLS);
    return Source.of(
        rows.filter(count.gt(0))
            .withColumn(
                first,
                functions.explode(
                    functions.sequence(functions.lit(1L), count, functions.lit(LONGEST_RUN))))
            .repartition(partitions)
            .withColumn(
                first,
                functions.explode(
                    functions.sequence(
                        functions.col(first),
                        functions.least(count, functions.col(first).plus(LONGEST_RUN - 1)))))
            .drop(first));
  }

  @Override
  public Source withRoomFor(double rowBytes) {
    return this;
  }

  @Override
  public String zone() {
    return rows.sparkSession().conf().get("spark.sql.session.timeZone");
  }

  @Override
  public Source where(String column, List<String> texts) {
    return Source.of(rows.filter(Input.reference(column).isin(texts.toArray())));
  }

  @Override
  public Source where(Subset subset) {
    Layout layout = Layout.of(subset.inputs());
    Computation condition = subset.condition();
    UDF1<Row, Boolean> holds = row -> Subset.kept(condition, layout.frame(row)).length > 0;
    return Source.of(
        rows.filter(
            functions
                .udf(holds, DataTypes.BooleanType)
                .withName("qrp_subset")
                .apply(Layout.struct(subset.inputs()))));
  }

  @Override
  public boolean isEmpty() {
    return rows.isEmpty();
  }
}
