package dev.qrp.app.report;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import dev.qrp.app.report.TableFormat.Cell;
import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.ml.Coefficient;
import dev.qrp.model.LevelGrid;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import picocli.CommandLine.Option;

/**
 * Models and levels side by side. The fields are the request's arguments: picocli fills them from
 * flags, and Jackson from Python's call.
 */
@JsonAutoDetect(fieldVisibility = JsonAutoDetect.Visibility.ANY)
public final class ModelTable {
  private static final List<Double> STARS = List.of(0.05, 0.01, 0.001);
  private static final int MOST_LEVELS = 5;

  @Option(
      names = "--taus",
      paramLabel = "TAU",
      split = ",",
      order = 10,
      description = "The levels to show. Default: all of up to five, and else three.")
  List<Double> taus = new ArrayList<>();

  @Option(
      names = "--keep",
      paramLabel = "TERM",
      order = 11,
      description =
          "Show only the coefficients whose names start so. Repeat it for more, in their order.")
  List<String> keep = new ArrayList<>();

  @Option(
      names = "--drop",
      paramLabel = "TERM",
      order = 12,
      description = "Leave out those whose names start so.")
  List<String> drop = new ArrayList<>();

  @Option(
      names = "--digits",
      paramLabel = "N",
      order = 13,
      description = "Decimals. A small error gets more, so that it shows. Default: 3.")
  int digits = 3;

  @Option(
      names = "--format",
      paramLabel = "NAME",
      order = 14,
      description = "text (default), markdown, latex (with booktabs), html or csv.")
  String format = "text";

  @Option(
      names = "--label",
      paramLabel = "OLD=NEW",
      order = 15,
      description = "Print a coefficient under another name. Repeat it for more.")
  List<String> labels = new ArrayList<>();

  @Option(
      names = "--stars",
      paramLabel = "LIST",
      split = ",",
      order = 16,
      description =
          "The p-values below which an estimate gets one, two and three stars, or 0 for none."
              + " Default: 0.05,0.01,0.001.")
  List<Double> stars = new ArrayList<>();

  /** The same for a:b and b:a. */
  private static List<String> key(String term) {
    return Stream.of(term.split(":")).sorted().toList();
  }

  private List<Double> limits() {
    if (stars.size() > STARS.size() || !stars.stream().allMatch(limit -> limit >= 0 && limit < 1)) {
      throw new InputException("the stars take up to three p-values, such as 0.1,0.05,0.01.");
    }
    return (stars.isEmpty() ? STARS : stars)
        .stream().filter(limit -> limit > 0).distinct().sorted(Comparator.reverseOrder()).toList();
  }

  /** A name may itself hold an equals sign, as in bs(x, df = 3)1. */
  private Map<List<String>, String> printedNames(List<TableModel> models) {
    List<String> terms = all(models);
    Map<List<String>, String> names = new HashMap<>();
    for (String label : labels) {
      int sign =
          IntStream.range(0, label.length())
              .filter(
                  at ->
                      label.charAt(at) == '='
                          && terms.stream()
                              .anyMatch(term -> key(term).equals(key(label.substring(0, at)))))
              .findFirst()
              .orElseThrow(
                  () ->
                      InputException.of(
                          "the label %s is not a coefficient's name, an equals sign and a new name."
                              + " %s",
                          Text.quote(label),
                          Names.advice(StringUtils.substringBeforeLast(label, "="), terms)));
      names.put(key(label.substring(0, sign)), label.substring(sign + 1));
    }
    return names;
  }

  /** Terms of different models that have one label share a row. */
  private Map<String, List<String>> termsByLabel(List<TableModel> models) {
    Map<List<String>, String> printed = printedNames(models);
    Map<String, List<String>> rows =
        terms(models).stream()
            .collect(
                Collectors.groupingBy(
                    term -> printed.getOrDefault(key(term), term),
                    LinkedHashMap::new,
                    Collectors.toList()));
    for (TableModel model : models) {
      Set<List<String>> own =
          model.coefficients().stream().map(row -> key(row.term())).collect(Collectors.toSet());
      rows.forEach(
          (label, terms) -> {
            if (terms.stream().map(ModelTable::key).filter(own::contains).count() > 1) {
              throw InputException.of(
                  "two coefficients of one model get the label %s.", Text.quote(label));
            }
          });
    }
    return rows;
  }

  /** What the models' fits doubt about the coefficients and the levels that are shown. */
  public List<Warning> doubts(List<TableModel> models) {
    Set<List<String>> shown =
        terms(models).stream().map(ModelTable::key).collect(Collectors.toSet());
    return models.stream()
        .flatMap(
            model ->
                model.doubts().stream()
                    .filter(
                        doubt ->
                            (doubt.terms().isEmpty()
                                    || doubt.terms().stream()
                                        .map(ModelTable::key)
                                        .anyMatch(shown::contains))
                                && (doubt.levels().isEmpty()
                                    || levels(model).anyMatch(doubt.levels()::contains)))
                    .map(
                        doubt ->
                            models.size() == 1
                                ? doubt
                                : Warning.of(
                                    doubt.kind(), "%s: %s", model.name(), doubt.message())))
        .toList();
  }

  private record Column(TableModel model, double tau) {
    Optional<Coefficient> find(List<String> terms) {
      return model.coefficients().stream()
          .filter(
              row ->
                  row.tau() == tau
                      && terms.stream().anyMatch(term -> key(row.term()).equals(key(term)))
                      && !Double.isNaN(row.estimate()))
          .findFirst();
    }
  }

  public String of(List<TableModel> models) {
    TableFormat chosen = Names.choice(format, TableFormat.class, "format");
    if (models.isEmpty() || digits < 0 || digits > 15) {
      throw new InputException("a table needs at least one model, and from 0 to 15 digits.");
    }
    List<Column> columns =
        models.stream()
            .flatMap(model -> levels(model).mapToObj(tau -> new Column(model, tau)))
            .toList();
    List<List<Cell>> body = new ArrayList<>();
    List<List<Cell>> facts = new ArrayList<>();
    List<Double> limits = limits();
    for (Map.Entry<String, List<String>> labelled : termsByLabel(models).entrySet()) {
      List<String> terms = labelled.getValue();
      body.add(
          row(
              labelled.getKey(),
              columns,
              column ->
                  column
                      .find(terms)
                      .map(
                          row ->
                              Cell.number(
                                  number(row.estimate(), row),
                                  (int)
                                      limits.stream()
                                          .filter(limit -> row.pValue() < limit)
                                          .count()))
                      .orElse(Cell.of(""))));
      if (columns.stream()
          .anyMatch(column -> column.find(terms).flatMap(this::uncertainty).isPresent())) {
        body.add(
            row(
                "",
                columns,
                column ->
                    column
                        .find(terms)
                        .flatMap(this::uncertainty)
                        .map(text -> Cell.number(text, 0))
                        .orElse(Cell.of(""))));
      }
    }
    models
        .get(0)
        .facts()
        .keySet()
        .forEach(
            label ->
                facts.add(byModel(label, models, model -> model.facts().getOrDefault(label, ""))));
    facts.add(
        3,
        row(
            TableFormat.PSEUDO_R1,
            columns,
            column -> {
              int k = Arrays.binarySearch(column.model.taus(), column.tau);
              return k < 0 || Double.isNaN(column.model.pseudoR1()[k])
                  ? Cell.of("")
                  : Cell.number(Text.format("%.3f", column.model.pseudoR1()[k]), 0);
            }));
    facts.removeIf(row -> row.stream().skip(1).allMatch(cell -> cell.text().isEmpty()));
    return chosen.write(
        List.of(
            List.of(
                byModel("", models, TableModel::name),
                row("Level", columns, column -> Cell.of(Text.plain(column.tau)))),
            body,
            facts),
        body.stream()
                .flatMap(List::stream)
                .noneMatch(cell -> cell.text().matches("\\(\\S*\\d\\)|\\[\\S+, \\S+]"))
            ? "There are no standard errors."
            : "Standard errors in parentheses. "
                + (body.stream()
                        .flatMap(List::stream)
                        .anyMatch(cell -> cell.text().matches("\\[\\S+, \\S+]"))
                    ? "Where there is none, brackets hold the weak-instrument set. "
                    : "")
                + IntStream.range(0, limits.size())
                    .mapToObj(
                        at ->
                            "*".repeat(at + 1)
                                + " p < "
                                + Text.plain(limits.get(at))
                                + (at == limits.size() - 1 ? "." : ", "))
                    .collect(Collectors.joining()));
  }

  private Optional<String> uncertainty(Coefficient row) {
    if (row.stdError() >= 0) {
      return Optional.of("(" + number(row.stdError(), row) + ")");
    }
    return row.lower() <= row.upper()
        ? Optional.of("[" + number(row.lower(), row) + ", " + number(row.upper(), row) + "]")
        : Optional.empty();
  }

  private static List<Cell> row(String label, List<Column> columns, Function<Column, Cell> cell) {
    return Stream.concat(Stream.of(Cell.of(label)), columns.stream().map(cell)).toList();
  }

  private List<Cell> byModel(
      String label, List<TableModel> models, Function<TableModel, String> text) {
    return Stream.concat(
            Stream.of(Cell.of(label)),
            models.stream()
                .map(model -> Cell.spanning(text.apply(model), (int) levels(model).count())))
        .toList();
  }

  private DoubleStream levels(TableModel model) {
    double[] all =
        model.coefficients().stream().mapToDouble(Coefficient::tau).sorted().distinct().toArray();
    if (taus.isEmpty()) {
      return all.length <= MOST_LEVELS
          ? Arrays.stream(all)
          : Arrays.stream(LevelGrid.someLevels(model.taus())).mapToDouble(k -> model.taus()[k]);
    }
    return taus.stream().mapToDouble(tau -> all[new LevelGrid(all, 0).placeOf(tau)]);
  }

  /** Whether a coefficient can be among those kept, whatever the models. */
  public boolean mayShow(String term) {
    return keep.isEmpty()
        || keep.stream()
            .flatMap(start -> Names.parts(start).stream())
            .anyMatch(part -> startsWith(term, part) || term.contains(":"));
  }

  private static boolean startsWith(String term, String start) {
    return term.replace(" ", "").startsWith(start.replace(" ", ""));
  }

  private static List<String> all(List<TableModel> models) {
    Map<List<String>, String> first = new LinkedHashMap<>();
    models.forEach(
        model ->
            model.coefficients().forEach(row -> first.putIfAbsent(key(row.term()), row.term())));
    return List.copyOf(first.values());
  }

  private List<String> terms(List<TableModel> models) {
    List<String> all = all(models);
    Set<String> dropped =
        drop.stream().flatMap(start -> starting(start, all)).collect(Collectors.toSet());
    return (keep.isEmpty()
            ? all.stream()
            : keep.stream().flatMap(start -> starting(start, all)).distinct())
        .filter(term -> !dropped.contains(term))
        .toList();
  }

  /** A whole name stands for itself alone. One that matches nothing may be a list with commas. */
  private static Stream<String> starting(String start, List<String> terms) {
    List<String> found =
        terms.contains(start)
            ? List.of(start)
            : terms.stream().filter(term -> startsWith(term, start)).toList();
    if (found.isEmpty() && start.contains(",")) {
      return Names.parts(start).stream().flatMap(part -> starting(part, terms));
    } else if (found.isEmpty()) {
      throw InputException.of(
          "no coefficient starts with %s. %s", Text.quote(start), Names.advice(start, terms));
    }
    return found.stream();
  }

  private String number(double value, Coefficient row) {
    if (Double.isInfinite(value)) {
      return value > 0 ? "Inf" : "-Inf";
    }
    double size = row.stdError() > 0 ? row.stdError() : Math.abs(row.estimate());
    int decimals =
        size > 0 && size < 0.5 * Math.pow(10, -digits)
            ? (int) Math.min(15, Math.ceil(-Math.log10(size)))
            : digits;
    return new BigDecimal(value).setScale(decimals, RoundingMode.HALF_EVEN).toPlainString();
  }
}
