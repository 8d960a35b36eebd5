package dev.qrp.common;

import com.google.errorprone.annotations.FormatMethod;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A mistake in the call or the data. The message is one line that a user can act on. */
public class InputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  public InputException(String message) {
    super(message.replaceAll("\\R", " "));
  }

  @FormatMethod
  public static InputException of(String format, @Nullable Object... values) {
    return new InputException(String.format(Locale.ROOT, format, values));
  }

  /** The place in the code that refused, which mistakes of one kind share. */
  public String origin() {
    return Stream.of(getStackTrace())
        .filter(frame -> !frame.getClassName().equals(InputException.class.getName()))
        .findFirst()
        .map(StackTraceElement::toString)
        .orElse("");
  }

  /** Finds the mistake behind a failure, which Spark wraps when it happens on an executor. */
  public static Optional<InputException> behind(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof InputException mistake) {
        return Optional.of(mistake);
      }
    }
    return Optional.empty();
  }
}
