package dev.qrp.inference;

import static java.util.Objects.requireNonNull;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.formula.Clock;
import dev.qrp.formula.ModelSpec;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.terms.Description;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;

/** Frames of points that are made up rather than read. */
public final class Points {
  private Points() {}

  /** Copies of the typical row: each number at its mean, each factor at its commonest category. */
  public static Frame typical(Fit fit, int rows) {
    return filled(fit.design().spec(), fit.variables(), new Frame(0, rows, Map.of()));
  }

  /** The frame with the given variables at their typical values. */
  static Frame filled(ModelSpec spec, List<Description.Variable> variables, Frame frame) {
    Frame filled = frame;
    for (Description.Variable variable : variables) {
      filled = set(spec, filled, variable.name(), variable.typical());
    }
    return filled;
  }

  /** The frame with one variable at one value in every row. */
  public static Frame set(ModelSpec spec, Frame frame, String variable, String value) {
    Kind kind = requireNonNull(spec.kinds().get(variable));
    if (kind == Kind.VECTOR) {
      throw InputException.of(
          "column %s holds vectors, so its values must come with the points.",
          Text.quote(variable));
    }
    return frame.with(
        variable,
        kind == Kind.TEXT
            ? Cells.coded(new double[frame.rows()], new String[] {value})
            : Cells.numbers(
                Arithmetic.filled(
                    frame.rows(),
                    number(kind, spec.declarations().clock(), variable, value.strip()))));
  }

  /** A number as a reader would write it in a column of this kind. Whole parts keep every digit. */
  public static String text(Kind kind, double value, int digits) {
    if (!Double.isFinite(value)) {
      return Text.number(value);
    }
    return switch (kind) {
      case BOOLEAN -> value == 0 ? "FALSE" : "TRUE";
      case DATE -> LocalDate.ofEpochDay(Math.round(value)).toString();
      case TIMESTAMP -> Instant.ofEpochMilli(Math.round(value * 1e3)).toString();
      default -> {
        BigDecimal exact = new BigDecimal(value);
        int whole = Math.min(15, exact.precision() - exact.scale());
        double rounded = exact.round(new MathContext(Math.max(digits, whole))).doubleValue();
        yield whole > 0 && whole < 15 ? Text.plain(rounded) : Text.number(rounded);
      }
    };
  }

  private static double number(Kind kind, Clock clock, String variable, String value) {
    try {
      if (kind == Kind.BOOLEAN && value.matches("(?i)true|false")) {
        return Boolean.parseBoolean(value) ? 1 : 0;
      } else if (kind != Kind.NUMBER && value.matches("\\d{4}-\\d.*")) {
        String moment =
            value.length() == 10 ? value + "T00:00" : value.replace(' ', 'T').replace("Z", "");
        double seconds = LocalDateTime.parse(moment).toInstant(ZoneOffset.UTC).toEpochMilli() / 1e3;
        return clock.count(seconds, !value.endsWith("Z"), kind);
      }
      return new BigDecimal(value).doubleValue();
    } catch (NumberFormatException | DateTimeException unreadable) {
      throw InputException.of(
          "%s is not a value of column %s, which is a %s.",
          Text.quote(value), Text.quote(variable), Names.word(kind));
    }
  }
}
