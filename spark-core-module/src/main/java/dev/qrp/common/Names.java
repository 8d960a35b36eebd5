package dev.qrp.common;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Matches a name that a user typed to the names that exist. */
public final class Names {
  private Names() {}

  /** The exact match, or else the only match in another case. */
  public static Optional<String> find(String wanted, List<String> names) {
    List<String> exact = names.stream().filter(wanted::equals).toList();
    List<String> matches =
        exact.isEmpty() ? names.stream().filter(wanted::equalsIgnoreCase).toList() : exact;
    if (matches.size() > 1) {
      throw InputException.of(
          "the name %s is ambiguous: it matches %s. Rename one of them.",
          Text.quote(wanted), Text.quoted(matches));
    }
    return matches.stream().findFirst();
  }

  /** As {@link #find}, but a name that matches nothing is refused with the nearest one. */
  public static String resolve(String wanted, List<String> names, String kind) {
    return find(wanted, names)
        .orElseThrow(
            () ->
                InputException.of(
                    "there is no %s %s. %s", kind, Text.quote(wanted), advice(wanted, names)));
  }

  /** The one name, unless it matches none and has commas. Then it is a list. */
  public static List<String> listed(String typed, List<String> names) {
    return find(typed, names).isPresent() ? List.of(typed) : parts(typed);
  }

  public static List<String> parts(String list) {
    return list.contains(",")
        ? Stream.of(list.split(",", -1)).map(String::strip).toList()
        : List.of(list);
  }

  /** The constant that a lower-case, hyphenated word names. */
  public static <E extends Enum<E>> E choice(String wanted, Class<E> type, String kind) {
    List<E> constants = List.of(type.getEnumConstants());
    List<String> words = constants.stream().map(Names::word).toList();
    return constants.get(words.indexOf(resolve(wanted, words, kind)));
  }

  public static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The nearest name, or else the choices, without the columns that qrp adds for itself. */
  public static String advice(String wanted, List<String> names) {
    return suggestion(wanted, names)
        .orElseGet(
            () ->
                "Choose from "
                    + Text.quoted(names.stream().filter(name -> !name.startsWith("__qrp")).toList())
                    + ".");
  }

  /** A question that offers a name within a slip or two of the one wanted. */
  public static Optional<String> suggestion(String wanted, List<String> names) {
    LevenshteinDistance distance = new LevenshteinDistance(wanted.length() > 4 ? 2 : 1);
    ToDoubleFunction<String> edits =
        name -> distance.apply(wanted.toLowerCase(Locale.ROOT), name.toLowerCase(Locale.ROOT));
    return names.stream()
        .filter(name -> wanted.length() > 1 && edits.applyAsDouble(name) >= 0)
        .min(Comparator.comparingDouble(edits))
        .map(name -> "Did you mean " + Text.quote(name) + "?");
  }
}
