package dev.qrp.sql;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Named values of one row, each from the table's columns and earlier values, so that none is
 * written twice. A table's own columns are unknown, so the values must stay out of its {@code *}.
 */
final class Steps {
  /** What the query calls the user's table. */
  static final String ROW = "qrp_row";

  private static final Pattern NAME = Pattern.compile("qrp_(\\d+)\\b");

  /** PostgreSQL allows 1,664 values in a row. */
  private static final int MOST_VALUES = 1500;

  private record Step(String name, String value, int depth, Set<Integer> needs) {}

  final Dialect dialect;
  private final List<Step> steps = new ArrayList<>();
  private final Map<String, String> names = new HashMap<>();

  Steps(Dialect dialect) {
    this.dialect = dialect;
  }

  /** The value's name. It must have no text of a user's, which could look like a name. */
  String let(String value) {
    return NAME.matcher(value).matches() ? value : let(value, needs(value));
  }

  /**
   * For a value that may have a user's names and texts, and that reads only the given earlier ones.
   */
  String letText(String value, String... earlier) {
    return let(value, needs(String.join(" ", earlier)));
  }

  private String let(String value, Set<Integer> needs) {
    return names.computeIfAbsent(
        value,
        unseen -> {
          if (steps.size() == MOST_VALUES) {
            throw dialect.refusal("a model of so many columns and levels");
          }
          steps.add(
              new Step(
                  "qrp_" + steps.size(),
                  value,
                  1 + needs.stream().mapToInt(at -> steps.get(at).depth).max().orElse(0),
                  needs));
          return steps.get(steps.size() - 1).name;
        });
  }

  private Set<Integer> needs(String value) {
    Set<Integer> needs = new TreeSet<>();
    NAME.matcher(value)
        .results()
        .map(found -> Integer.valueOf(found.group(1)))
        .forEach(
            at -> {
              needs.add(at);
              needs.addAll(steps.get(at).needs);
            });
    return needs;
  }

  /** In halves, since parsers limit the depth of an expression. */
  static String joined(List<String> parts, String operator, String none) {
    int half = parts.size() / 2;
    return parts.isEmpty()
        ? none
        : parts.size() == 1
            ? parts.get(0)
            : "("
                + (parts.size() <= 8
                    ? String.join(operator, parts)
                    : joined(parts.subList(0, half), operator, none)
                        + operator
                        + joined(parts.subList(half, parts.size()), operator, none))
                + ")";
  }

  /** The lists that define what some values need, each of which uses only those before it. */
  private List<String> layers(String values) {
    return needs(values).stream()
        .map(steps::get)
        .collect(
            Collectors.groupingBy(
                Step::depth,
                TreeMap::new,
                Collectors.mapping(
                    step -> step.value + " AS " + step.name, Collectors.joining(",\n    "))))
        .values()
        .stream()
        .toList();
  }

  /** The outputs are by name. SQLite has no lateral join, so there each is a query of its own. */
  String select(Map<String, String> outputs, String table, String with) {
    boolean nested = dialect == Dialect.SQLITE;
    String columns =
        outputs.entrySet().stream()
            .map(
                output ->
                    ",\n  "
                        + (nested ? alone(output.getValue()) : output.getValue())
                        + " AS "
                        + dialect.name(output.getKey()))
            .collect(Collectors.joining());
    List<String> layers = nested ? List.of() : layers(String.join(" ", outputs.values()));
    return with
        + "SELECT "
        + ROW
        + ".*"
        + columns
        + "\nFROM "
        + dialect.table(table)
        + " AS "
        + ROW
        + (dialect == Dialect.POSTGRES ? within(layers) : beside(layers));
  }

  private static String beside(List<String> layers) {
    return IntStream.range(0, layers.size())
        .mapToObj(at -> "\nCROSS JOIN LATERAL (SELECT " + layers.get(at) + ") AS qrp_step" + at)
        .collect(Collectors.joining());
  }

  /**
   * PostgreSQL counts each reference across a lateral join against its limit, so it gets only one
   * join. OFFSET keeps it from copying a value into each place that uses it.
   */
  private static String within(List<String> layers) {
    String query = "";
    for (String layer : layers) {
      query =
          "(SELECT "
              + (query.isEmpty() ? layer : "*, " + layer + "\n  FROM " + query)
              + " OFFSET 0) AS qrp_step";
    }
    return query.isEmpty() ? "" : "\nCROSS JOIN LATERAL " + query;
  }

  private String alone(String value) {
    List<String> layers = layers(value);
    return IntStream.range(0, layers.size())
        .mapToObj(
            at ->
                "qrp_step"
                    + at
                    + " AS (SELECT "
                    + (at == 0
                        ? layers.get(at)
                        : "*, " + layers.get(at) + " FROM qrp_step" + (at - 1))
                    + " LIMIT 1 OFFSET 0)")
        .collect(
            Collectors.joining(
                ",\n    ",
                "(WITH ",
                "\n    SELECT " + value + " FROM qrp_step" + (layers.size() - 1) + ")"));
  }
}
