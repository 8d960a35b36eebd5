package dev.qrp.questions;

import com.fasterxml.jackson.annotation.JsonCreator;
import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A column and two of its values, as one argument. It is empty if it is not given. */
public record TwoValues(List<String> parts) {
  static final TwoValues NONE = new TwoValues(List.of());

  private static final Pattern FORM =
      Pattern.compile("(?s)(`[^`]+`|[^=]+)=\\s*(\"[^\"]*\"|[^,]+),\\s*(\"[^\"]*\"|[^,]+)");

  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public TwoValues {}

  boolean isEmpty() {
    return parts.isEmpty();
  }

  /** Reads {@code COL=A,B}. A refusal reads on from the flag's name. */
  public static TwoValues parse(String text) {
    Matcher parts = FORM.matcher(text);
    if (text.isEmpty()) {
      return NONE;
    } else if (!parts.matches()) {
      throw InputException.of(
          "takes COL=A,B, with double quotes around a value that has a comma, not %s.",
          Text.quote(text));
    }
    return new TwoValues(
        IntStream.rangeClosed(1, 3).mapToObj(part -> unquoted(parts.group(part))).toList());
  }

  private static String unquoted(String text) {
    return text.strip().replaceFirst("(?s)^([\"`])(.*)\\1$", "$2");
  }
}
