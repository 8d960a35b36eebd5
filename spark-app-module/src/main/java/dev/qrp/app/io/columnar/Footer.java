package dev.qrp.app.io.columnar;

import dev.qrp.app.io.DataFile;
import dev.qrp.app.io.Needs;
import dev.qrp.app.io.Roles;
import dev.qrp.common.Limits;
import dev.qrp.spark.Input;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MetadataBuilder;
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

  /** The order of the categories of each column that a fit uses and that lists them. */
  Map<String, List<String>> categories(List<DataFile> files, Roles roles, Configuration hadoop) {
    Map<String, List<String>> categories = new HashMap<>();
    for (String name : notes.categorical()) {
      Optional<ParquetType> type =
          columns().contains(name) ? typeOf(name, roles) : Optional.empty();
      if (!roles.needs().formulas().isEmpty()
          && roles.of(name).isUsed()
          && !needsSpark
          && type.isPresent()
          && type.get().type().equals(DataTypes.StringType)) {
        categories.put(name, categories(files, name, type.get(), hadoop));
      }
    }
    return categories;
  }

  /** None unless every row group has a dictionary, since the list must be complete. */
  private static List<String> categories(
      List<DataFile> files, String name, ParquetType type, Configuration hadoop) {
    Set<String> found = new LinkedHashSet<>();
    for (DataFile each : files) {
      ParquetFile file = ParquetFile.of(each, hadoop);
      for (int group = 0; group < file.footer().row_groups.size(); group++) {
        if (file.footer().row_groups.get(group).num_rows == 0) {
          continue;
        }
        try (ParquetColumn column = new ParquetColumn(file, group, name, type, hadoop)) {
          List<Object> listed = column.dictionary();
          listed.forEach(text -> found.add((String) text));
          if (listed.isEmpty() || found.size() > Limits.WIDE_COLUMNS) {
            return List.of();
          }
        }
      }
    }
    return List.copyOf(found);
  }
}
