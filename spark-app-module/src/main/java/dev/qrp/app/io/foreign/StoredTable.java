package dev.qrp.app.io.foreign;

import dev.qrp.data.Kind;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The table in one file of another program, from its first row on. */
interface StoredTable extends Closeable {
  /**
   * A column.
   *
   * @param categories in their order, if its cells are text and it has any
   * @param labels for its numbers
   */
  record Heading(
      String name, Kind kind, List<String> categories, SortedMap<Double, String> labels) {
    static Heading of(String name, Kind kind) {
      return new Heading(name, kind, List.of(), new TreeMap<>());
    }

    Heading labelled(Map<Double, String> newLabels) {
      return new Heading(name, kind, categories, new TreeMap<>(newLabels));
    }
  }

  /** None if the names are in a row, as in a workbook. */
  List<Heading> headings();

  /**
   * Numbers, texts, booleans, local dates and times, and null for what is missing. Empty at the
   * end.
   */
  Optional<List<@Nullable Object>> next() throws IOException;
}
