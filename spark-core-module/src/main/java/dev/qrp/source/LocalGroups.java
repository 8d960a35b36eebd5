package dev.qrp.source;

import dev.qrp.data.Frame;
import dev.qrp.data.LocalTable;
import dev.qrp.estimators.GroupFit;
import dev.qrp.estimators.GroupTally;
import dev.qrp.model.Fit;
import dev.qrp.questions.Question;
import dev.qrp.spark.GroupFitting;
import dev.qrp.spark.GroupKeys;
import dev.qrp.spark.GroupTable;
import dev.qrp.storage.Location;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Fits by group that were made in this process, with the results that Spark would give. */
public final class LocalGroups implements GroupFits {
  /** So many fits show whether all will have room. */
  private static final int TRIAL_GROUPS = 32;

  private static final int PIECE_GROUPS = 256;
  private static final int LARGE_ROWS = 1 << 18;

  private final GroupKeys keys;
  private final StructType columns;
  private final List<Group> groups;
  private final Supplier<SparkSession> spark;

  private final Optional<Question> foreseen;

  /** The values are those of the group's columns, and the answer is to the foreseen question. */
  private record Group(List<@Nullable Object> values, GroupFit fit, Optional<Batch> answer) {
    double bytes() {
      return fit.fit.length
          + fit.covariance.length
          + fit.effects.length
          + answer.map(batch -> 8.0 * batch.rows() * batch.columns().length).orElse(0.0);
    }

    List<@Nullable Object> before(Row row) {
      List<@Nullable Object> cells = new ArrayList<>(values.size() + row.length());
      cells.addAll(values);
      for (int j = 0; j < row.length(); j++) {
        cells.add(row.get(j));
      }
      return cells;
    }
  }

  private LocalGroups(
      GroupKeys keys,
      StructType columns,
      List<Group> groups,
      Supplier<SparkSession> spark,
      Optional<Question> foreseen) {
    this.foreseen = foreseen;
    this.keys = keys;
    this.columns = columns;
    this.groups = groups;
    this.spark = spark;
  }

  /** Nothing if the fits would take too much memory. */
  static Optional<Made> fit(
      LocalSource source, GroupFitting.Plan plan, Optional<Question> foreseen) {
    GroupKeys keys = plan.keys();
    int[] places = keys.columns().stream().mapToInt(source.schema()::fieldIndex).toArray();
    SortedRows rows = SortedRows.of(source, places, plan.inputs());
    IntFunction<Group> fitting =
        group -> {
          Frame own = rows.frame(group);
          List<@Nullable Object> values = rows.values().get(group);
          Map.Entry<GroupFit, Optional<Fit>> made =
              plan.recipe()
                  .inMemory(
                      keys.key(values),
                      own.rows(),
                      LocalTable.of(
                          own,
                          own.rows() < LARGE_ROWS
                              ? 1
                              : Runtime.getRuntime().availableProcessors()));
          return new Group(
              values,
              made.getKey(),
              made.getValue()
                  .flatMap(
                      fit ->
                          foreseen.map(
                              asked -> Batch.of(asked.schema(), asked.rows().apply(fit)))));
        };
    int count = rows.values().size();
    int tried = Math.min(count, TRIAL_GROUPS);
    List<Group> groups =
        new ArrayList<>(IntStream.range(0, tried).parallel().mapToObj(fitting).toList());
    if (groups.stream().mapToDouble(Group::bytes).average().orElse(0) * (count - tried)
        > Runtime.getRuntime().maxMemory() / 4.0) {
      return Optional.empty();
    }
    groups.addAll(IntStream.range(tried, count).parallel().mapToObj(fitting).toList());
    GroupTally tally = new GroupTally();
    groups.forEach(group -> tally.add(group.fit));
    StructType columns =
        new StructType(
            IntStream.range(0, places.length)
                .mapToObj(
                    j ->
                        DataTypes.createStructField(
                            keys.columns().get(j),
                            source.schema().apply(places[j]).dataType(),
                            true))
                .toArray(StructField[]::new));
    return Optional.of(
        new Made(
            new LocalGroups(keys, columns, groups, () -> source.dataset().sparkSession(), foreseen),
            tally));
  }

  @Override
  public void write(Location folder, TableWriter writer) throws IOException {
    writer.write(stored(), folder);
  }

  private LocalSource stored() {
    return table(GroupTable.SCHEMA, group -> Stream.of(GroupTable.cells(group.fit)));
  }

  @Override
  public GroupTable onSpark() {
    return new GroupTable(keys, stored().dataset());
  }

  @Override
  public Source listing() {
    return keyed(
        new StructType(Arrays.copyOfRange(GroupTable.SCHEMA.fields(), 1, 4)),
        group ->
            Stream.of(
                RowFactory.create(
                    Arrays.copyOfRange(GroupTable.cells(group.fit).toArray(), 1, 4))));
  }

  @Override
  public Source answers(Question question) {
    StructType schema = question.schema();
    if (foreseen.filter(question::equals).isPresent()) {
      return keyed(
          schema,
          group ->
              group.answer.stream()
                  .flatMap(batch -> IntStream.range(0, batch.rows()).mapToObj(batch::row)));
    }
    return keyed(
        schema,
        group ->
            group.fit.isFitted()
                ? question.rows().apply(group.fit.unpack()).stream()
                : Stream.empty());
  }

  @Override
  public Iterator<Map.Entry<String, Fit>> sample(double share) {
    return groups.stream()
        .map(Group::fit)
        .filter(fit -> fit.isFitted() && GroupTable.isSampled(fit.key, share))
        .map(fit -> GroupTable.named(fit.key, fit.fit))
        .iterator();
  }

  private LocalSource keyed(StructType schema, Function<Group, Stream<Row>> rows) {
    return table(
        new StructType(
            Stream.concat(Stream.of(columns.fields()), Stream.of(schema.fields()))
                .toArray(StructField[]::new)),
        group -> rows.apply(group).map(group::before));
  }

  private LocalSource table(
      StructType schema, Function<Group, Stream<List<@Nullable Object>>> rows) {
    return LocalSource.of(
        schema,
        IntStream.iterate(0, from -> from < groups.size(), from -> from + PIECE_GROUPS)
            .<Consumer<Consumer<Batch>>>mapToObj(
                from ->
                    consumer ->
                        consumer.accept(
                            Batch.of(
                                schema,
                                groups
                                    .subList(from, Math.min(groups.size(), from + PIECE_GROUPS))
                                    .stream()
                                    .flatMap(rows)
                                    .map(cells -> RowFactory.create(cells.toArray()))
                                    .toList())))
            .toList(),
        spark);
  }
}
