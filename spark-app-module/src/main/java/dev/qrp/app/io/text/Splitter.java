package dev.qrp.app.io.text;

import dev.qrp.app.io.Fields;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/**
 * Cuts a record into cells. Unlike the tokenizers of CSV libraries, it tells whether the text ends
 * inside quotes and whether its quotes are in order. The first makes it safe to read a file in
 * parallel pieces, and the second tells the two ways of escaping a quote apart.
 *
 * @param delimiter a space stands for any run of spaces
 * @param backslash whether a quote in a cell is written \", as by Spark and R's write.table, and
 *     not "", as in RFC 4180
 * @param certain whether the file has shown its way of escaping
 */
record Splitter(char delimiter, boolean backslash, boolean certain) implements Serializable {
  /**
   * Nothing if the text ends inside a quoted cell. While the way of escaping is uncertain, a record
   * that only the other way explains is read that way.
   */
  Optional<Fields> split(String text) {
    Optional<Fields> usual = cut(text);
    return certain || (usual.isPresent() && usual.get().tidy()) || !text.contains("\\\"")
        ? usual
        : new Splitter(delimiter, !backslash, true).cut(text).filter(Fields::tidy).or(() -> usual);
  }

  private Optional<Fields> cut(String text) {
    List<String> cells = new ArrayList<>();
    BitSet quoted = new BitSet();
    boolean tidy = true;
    int length = delimiter == ' ' ? text.stripTrailing().length() : text.length();
    for (int at = 0; at <= length; at++) {
      while (delimiter == ' ' && at < length && Fields.isPadding(text.charAt(at))) {
        at++;
      }
      int first = skipPadding(text, at);
      if (!text.startsWith("\"", first) || opensWithQuotation(text, first)) {
        int end = text.indexOf(delimiter, at);
        end = end < 0 || end > length ? length : end;
        String cell = text.substring(at, end);
        tidy &= cell.indexOf('"') < 0;
        cells.add(cell);
        at = end;
        continue;
      }
      StringBuilder cell = new StringBuilder();
      for (at = first + 1; ; at++) {
        if (at >= text.length()) {
          return Optional.empty();
        } else if (isEscape(text, at)) {
          at++;
        } else if (text.charAt(at) == '"' && ends(text, at + 1)) {
          break;
        } else if (text.charAt(at) == '"') {
          tidy = false;
        }
        cell.append(text.charAt(at));
      }
      quoted.set(cells.size());
      cells.add(cell.toString());
      at = skipPadding(text, at + 1);
    }
    return Optional.of(new Fields(cells, quoted, tidy));
  }

  /**
   * Whether a cell is like "B" Road: its quotes close within it, and no later quote could end it
   * instead.
   */
  private boolean opensWithQuotation(String text, int first) {
    int second = text.indexOf('"', first + 1);
    if (second < 0
        || delimiter == ' '
        || text.indexOf(delimiter) < 0
        || ends(text, second + 1)
        || isEscape(text, second)
        || isEscape(text, second - 1)) {
      return false;
    }
    for (int next = text.indexOf('"', second + 1); next >= 0; next = text.indexOf('"', next + 1)) {
      if (ends(text, next + 1)) {
        return false;
      }
    }
    return text.lastIndexOf(delimiter, second) < first;
  }

  /** Spark doubles a backslash in quotes. R, which writes the files with spaces, does not. */
  private boolean isEscape(String text, int at) {
    char letter = text.charAt(at);
    if (letter == '\\') {
      return backslash
          && (text.startsWith("\"", at + 1) || (delimiter != ' ' && text.startsWith("\\", at + 1)));
    }
    return letter == '"' && text.startsWith("\"", at + 1);
  }

  private boolean ends(String text, int from) {
    int at = skipPadding(text, from);
    return at == text.length() || text.charAt(at) == delimiter;
  }

  private int skipPadding(String text, int from) {
    int at = from;
    while (at < text.length()
        && text.charAt(at) != delimiter
        && Fields.isPadding(text.charAt(at))) {
      at++;
    }
    return at;
  }
}
