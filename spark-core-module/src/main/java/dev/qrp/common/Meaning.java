package dev.qrp.common;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Tells which texts are spellings of one value, such as 7, 7.00 and 7e0. A code with leading zeros
 * is no number.
 */
public final class Meaning {
  private static final Pattern NUMBER =
      Pattern.compile("-?((0|[1-9]\\d{0,99})(\\.\\d{0,99})?|\\.\\d{1,99})([eE][-+]?\\d{1,3})?");

  private Meaning() {}

  /** The same text for all spellings. */
  public static String of(String text) {
    return NUMBER.matcher(text).matches()
        ? new BigDecimal(text).stripTrailingZeros().toString()
        : plainSpaces(text);
  }

  public static String plainSpaces(String text) {
    return text.replace('\u00a0', ' ').replace('\u202f', ' ');
  }

  /**
   * The place of each meaning. None if two of the texts share one, since their spelling then
   * matters.
   */
  public static Map<String, Integer> places(List<String> texts) {
    Map<String, Integer> places = new HashMap<>();
    texts.forEach(text -> places.put(of(text), places.size()));
    return places.size() == texts.size() ? places : Map.of();
  }
}
