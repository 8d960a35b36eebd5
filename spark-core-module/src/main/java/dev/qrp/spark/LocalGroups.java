package dev.qrp.spark;

import dev.qrp.data.Conversion;
import dev.qrp.data.Frame;
import dev.qrp.data.LocalTable;
import dev.qrp.estimators.GroupFit;
import dev.qrp.estimators.GroupTally;
import dev.qrp.format.PackedFit;
import dev.qrp.model.Fit;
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

  /** The values are those of the group's columns. */
  private record Group(List<@Nullable Object> values, GroupFit fit) {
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
      GroupKeys keys, StructType columns, List<Group> groups, Supplier<SparkSession> spark) {
    this.keys = keys;
    this.columns = columns;
    this.groups = groups;
    this.spark = spark;
  }

  /** Nothing if the fits would take too much memory. */
  static Optional<GroupFitting.Fitted> fit(
      LocalSource source, GroupKeys keys, List<Input> inputs, GroupFitting.Recipe recipe) {
    int[] places = keys.columns().stream().mapToInt(source.schema()::fieldIndex).toArray();
    SortedRows rows = SortedRows.of(source, places, inputs);
    IntFunction<Group> fitting =
        group -> {
          Frame own = rows.frame(group);
          List<@Nullable Object> values = rows.values().get(group);
          return new Group(
              values,
              recipe.inMemory(
                  keys.key(values),
                  own.rows(),
                  LocalTable.of(
                      own,
                      own.rows() < LARGE_ROWS ? 1 : Runtime.getRuntime().availableProcessors())));
        };
    int count = rows.values().size();
    int tried = Math.min(count, TRIAL_GROUPS);
    List<Group> groups =
        new ArrayList<>(IntStream.range(0, tried).parallel().mapToObj(fitting).toList());
    if (groups.stream()
                .mapToDouble(group -> group.fit.fit.length + group.fit.covariance.length)
                .average()
                .orElse(0)
            * (count - tried)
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
        new GroupFitting.Fitted(
            new LocalGroups(keys, columns, groups, () -> source.dataset().sparkSession()), tally));
  }

  @Override
  public GroupKeys keys() {
    return keys;
  }

  /** The table of a saved model. */
  public LocalSource stored() {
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
        fit ->
            List.of(RowFactory.create(Arrays.copyOfRange(GroupTable.cells(fit).toArray(), 1, 4))));
  }

  @Override
  public Source answers(StructType schema, Conversion<Fit, List<Row>> question) {
    return keyed(
        schema,
        fit ->
            fit.isFitted()
                ? question.apply(new PackedFit(fit.fit, fit.covariance).unpack())
                : List.of());
  }

  @Override
  public Iterator<Map.Entry<String, Fit>> sample(double share) {
    return groups.stream()
        .map(Group::fit)
        .filter(fit -> fit.isFitted() && GroupTable.isSampled(fit.key, share))
        .map(fit -> GroupTable.named(fit.key, fit.fit))
        .iterator();
  }

  private LocalSource keyed(StructType schema, Function<GroupFit, List<Row>> rows) {
    return table(
        new StructType(
            Stream.concat(Stream.of(columns.fields()), Stream.of(schema.fields()))
                .toArray(StructField[]::new)),
        group -> rows.apply(group.fit).stream().map(group::before));
  }

  private LocalSource table(
      StructType schema, Function<Group, Stream<List<@Nullable Object>>> rows) {
    return LocalSource.of(
        schema,
        IntStream.iterate(0, from -> from < groups.size(), from -> from + PIECE_GROUPS)
            .<Consumer<Consumer<Batch>>>mapToObj(
                from ->
                    consumer -> {
                      List<List<@Nullable Object>> cells =
                          groups
                              .subList(from, Math.min(groups.size(), from + PIECE_GROUPS))
                              .stream()
                              .flatMap(rows)
                              .toList();
                      consumer.accept(
                          new Batch(
                              cells.size(),
                              IntStream.range(0, schema.size())
                                  .mapToObj(j -> cells.stream().map(row -> row.get(j)).toArray())
                                  .toArray()));
                    })
            .toList(),
        spark);
  }
}
