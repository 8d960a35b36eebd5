package dev.qrp.app.io.text;

import dev.qrp.app.io.ReadOptions;
import dev.qrp.app.io.Roles;
import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.source.Needs;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * The columns to read from some files, matched across them by name.
 *
 * @param known the names of all columns that the samples show
 * @param required the columns that every file must have
 * @param exhaustive whether a column that the samples do not show would have been wanted
 * @param trustsQuotes whether the user has said that cells hold line breaks
 */
public record TextTable(
    List<TextColumn> columns,
    List<String> known,
    List<String> required,
    boolean exhaustive,
    boolean trustsQuotes)
    implements Serializable {
  /**
   * Chooses the columns and their kinds.
   *
   * @param whole whether the samples hold every row
   * @param keys all values of each column that the names of folders give
   * @param scan reads all rows as a table says, and gives the spellings in each of its columns
   */
  static TextTable of(
      List<Excerpt> samples,
      char delimiter,
      boolean whole,
      Map<String, List<String>> keys,
      ReadOptions options,
      Needs needs,
      Function<TextTable, int[]> scan,
      Progress progress) {
    List<String> names = new ArrayList<>();
    List<String> indexes = new ArrayList<>();
    List<String> repeated = new ArrayList<>();
    Map<String, List<String>> cells = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    Map<String, List<String>> texts = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (Excerpt sample : samples) {
      sample
          .labels()
          .forEach(
              labels ->
                  progress.warn(
                      Warning.Kind.SKIPPED_LINES,
                      "the row %s under the header is taken for labels, and left out.",
                      Text.quote(String.join(", ", labels))));
      List<String> columns = Excerpt.names(sample.headings());
      Set<String> seen = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
      for (int place = 0; place < columns.size(); place++) {
        String name = columns.get(place);
        if (sample.isVacant(place)) {
          continue;
        } else if (!seen.add(name)) {
          repeated.add(name);
        } else if (!cells.containsKey(name)) {
          names.add(name);
        }
        if (place == 0 && sample.headings().get(0).isEmpty()) {
          indexes.add(name);
        }
        cells.computeIfAbsent(name, unseen -> new ArrayList<>()).addAll(sample.cells().get(place));
        texts.computeIfAbsent(name, unseen -> new ArrayList<>()).addAll(sample.texts().get(place));
      }
    }
    Numbers numbers = numbers(delimiter, options, needs, texts);
    List<String> onlyKeys = keys.keySet().stream().filter(key -> !cells.containsKey(key)).toList();
    names.addAll(onlyKeys);
    keys.forEach(cells::putIfAbsent);
    Roles roles = Roles.of(needs, options, names, indexes);
    Map<String, List<String>> kept = new LinkedHashMap<>();
    for (String name : names) {
      if (roles.of(name) != Roles.Role.DROPPED) {
        if (Needs.mentions(repeated, name)) {
          throw InputException.of(
              "two columns are both named %s, apart from case. Rename one of them.",
              Text.quote(name));
        }
        kept.put(name, cells.getOrDefault(name, List.of()));
      }
    }
    List<String> required =
        names.stream().filter(name -> roles.of(name).isUsed() && !onlyKeys.contains(name)).toList();
    boolean exhaustive = roles.passesOn() || needs.hasDot();
    return new TextTable(
        new Typing(roles, options, numbers, progress)
            .columns(
                kept,
                name -> whole || onlyKeys.contains(name),
                open ->
                    scan.apply(
                        new TextTable(open, names, required, exhaustive, options.multiline))),
        names,
        required,
        exhaustive,
        options.multiline);
  }

  /** The columns that the call names settle the decimal mark if they can, and else all do. */
  private static Numbers numbers(
      char delimiter, ReadOptions options, Needs needs, Map<String, List<String>> cells) {
    if (!options.decimal.isEmpty()) {
      return new Numbers(
          Names.resolve(options.decimal, List.of(".", ","), "decimal mark").charAt(0), true);
    }
    Numbers byNamed =
        Numbers.detect(
            needs.names().stream()
                .filter(name -> !Needs.mentions(needs.labels(), name))
                .flatMap(name -> cells.getOrDefault(name, List.of()).stream())
                .distinct(),
            delimiter);
    return byNamed.mark() != ' ' && !needs.hasDot()
        ? byNamed
        : Numbers.detect(cells.values().stream().flatMap(List::stream).distinct(), delimiter);
  }

  StructType schema() {
    return new StructType(columns.stream().map(TextColumn::field).toArray(StructField[]::new));
  }

  /** Where each column is in one file's rows, or −1. */
  public int[] places(String file, List<String> headings, Map<String, String> keys) {
    Map<String, Integer> places = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    Set<String> expected = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    expected.addAll(known);
    List<String> names = Excerpt.names(headings);
    for (int place = 0; place < names.size(); place++) {
      String name = names.get(place);
      if (places.putIfAbsent(name, place) != null && Needs.mentions(required, name)) {
        throw InputException.of(
            "two columns of %s are both named %s, apart from case. Rename one of them.",
            file, Text.quote(name));
      } else if (exhaustive && !headings.get(place).isEmpty() && !expected.contains(name)) {
        throw InputException.of(
            "%s has a column %s, which most other files lack. Give all files the same columns.",
            file, Text.quote(name));
      }
    }
    for (String name : required) {
      if (!places.containsKey(name) && !keys.containsKey(name)) {
        throw InputException.of(
            "%s has no column %s, though other files do. Add the column, or leave the file out with"
                + " a pattern such as folder/*.csv.",
            file, Text.quote(name));
      }
    }
    return columns.stream().mapToInt(column -> places.getOrDefault(column.name(), -1)).toArray();
  }
}
