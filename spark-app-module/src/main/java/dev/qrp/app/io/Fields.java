package dev.qrp.app.io;

import java.text.Normalizer;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;

/**
 * The cells of one record, as they were typed but without their quotes.
 *
 * @param quoted which cells had quotes
 * @param tidy whether every quote was where a program would put it
 */
public record Fields(List<String> cells, BitSet quoted, boolean tidy) {
  public int size() {
    return cells.size();
  }

  public List<String> trimmed() {
    return cells.stream().map(Fields::trim).toList();
  }

  public boolean isBlank() {
    return matches(place -> "");
  }

  /** Whether this is the header again, as where files were joined end to end. */
  public boolean repeats(List<String> header) {
    return size() == header.size() && matches(header::get);
  }

  private boolean matches(IntFunction<String> expected) {
    for (int place = 0; place < size(); place++) {
      if (!trim(cells.get(place)).equals(expected.apply(place))) {
        return false;
      }
    }
    return true;
  }

  public static boolean isPadding(char letter) {
    return letter <= ' ' || letter == '\u00a0' || letter == '\u200b' || letter == '\ufeff';
  }

  /** Accents are composed too, so that a name means the same from any system. */
  public static String trim(String cell) {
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
