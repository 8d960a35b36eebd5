package dev.qrp.format;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.qrp.common.Names;
import dev.qrp.common.Warning;
import java.util.List;
import java.util.stream.Stream;

/** Warnings to and from their saved form. */
final class SavedWarnings {
  private SavedWarnings() {}

  static List<Saved.Notice> write(List<Warning> warnings) {
    return warnings.stream()
        .map(
            each ->
                new Saved.Notice(
                    Names.word(each.kind()), each.terms(), each.levels(), each.message()))
        .toList();
  }

  static List<Warning> read(List<Saved.Notice> saved) {
    return saved.stream()
        .map(each -> new Warning(kind(each.kind()), each.terms(), each.levels(), each.message()))
        .toList();
  }

  private static Warning.Kind kind(String word) {
    return Stream.of(Warning.Kind.values())
        .filter(kind -> Names.word(kind).equals(word))
        .findFirst()
        .orElse(Warning.Kind.OTHER);
  }

  /** Up to format 4, an object's warnings were only their messages. */
  static void migrate(JsonNode owner) {
    if (owner.path("warnings") instanceof ArrayNode warnings) {
      for (int i = 0; i < warnings.size(); i++) {
        if (warnings.get(i).isTextual()) {
          warnings.set(
              i,
              Json.MAPPER.<JsonNode>valueToTree(
                  new Saved.Notice(
                      Names.word(
                          warnings.get(i).asText().startsWith("no standard errors")
                              ? Warning.Kind.NO_ERRORS
                              : Warning.Kind.OTHER),
                      List.of(),
                      List.of(),
                      warnings.get(i).asText())));
        }
      }
    }
  }
}
