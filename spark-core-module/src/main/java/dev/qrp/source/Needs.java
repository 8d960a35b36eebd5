package dev.qrp.source;

import dev.qrp.common.Names;
import dev.qrp.data.Kind;
import dev.qrp.formula.Formula;
import dev.qrp.options.Option;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;

/**
 * What a request wants from a table. Only columns that it uses can make the reading fail.
 *
 * @param used the columns that it computes with; "." stands for all
 * @param kinds the kinds that a fitted model expects
 * @param labels columns that only tell rows apart, and so keep their text
 * @param formulas models to be fitted, whose columns are known once the table's are
 */
public record Needs(
    List<String> used,
    Map<String, Kind> kinds,
    List<String> labels,
    Others others,
    List<String> formulas,
    Stored stored) {
  /**
   * The kinds that a file declares for its columns, and those that it declares to be categories.
   */
  public record Stored(Map<String, Kind> kinds, Set<String> categorical) {}

  /** What becomes of the other columns. */
  public enum Others {
    DROPPED,
    /** Those that have one of the kinds are used if they are there. The rest are dropped. */
    KNOWN,
    /** Numbers, dates and so on where no cell loses by it, and otherwise text. */
    TYPED,
    AS_TEXT
  }

  public Needs(List<String> used, Map<String, Kind> kinds, List<String> labels, Others others) {
    this(used, kinds, labels, others, List.of());
  }

  public Needs(
      List<String> used,
      Map<String, Kind> kinds,
      List<String> labels,
      Others others,
      List<String> formulas) {
    this(used, kinds, labels, others, formulas, new Stored(Map.of(), Set.of()));
  }

  /** The columns that some models are to be fitted to, with those that name groups. */
  public static Needs toFit(List<Settings> models, List<String> groups) {
    Function<Option.Reading, Stream<String>> named =
        reading -> models.stream().flatMap(each -> each.columns(reading).stream());
    return new Needs(
        Stream.concat(
                named.apply(Option.Reading.VALUES),
                named
                    .apply(Option.Reading.EXPRESSION)
                    .flatMap(text -> Formula.mentionsOfValue(text).stream()))
            .distinct()
            .toList(),
        Map.of(),
        Stream.concat(named.apply(Option.Reading.LABELS), groups.stream())
            .filter(name -> !name.isEmpty())
            .toList(),
        Others.DROPPED,
        models.stream()
            .map(each -> each.get(Options.FORMULA))
            .filter(text -> !text.isEmpty())
            .toList());
  }

  /**
   * With a model's column of counts, if the table has it. One that the user named just now must be
   * there.
   */
  public Needs counted(Settings settings, String named) {
    Map<String, Kind> known = new HashMap<>(kinds);
    known.putIfAbsent(settings.get(Options.COUNTS), Kind.NUMBER);
    return new Needs(
        named.isEmpty() ? used : ListUtils.union(used, List.of(named)),
        known,
        labels,
        others,
        formulas,
        stored);
  }

  public Needs storing(Stored declared) {
    return new Needs(used, kinds, labels, others, formulas, declared);
  }

  /** With the labels that a list stands for, once the table's columns are known. */
  public Needs among(List<String> columns) {
    return new Needs(
        used,
        kinds,
        labels.stream().flatMap(label -> Names.listed(label, columns).stream()).toList(),
        others,
        formulas,
        stored);
  }

  /** Every name that the call spells out. */
  public List<String> names() {
    return mentioned().filter(name -> !name.equals(".")).distinct().toList();
  }

  public boolean hasDot() {
    return mentioned().anyMatch("."::equals);
  }

  /** With any ".". */
  public Stream<String> mentioned() {
    return Stream.concat(
            Stream.concat(Stream.of(used, labels), labels.stream().map(Names::parts)),
            formulas.stream().map(Formula::mentions))
        .flatMap(List::stream);
  }

  public Optional<Kind> kindOf(String column) {
    return Optional.ofNullable(kinds.get(column))
        .or(
            () ->
                kinds.keySet().stream()
                    .filter(column::equalsIgnoreCase)
                    .findFirst()
                    .map(kinds::get));
  }

  /** Each header's names that the earlier ones lack. */
  public static List<String> joined(Stream<List<String>> headers) {
    List<String> names = new ArrayList<>();
    headers.forEach(
        header -> names.addAll(header.stream().filter(name -> !mentions(names, name)).toList()));
    return names;
  }

  public static boolean mentions(List<String> names, String column) {
    return names.stream().anyMatch(column::equalsIgnoreCase);
  }
}
