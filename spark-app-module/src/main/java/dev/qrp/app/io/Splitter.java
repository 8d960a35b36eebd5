package dev.qrp.app.io;

import java.io.Serializable;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Cuts lines into cells. Unlike a stream parser, it can tell that a line ends inside quotes, which
 * is what makes it safe to read a file in parallel pieces.
 */
record Splitter(char delimiter) implements Serializable {
  /** The trimmed cells, or nothing if the text ends inside a quoted cell. */
  Optional<List<String>> split(String text) {
    List<String> cells = new ArrayList<>();
    for (int at = 0; at <= text.length(); at++) {
      at = skipPadding(text, at);
      if (at < text.length() && text.charAt(at) == '"') {
        StringBuilder cell = new StringBuilder();
        at = quoted(text, at + 1, cell);
        if (at < 0) {
          return Optional.empty();
        }
        cells.add(trim(cell.toString()));
      } else {
        int end = text.indexOf(delimiter, at);
        end = end < 0 ? text.length() : end;
        cells.add(trim(text.substring(at, end)));
        at = end;
      }
    }
    return Optional.of(cells);
  }

  /**
   * Returns the place after the cell, or −1. A quote that neither ends it nor is doubled is text.
   */
  private int quoted(String text, int from, StringBuilder cell) {
    boolean escaped = false;
    for (int at = from; at < text.length(); at++) {
      char next = text.charAt(at);
      if (next != '"') {
        cell.append(next);
      } else if (at > from
          && text.charAt(at - 1) == '\\'
          && !ends(text, at + 1)
          && (escaped || text.charAt(at + 1) != '"' || ends(text, at + 2))) {
        // Spark's own CSV writer escapes a quote with a backslash.
        cell.setCharAt(cell.length() - 1, '"');
        escaped = true;
      } else if (text.startsWith("\"", at + 1)) {
        cell.append('"');
        at++;
      } else if (ends(text, at + 1)) {
        return skipPadding(text, at + 1);
      } else {
        cell.append('"');
      }
    }
    return -1;
  }

  private boolean ends(String text, int from) {
    int at = skipPadding(text, from);
    return at == text.length() || text.charAt(at) == delimiter;
  }

  private int skipPadding(String text, int from) {
    int at = from;
    while (at < text.length() && text.charAt(at) != delimiter && isPadding(text.charAt(at))) {
      at++;
    }
    return at;
  }

  private static boolean isPadding(char letter) {
    return letter <= ' ' || letter == '\u00a0' || letter == '\u200b' || letter == '\ufeff';
  }

  /** Accents are composed, so that a name means the same from any system. */
  private static String trim(String cell) {
    int from = 0;
    int to = cell.length();
    while (from < to && isPadding(cell.charAt(from))) {
      from++;
    }
    while (from < to && isPadding(cell.charAt(to - 1))) {
      to--;
    }
    for (int at = from; at < to; at++) {
      if (cell.charAt(at) >= '\u0300') {
        return Normalizer.normalize(cell.substring(from, to), Normalizer.Form.NFC);
      }
    }
    return cell.substring(from, to);
  }
}
