package dev.qrp.app.cli;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads {@code COL=A,B}. */
final class TwoValues {
  private static final Pattern FORM =
      Pattern.compile("(?s)(`[^`]+`|[^=]+)=\\s*(\"[^\"]*\"|[^,]+),\\s*(\"[^\"]*\"|[^,]+)");

  private TwoValues() {}

  /** The column and its two values; nothing for the empty text. */
  static List<String> parse(String flag, String text) {
    Matcher parts = FORM.matcher(text);
    if (text.isEmpty()) {
      return List.of();
    } else if (!parts.matches()) {
      throw InputException.of(
          "%s takes COL=A,B, with double quotes around a value that has a comma, not %s.",
          flag, Text.quote(text));
    }
    return IntStream.rangeClosed(1, 3).mapToObj(part -> unquoted(parts.group(part))).toList();
  }

  private static String unquoted(String text) {
    return text.strip().replaceFirst("(?s)^([\"`])(.*)\\1$", "$2");
  }
}
