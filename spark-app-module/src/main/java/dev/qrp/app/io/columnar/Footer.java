package dev.qrp.app.io.columnar;

import dev.qrp.app.io.DataFile;
import dev.qrp.app.io.ReadOptions;
import dev.qrp.app.io.Roles;
import dev.qrp.app.io.text.Typing;
import dev.qrp.common.Limits;
import dev.qrp.common.Text;
import dev.qrp.data.Frame;
import dev.qrp.source.Needs;
import dev.qrp.spark.ColumnNotes;
import dev.qrp.spark.Input;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;

/**
 * What the files of one schema share.
 *
 * @param declared Spark's own account of the columns, if it wrote them
 */
record Footer(
    MessageType stored,
    String declared,
    ArrowNotes notes,
    Set<String> unknown,
    Set<String> beyondSpark,
    boolean needsSpark) {
  static Footer of(ParquetFile file) {
    return new Footer(
        file.schema(),
        file.note("org.apache.spark.sql.parquet.row.metadata"),
        ArrowNotes.of(file),
        new TreeSet<>(file.unknown()),
        file.beyondSpark(),
        file.needsSpark());
  }

  List<String> columns() {
    return stored.getFields().stream().map(Type::getName).toList();
  }

  /** How qrp's own reader takes a column; empty if it cannot. */
  Optional<ParquetType> typeOf(String name, Roles roles) {
    Roles.Role role = roles.of(name);
    Double perSecond = notes.perSecond().get(name);
    return unknown.contains(name)
        ? Optional.empty()
        : perSecond != null && role.isUsed()
            ? Optional.of(ParquetType.seconds(perSecond))
            : ParquetType.of(
                stored.getType(name),
                role.isUsed(),
                role == Roles.Role.CARRIED && roles.needs().others() == Needs.Others.AS_TEXT);
  }

  StructField field(String name, ParquetType type) {
    Double perSecond = notes.perSecond().get(name);
    return perSecond == null || !type.own()
        ? DataTypes.createStructField(name, type.type(), true)
        : DataTypes.createStructField(
            name,
            type.type(),
            true,
            new MetadataBuilder().putDouble(Input.PER_SECOND, perSecond).build());
  }

  /**
   * The categories or the zone of each column that a fit uses and that states them. Other texts are
   * checked.
   */
  Map<String, Metadata> notes(
      List<DataFile> files, Roles roles, ReadOptions options, Configuration hadoop) {
    Map<String, Metadata> found = new HashMap<>();
    for (String name : roles.needs().formulas().isEmpty() ? List.<String>of() : columns()) {
      Optional<ParquetType> type = roles.of(name).isUsed() ? typeOf(name, roles) : Optional.empty();
      if (type.isPresent()
          && type.get().type() instanceof StringType
          && roles.isTerm(name)
          && !needsSpark
          && !notes.categorical().containsKey(name)
          && options.kindOf(name).isEmpty()) {
        Typing.checkCategories(
            name, firstTexts(ParquetFile.of(files.get(0), hadoop), name, type.get(), hadoop));
      } else if (type.isPresent() && notes.zones().containsKey(name)) {
        found.put(name, ColumnNotes.ofZone(notes.zones().get(name)));
      } else if (type.isPresent()
          && !needsSpark
          && notes.categorical().containsKey(name)
          && (type.get().type() instanceof StringType
              || (type.get().type() instanceof NumericType && !roles.needsNumbers(name)))) {
        List<String> categories = categories(files, name, type.get(), hadoop);
        if (!categories.isEmpty()) {
          found.put(name, ColumnNotes.ofCategories(categories, notes.categorical().get(name)));
        }
      }
    }
    return found;
  }

  private static List<String> firstTexts(
      ParquetFile file, String name, ParquetType type, Configuration hadoop) {
    if (file.footer().row_groups.isEmpty() || file.footer().row_groups.get(0).num_rows == 0) {
      return List.of();
    }
    try (ParquetColumn column = new ParquetColumn(file, 0, name, type, hadoop)) {
      return Stream.of(
              (Object[])
                  column.next(
                      (int) Math.min(Frame.ROWS, file.footer().row_groups.get(0).num_rows), false))
          .filter(Objects::nonNull)
          .map(Object::toString)
          .toList();
    }
  }

  /**
   * Texts in the order of their dictionaries. Numbers by value, since Arrow keeps no order of them.
   */
  private static List<String> categories(
      List<DataFile> files, String name, ParquetType type, Configuration hadoop) {
    Set<Object> found = type.type() instanceof StringType ? new LinkedHashSet<>() : new TreeSet<>();
    for (DataFile each : files) {
      ParquetFile file = ParquetFile.of(each, hadoop);
      for (int group = 0; group < file.footer().row_groups.size(); group++) {
        if (file.footer().row_groups.get(group).num_rows > 0) {
          try (ParquetColumn column = new ParquetColumn(file, group, name, type, hadoop)) {
            List<Object> listed = column.dictionary();
            found.addAll(listed);
            // A writer gives a dictionary up when it grows large, and the other values follow
            // plainly.
            for (long left =
                    file.isAllCoded(group, name) ? 0 : file.footer().row_groups.get(group).num_rows;
                left > 0 && found.size() <= Limits.WIDE_COLUMNS;
                left -= Frame.ROWS) {
              Stream.of((Object[]) column.next((int) Math.min(left, Frame.ROWS), false))
                  .filter(Objects::nonNull)
                  .forEach(found::add);
            }
            if ((listed.isEmpty() && type.type() instanceof StringType)
                || found.size() > Limits.WIDE_COLUMNS) {
              return List.of();
            }
          }
        }
      }
    }
    return found.stream().map(Text::cell).toList();
  }
}
