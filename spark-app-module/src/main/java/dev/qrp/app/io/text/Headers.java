package dev.qrp.app.io.text;

import dev.qrp.app.io.Fields;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds the header among a file's first records, and how the rows line up under it. */
public final class Headers {
  private static final int LONGEST_TITLE = 30;

  /** What R writes without quotes, apart from numbers and dates. */
  private static final Set<String> BARE_WORDS = Set.of("NA", "NaN", "Inf", "TRUE", "FALSE");

  private Headers() {}

  /** The record that names the most wanted columns, or else the first full one of words. */
  public static int place(List<Fields> all, Set<String> wanted) {
    int width =
        Collections.max(
                all.stream()
                    .collect(
                        Collectors.groupingBy(Fields::size, TreeMap::new, Collectors.counting()))
                    .descendingMap()
                    .entrySet(),
                Map.Entry.comparingByValue())
            .getKey();
    long fullest =
        all.stream()
            .filter(row -> row.size() == width)
            .mapToLong(Headers::filled)
            .max()
            .orElseThrow();
    List<Fields> top = all.subList(0, Math.min(all.size(), LONGEST_TITLE));
    // R's header is short of its rows by their names, and with spaces by their timestamps too.
    Predicate<Fields> full =
        row ->
            filled(row) >= Math.max(Math.min(2, fullest), fullest - 1)
                || (row.size() > 1
                    && row.quoted().cardinality() == row.size()
                    && filled(row) == row.size());
    return top.indexOf(
        Collections.max(
            top,
            Comparator.<Fields>comparingLong(row -> matches(row.trimmed(), wanted))
                .thenComparing(full::test)
                .thenComparing(row -> row.trimmed().stream().noneMatch(Numbers::resembles))));
  }

  /**
   * The first row or two, if they are all words above a column of numbers, as surveys export their
   * questions.
   */
  public static List<Fields> labels(List<Fields> rows) {
    List<Fields> words =
        rows.stream()
            .takeWhile(
                row ->
                    row.size() > 1
                        && row.trimmed().stream()
                            .noneMatch(cell -> Numbers.resembles(cell) || Dates.resembles(cell)))
            .toList();
    List<Fields> rest = rows.stream().skip(words.size()).limit(LONGEST_TITLE).toList();
    return words.size() <= 2
            && words.stream()
                .allMatch(
                    row ->
                        IntStream.range(0, row.size())
                                .filter(
                                    place ->
                                        !TextColumn.isUsuallyMissing(row.trimmed().get(place))
                                            && 2
                                                    * rest.stream()
                                                        .filter(
                                                            other ->
                                                                Numbers.resembles(
                                                                    Fields.trim(
                                                                        Dialect.typed(
                                                                            other, place))))
                                                        .count()
                                                > rest.size())
                                .count()
                            > 1)
        ? words
        : List.of();
  }

  /**
   * R's row names come back as X, beside a user's x. The one that is not wanted gets R's suffix.
   */
  public static List<String> names(List<String> header, List<String> wanted) {
    Set<String> exact = new HashSet<>(wanted);
    Set<String> found =
        header.stream()
            .filter(exact::contains)
            .collect(Collectors.toCollection(() -> new TreeSet<>(String.CASE_INSENSITIVE_ORDER)));
    return header.stream()
        .map(name -> !exact.contains(name) && found.contains(name) ? name + ".1" : name)
        .toList();
  }

  static boolean hasBareWord(Fields row) {
    return IntStream.range(0, row.size())
        .filter(place -> !row.quoted().get(place))
        .mapToObj(row.cells()::get)
        .anyMatch(
            cell ->
                !cell.isEmpty()
                    && Character.isLetter(cell.charAt(0))
                    && !BARE_WORDS.contains(cell));
  }

  /**
   * Every row has one more cell than the header, and the first cells differ. A delimiter inside a
   * cell could cause that too, so they must also be quoted, be cut by tabs, or count upwards.
   */
  static boolean hasRowNames(List<Fields> rows, int named, boolean quotesText, char delimiter) {
    if (rows.stream().anyMatch(row -> row.size() != named + 1)
        || rows.stream().allMatch(row -> Fields.trim(row.cells().get(named)).isEmpty())) {
      return false;
    }
    List<String> names = rows.stream().map(row -> Fields.trim(row.cells().get(0))).toList();
    return new HashSet<>(names).size() == names.size()
        && (delimiter == '\t'
            || (quotesText && rows.stream().allMatch(row -> row.quoted().get(0)))
            || (named > 1 && countsUp(names)));
  }

  private static boolean countsUp(List<String> names) {
    return names.stream().allMatch(name -> name.matches("\\d{1,18}"))
        && IntStream.range(1, names.size())
            .allMatch(i -> Long.parseLong(names.get(i - 1)) < Long.parseLong(names.get(i)));
  }

  private static long filled(Fields row) {
    return row.trimmed().stream().filter(cell -> !cell.isEmpty()).count();
  }

  static long matches(List<String> row, Set<String> wanted) {
    return row.stream().filter(wanted::contains).distinct().count();
  }
}
