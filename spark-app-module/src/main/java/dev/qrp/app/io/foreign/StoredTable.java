package dev.qrp.app.io.foreign;

import dev.qrp.data.Kind;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.spark.sql.types.Metadata;
import org.jspecify.annotations.Nullable;

/** The table in one file of another program, from its first row on. */
interface StoredTable extends Closeable {
  /**
   * A column.
   *
   * @param kind {@link Kind#NUMBER} also if only its cells tell
   * @param labels of its numbers, in the order of a factor
   * @param notes its categories or its time zone, as {@link ColumnNotes}
   */
  record Heading(String name, Kind kind, Map<Double, String> labels, Metadata notes) {
    static Heading of(String name, Kind kind, Map<Double, String> labels) {
      return new Heading(name, kind, new TreeMap<>(labels), Metadata.empty());
    }
  }

  List<Heading> headings();

  /**
   * Numbers, texts, booleans, dates, times and durations, and null for what is missing. Empty at
   * the end.
   */
  Optional<List<@Nullable Object>> next() throws IOException;

  /** The number that the program shows beside the last row that was read. */
  long row();

  /** About how many rows it has, or 0 if its size has a limit of its own. This may use it up. */
  long size() throws IOException;

  /**
   * Nothing if its texts are decoded. Otherwise each letter stands for a byte, and this is the name
   * of their encoding, which is empty if the file does not say.
   */
  default Optional<String> encoding() {
    return Optional.empty();
  }

  /** The rows under the header that describe the columns, and are left out. */
  default List<List<String>> descriptions() {
    return List.of();
  }
}
