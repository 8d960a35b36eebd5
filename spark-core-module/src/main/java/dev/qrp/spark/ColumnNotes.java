package dev.qrp.spark;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.data.Kind;
import dev.qrp.formula.Clock;
import dev.qrp.formula.Declarations;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** What a table's reader knows of a column and Spark's type cannot hold. It travels as metadata. */
public final class ColumnNotes {
  /** The zone of timestamps that are a clock's readings, and are held as if they were in UTC. */
  public static final String LOCAL = "local";

  /** The zone of timestamps that have offsets. */
  public static final String UNKNOWN = "unknown";

  private static final String CATEGORIES = "qrp.categories";
  private static final String ORDERED = "qrp.ordered";
  private static final String ENTRIES = "qrp.entries";
  private static final String ZONE = "qrp.zone";

  private ColumnNotes() {}

  /** The first is the baseline. Only ordered categories can be compared. */
  public static Metadata ofCategories(List<String> categories, boolean ordered) {
    MetadataBuilder notes =
        new MetadataBuilder().putStringArray(CATEGORIES, categories.toArray(String[]::new));
    return (ordered ? notes.putString(ORDERED, "true") : notes).build();
  }

  public static boolean listsCategories(Metadata notes) {
    return notes.contains(CATEGORIES);
  }

  public static Metadata ofZone(String zone) {
    return new MetadataBuilder().putString(ZONE, zone).build();
  }

  /** Of one column in two files: the categories of both, and otherwise what the first says. */
  public static Metadata joined(Metadata first, Metadata second) {
    MetadataBuilder both = new MetadataBuilder().withMetadata(second).withMetadata(first);
    if (first.contains(CATEGORIES) && second.contains(CATEGORIES)) {
      both.putStringArray(
          CATEGORIES,
          Stream.of(first, second)
              .flatMap(notes -> Stream.of(notes.getStringArray(CATEGORIES)))
              .distinct()
              .toArray(String[]::new));
    }
    return both.build();
  }

  public static StructType added(StructType schema, Map<String, Metadata> notes) {
    return new StructType(
        Stream.of(schema.fields())
            .map(
                field ->
                    DataTypes.createStructField(
                        field.name(),
                        field.dataType(),
                        field.nullable(),
                        joined(
                            notes.getOrDefault(field.name(), Metadata.empty()), field.metadata())))
            .toArray(StructField[]::new));
  }

  /** None if the column lists none. */
  static List<String> categories(StructField field) {
    return field.dataType() instanceof StringType && field.metadata().contains(CATEGORIES)
        ? List.of(field.metadata().getStringArray(CATEGORIES))
        : List.of();
  }

  /** The names of a vector's entries, if the column lists them. */
  static List<String> entries(StructField field) {
    return field.metadata().contains(ENTRIES)
        ? List.of(field.metadata().getStringArray(ENTRIES))
        : List.of();
  }

  /** Whether a date or a timestamp is a clock's reading, and not an instant. */
  static boolean isLocal(StructField field) {
    return !field.dataType().equals(DataTypes.TimestampType) || zone(field, "").equals(LOCAL);
  }

  private static String zone(StructField field, String otherwise) {
    return field.metadata().contains(ZONE) ? field.metadata().getString(ZONE) : otherwise;
  }

  /** The zone is the one given, or else the columns' own, or else the session's. */
  public static Declarations declarations(List<Input> variables, String given, String ofSession) {
    Map<String, List<String>> ranks = new HashMap<>();
    List<String> unzoned = new ArrayList<>();
    Set<Clock> clocks = new LinkedHashSet<>();
    for (Input input : variables) {
      StructField field = input.field();
      if (field.metadata().contains(ORDERED) && input.kind() == Kind.TEXT) {
        ranks.put(input.key().name(), categories(field));
      } else if (input.kind() == Kind.TIMESTAMP && !isLocal(field) && given.isEmpty()) {
        if (zone(field, ofSession).equals(UNKNOWN)) {
          unzoned.add(input.key().name());
        } else {
          clocks.add(Clock.of(zone(field, ofSession)));
        }
      }
    }
    if (clocks.size() > 1) {
      throw InputException.of(
          "the timestamps are in the zones %s, and a model has one. Name it with --zone, or"
              + " timeZone.",
          Text.list(clocks.stream().map(Clock::name).toList()));
    }
    return new Declarations(
        given.isEmpty() ? clocks.stream().findFirst().orElse(Clock.UTC) : Clock.of(given),
        unzoned,
        ranks,
        false);
  }
}
