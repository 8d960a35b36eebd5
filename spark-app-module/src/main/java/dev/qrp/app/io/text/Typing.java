package dev.qrp.app.io.text;

import dev.qrp.app.io.ReadOptions;
import dev.qrp.app.io.Roles;
import dev.qrp.app.io.Roles.Role;
import dev.qrp.app.io.text.TextColumn.Reading;
import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Kind;
import dev.qrp.source.Needs;
import dev.qrp.spark.ColumnNotes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Chooses how each column of text is read, from its role and its cells. */
public record Typing(Roles roles, ReadOptions options, Numbers numbers, Progress progress) {
  private static final int DATE_SAMPLE = 300;
  private static final int FEW_CATEGORIES = 20;
  private static final Pattern FLAGGED = Pattern.compile("[-+]?[\\d.,]{1,30}\\h*\\p{L}{1,3}");

  /** Countries and sales regions, among which NA is Namibia or North America. */
  private static final Pattern CODE = Pattern.compile("[A-Z]{2}|EMEA|APAC|APJ|LATAM");

  private static final Pattern DATED =
      Pattern.compile(
          "(?i)dat[eu]|day|time|month|week|when|born|start|end|(?<![a-z])(dt|dob)(?![a-z])");

  /** Reads all rows, and gives the spellings that each of some columns has. */
  public interface Scan {
    int[] spellings(List<TextColumn> columns);
  }

  /**
   * A sample cannot show that no cell loses its text as a number. So a column for which that
   * matters is scanned, unless its sample already rules numbers out.
   *
   * @param samples some cells of each column
   * @param whole whether a column's sample is all of it
   */
  public List<TextColumn> columns(
      Map<String, List<String>> samples, Predicate<String> whole, Scan scan) {
    Map<String, TextColumn> columns = new LinkedHashMap<>();
    List<TextColumn> open = new ArrayList<>();
    samples.forEach(
        (name, sample) -> {
          TextColumn column = guessed(name, sample, whole.test(name));
          columns.put(name, column);
          if (dependsOnSpelling(column)) {
            int spellings = sample.stream().mapToInt(column::spelling).reduce(0, (a, b) -> a | b);
            if (whole.test(name) || Spelling.kindFor(spellings) == Kind.TEXT) {
              columns.put(name, settled(column, spellings));
            } else {
              open.add(column);
            }
          }
        });
    int[] spellings = open.isEmpty() ? new int[0] : scan.spellings(open);
    for (int j = 0; j < spellings.length; j++) {
      columns.put(open.get(j).name(), settled(open.get(j), spellings[j]));
    }
    return List.copyOf(columns.values());
  }

  private boolean dependsOnSpelling(TextColumn column) {
    Role role = roles.of(column.name());
    return options.kindOf(column.name()).isEmpty()
        && (role == Role.CARRIED
            ? roles.needs().others() == Needs.Others.TYPED
            : role == Role.FACTOR && column.kind() == Kind.NUMBER);
  }

  private TextColumn settled(TextColumn column, int spellings) {
    Kind kind = Spelling.kindFor(spellings);
    if (roles.of(column.name()) == Role.CARRIED) {
      return new TextColumn(
          column.name(),
          kind,
          kind == Kind.TEXT ? Reading.VERBATIM : Reading.PARSED,
          numbers,
          kind == Kind.TIMESTAMP
              ? new Dates(
                  "", false, spellings == Spelling.INSTANT.bit() ? "UTC" : ColumnNotes.LOCAL)
              : column.dates(),
          column.missing());
    } else if (Spelling.mixesWholes(spellings)) {
      warnOfMixedWholes(column.name());
    }
    return kind == Kind.NUMBER ? column : column.as(Kind.NUMBER, Reading.IDENTIFIER);
  }

  private void warnOfMixedWholes(String name) {
    progress.warn(
        Warning.Kind.DOUBTFUL_TYPE,
        "column %s writes whole numbers in two ways, as in 1 and 1.0, and these are kept apart."
            + " To merge them, list the column in --numeric.",
        Text.quote(name));
  }

  /** Takes the kind that most of a sample has, so that a stray word is reported as one. */
  private TextColumn guessed(String name, List<String> sample, boolean whole) {
    Role role = roles.of(name);
    Optional<Kind> flagged = options.kindOf(name);
    List<String> missing = List.copyOf(options.missing);
    if (role == Role.CARRIED
        && (flagged.orElse(Kind.TEXT) == Kind.TEXT
            || roles.needs().others() != Needs.Others.TYPED)) {
      return new TextColumn(
          name,
          Kind.TEXT,
          Reading.VERBATIM,
          numbers,
          new Dates("", false, ColumnNotes.LOCAL),
          missing);
    }
    List<String> cells =
        sample.stream()
            .filter(cell -> !TextColumn.isUsuallyMissing(cell) && !missing.contains(cell))
            .toList();
    Optional<Kind> asked = flagged.or(() -> roles.needs().kindOf(name));
    Optional<Kind> given =
        asked.or(() -> Optional.ofNullable(roles.needs().stored().kinds().get(name)));
    Kind kind = given.orElseGet(() -> guess(cells, whole));
    if (kind == Kind.VECTOR) {
      throw InputException.of(
          "the model needs vectors in column %s, which a text file cannot hold. Use Parquet.",
          Text.quote(name));
    } else if (given.equals(Optional.of(Kind.DATE))
        && (guess(cells, whole) == Kind.TIMESTAMP
            || cells.stream()
                .anyMatch(cell -> Dates.isSerial(cell) && !cell.matches("\\d+([.,]0*)?")))) {
      kind = Kind.TIMESTAMP;
    }
    boolean dated = kind == Kind.DATE || kind == Kind.TIMESTAMP;
    String order =
        options.dateOrder.isEmpty()
            ? Dates.order(dated ? cells : List.of())
            : Names.resolve(options.dateOrder, List.of("dmy", "mdy"), "date order");
    // Versions such as 1.2.10 can pass for dates.
    boolean identifier =
        given.isEmpty()
            && (role == Role.LABEL
                || (role == Role.FACTOR
                    && dated
                    && cells.stream().anyMatch(cell -> cell.matches("\\d+\\.\\d+\\.\\d{1,3}"))));
    TextColumn column =
        new TextColumn(
            name,
            kind,
            kind == Kind.TEXT
                ? ofText(name, cells)
                : identifier ? Reading.IDENTIFIER : Reading.PARSED,
            numbers,
            new Dates(
                order,
                given.isPresent(),
                Dates.zone(kind == Kind.TIMESTAMP ? cells : List.of(), whole)),
            missing);
    if (given.isEmpty()) {
      checkDoubts(column, sample, cells);
    }
    if (asked.isEmpty()
        && kind == Kind.TEXT
        && role == Role.VALUE
        && !roles.needs().stored().categorical().contains(name)) {
      checkCategories(name, cells);
    }
    return column;
  }

  /** A file that has types says itself what is missing. */
  private Reading ofText(String name, List<String> cells) {
    if (roles.needs().stored().kinds().containsKey(name)
        || options.notMissing.contains("NA")
        || options.missing.contains("NA")) {
      return Reading.PARSED;
    }
    List<String> distinct = cells.stream().distinct().toList();
    return mostly(distinct, CODE.asMatchPredicate()) ? Reading.CODES : Reading.WORDS;
  }

  private static Kind guess(List<String> cells, boolean whole) {
    if (cells.isEmpty()
        || mostly(cells, Numbers::resembles)
        || mostly(cells.stream().distinct().toList(), Numbers::resembles)) {
      return Kind.NUMBER;
    } else if (mostly(
        cells, cell -> cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false"))) {
      return Kind.BOOLEAN;
    } else if (!mostly(first(cells), Dates::resembles)) {
      return Kind.TEXT;
    }
    return cells.stream().allMatch(cell -> !cell.contains(":") || (whole && Dates.isMidnight(cell)))
        ? Kind.DATE
        : Kind.TIMESTAMP;
  }

  private void checkDoubts(TextColumn column, List<String> sample, List<String> cells) {
    String name = Text.quote(column.name());
    Role role = roles.of(column.name());
    if (column.kind() == Kind.TEXT) {
      sample.stream()
          .filter(
              cell ->
                  !cell.isEmpty()
                      && TextColumn.isUsuallyMissing(cell)
                      && !column.missing().contains(cell)
                      && !cell.equals("NA")
                      && !options.notMissing.contains(cell))
          .findFirst()
          .ifPresent(
              word ->
                  progress.warn(
                      Warning.Kind.DOUBTFUL_TYPE,
                      "in the text column %s, %s is read as a category. If it marks a missing"
                          + " value, list it in --na.",
                      name,
                      Text.quote(word)));
    } else if (column.kind() == Kind.NUMBER
        && role == Role.VALUE
        && DATED.matcher(column.name()).find()
        && !cells.isEmpty()
        && cells.stream().allMatch(Dates::isSerial)) {
      progress.warn(
          Warning.Kind.DOUBTFUL_TYPE,
          "column %s seems to hold a spreadsheet's serial numbers of dates, such as %s, but is read"
              + " as plain numbers. To read dates, list it in --date.",
          name,
          cells.get(0));
    } else if (column.kind() == Kind.NUMBER && role == Role.LABEL) {
      if (Spelling.mixesWholes(
          cells.stream().mapToInt(column::spelling).reduce(0, (a, b) -> a | b))) {
        warnOfMixedWholes(column.name());
      }
    } else if (column.kind() == Kind.NUMBER
        && role == Role.VALUE
        && roles.identifies(column.name())) {
      Map<Object, String> byValue = new HashMap<>();
      for (String cell : cells) {
        String same = byValue.putIfAbsent(numbers.withMark().parse(cell), cell);
        if (same != null && !same.equals(cell) && Numbers.resembles(cell)) {
          progress.warn(
              Warning.Kind.DOUBTFUL_TYPE,
              "column %s is also used as a number, so %s and %s count as one. To keep them"
                  + " apart, use a copy of the column for the number.",
              name,
              Text.quote(same),
              Text.quote(cell));
          return;
        }
      }
    }
  }

  /** Refuses text that would become a factor, though it is probably numbers or dates. */
  public static void checkCategories(String column, List<String> cells) {
    String name = Text.quote(column);
    if (cells.stream().distinct().count() > FEW_CATEGORIES
        && mostly(
            first(cells), cell -> Numbers.resembles(cell) || FLAGGED.matcher(cell).matches())) {
      throw InputException.of(
          "column %s holds numbers with letters after them, such as %s. Remove the flags or"
              + " units. If they are categories, write factor() around it, or list it in --text.",
          name,
          Text.quote(cells.stream().filter(FLAGGED.asMatchPredicate()).findFirst().orElse("")));
    } else if (mostly(first(cells), Dates::hints)) {
      String example = first(cells).stream().filter(Dates::hints).findFirst().orElseThrow();
      throw InputException.of(
          "column %s seems to hold dates or times, such as %s. If they are categories, write"
              + " factor() around it, or list it in --text. If not, %s.",
          name,
          Text.quote(example),
          Dates.isPeriod(example)
              ? "list it in --date"
              : "write its cells as 2024-01-13 or as numbers");
    }
  }

  private static List<String> first(List<String> cells) {
    return cells.subList(0, Math.min(cells.size(), DATE_SAMPLE));
  }

  private static boolean mostly(List<String> cells, Predicate<String> test) {
    return cells.stream().filter(test).skip(cells.size() / 2).findAny().isPresent();
  }
}
