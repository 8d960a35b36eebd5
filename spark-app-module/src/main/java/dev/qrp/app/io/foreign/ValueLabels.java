package dev.qrp.app.io.foreign;

import dev.qrp.app.io.ReadOptions;
import dev.qrp.app.io.Roles;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Kind;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Decides which labelled columns of some files are categories, and what those are called. */
final class ValueLabels {
  private ValueLabels() {}

  /**
   * By file, the labels of a column that is read as categories; nothing if it is read as its codes.
   *
   * @param own each file's labels. One that lacks a code's label takes another's.
   * @param codes those that occur in any file. It reads all rows.
   */
  static List<Map<Double, String>> of(
      String name,
      List<Map<Double, String>> own,
      Supplier<Set<Double>> codes,
      Roles roles,
      ReadOptions options,
      Progress progress) {
    Map<Double, String> all = new LinkedHashMap<>();
    own.forEach(labels -> labels.forEach(all::putIfAbsent));
    own.stream()
        .flatMap(labels -> labels.entrySet().stream())
        .filter(
            label -> !label.getValue().equals(all.get(label.getKey())) && roles.of(name).isUsed())
        .findFirst()
        .ifPresent(
            label ->
                progress.warn(
                    Warning.Kind.DOUBTFUL_TYPE,
                    "in column %s, the code %s is %s in one file and %s in another. Categories are"
                        + " matched by their labels, and numbers are the codes.",
                    Text.quote(name),
                    Text.plain(label.getKey()),
                    Text.quote(all.getOrDefault(label.getKey(), "")),
                    Text.quote(label.getValue())));
    Optional<Kind> told = options.kindOf(name).or(() -> roles.needs().kindOf(name));
    if (told.isPresent()
        ? told.get() != Kind.TEXT
        : !isFactor(name, all, codes, roles, options, progress)) {
      return List.of();
    }
    Set<String> shared =
        own.stream()
            .flatMap(
                labels ->
                    labels.values().stream()
                        .filter(label -> !label.isEmpty())
                        .collect(Collectors.groupingBy(label -> label, Collectors.counting()))
                        .entrySet()
                        .stream())
            .filter(uses -> uses.getValue() > 1)
            .map(Map.Entry::getKey)
            .collect(Collectors.toSet());
    return own.stream()
        .map(
            labels -> {
              Map<Double, String> named = new LinkedHashMap<>(all);
              named.putAll(labels);
              named
                  .entrySet()
                  .removeIf(
                      label ->
                          options.isListed(label.getKey())
                              || options.missing.contains(label.getValue()));
              // Codes that share a label in one file stay apart, as in "Washington (53)".
              named.replaceAll(
                  (code, label) ->
                      label.isEmpty()
                          ? Text.plain(code)
                          : shared.contains(label) ? label + " (" + Text.plain(code) + ")" : label);
              return named;
            })
        .toList();
  }

  private static boolean isFactor(
      String name,
      Map<Double, String> labels,
      Supplier<Set<Double>> codes,
      Roles roles,
      ReadOptions options,
      Progress progress) {
    if (roles.needsNumbers(name) && !roles.isTerm(name)) {
      return false;
    }
    Map<Boolean, List<Double>> labelled =
        codes.get().stream()
            .filter(code -> !options.isListed(code) && !options.missing.contains(labels.get(code)))
            .sorted()
            .collect(Collectors.partitioningBy(labels::containsKey));
    List<Double> met = labelled.getOrDefault(true, List.of());
    boolean whole = labelled.getOrDefault(false, List.of()).isEmpty();
    if (whole && roles.needsNumbers(name)) {
      progress.warn(
          Warning.Kind.DOUBTFUL_TYPE,
          "the formula computes with the codes of column %s, so it is a number in every term. For"
              + " its categories, write factor() around it.",
          Text.quote(name));
    } else if (!whole && !met.isEmpty() && roles.of(name) == Roles.Role.VALUE) {
      progress.warn(
          Warning.Kind.DOUBTFUL_TYPE,
          "only some values of column %s have labels, so it is read as numbers, and %s for %s too."
              + " If that is a code for missing, list it in --na.",
          Text.quote(name),
          Text.plain(met.get(0)),
          Text.quote(labels.getOrDefault(met.get(0), "")));
    }
    return whole && !roles.needsNumbers(name);
  }
}
