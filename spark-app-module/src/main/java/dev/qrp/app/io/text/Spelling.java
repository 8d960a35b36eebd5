package dev.qrp.app.io.text;

import dev.qrp.data.Kind;
import java.util.List;
import java.util.regex.Pattern;

/** The ways to write a cell from which its value gives the text back, and all others. */
enum Spelling {
  WHOLE("0|-?[1-9]\\d{0,14}"),
  /** As pandas and Spark write whole numbers in a column of doubles. */
  POINT_ZERO("-?(0|[1-9]\\d{0,14})\\.0"),
  POINT_ZEROS("-?(0|[1-9]\\d{0,14})\\.00+"),
  /** At most the 17 digits that tell doubles apart. */
  FRACTION(
      "-?(0\\.0{0,20}[1-9](\\d{0,15}[1-9])?|(?=.{3,18}$)[1-9]\\d*\\.\\d*[1-9]|[1-9](\\.\\d{1,16})?e[-+][0-2]?\\d\\d|[1-9]\\.\\d{1,16}E-?[12]?\\d?\\d)"),
  TRUTH("(?i)true|false"),
  DAY("\\d{4}-\\d\\d-\\d\\d"),
  MOMENT("\\d{4}-\\d\\d-\\d\\d[ T]\\d\\d:\\d\\d(:\\d\\d(\\.\\d{1,6})?)?"),
  INSTANT("\\d{4}-\\d\\d-\\d\\d[ T]\\d\\d:\\d\\d(:\\d\\d(\\.\\d{1,6})?)?(Z|\\+00:00)"),
  OTHER("(?s).*");

  private static final List<Spelling> ALL = List.of(values());
  private static final int WHOLES = WHOLE.bit() | POINT_ZERO.bit() | POINT_ZEROS.bit();

  private final Pattern pattern;

  Spelling(String pattern) {
    this.pattern = Pattern.compile(pattern);
  }

  /** Sets of spellings are bits, which tasks can merge and Kryo can carry. */
  int bit() {
    return 1 << ALL.indexOf(this);
  }

  /** The bit of a cell that is not missing. */
  static int of(String cell, Numbers numbers) {
    if (!numbers.takesDots() && cell.indexOf('.') >= 0 && Numbers.resembles(cell)) {
      return OTHER.bit();
    }
    String text = numbers.mark() == ',' ? cell.replace(',', '.') : cell;
    for (Spelling spelling : ALL) {
      if (spelling.pattern.matcher(text).matches()) {
        return (spelling == DAY || spelling == MOMENT || spelling == INSTANT)
                && !Dates.resembles(cell)
            ? OTHER.bit()
            : spelling.bit();
      }
    }
    return OTHER.bit();
  }

  /** Whether one whole number may be written in two ways, such as 1 and 1.0. */
  static boolean mixesWholes(int spellings) {
    return Integer.bitCount(spellings & WHOLES) > 1;
  }

  /** The kind that holds cells of these spellings and loses nothing. */
  static Kind kindFor(int spellings) {
    if ((spellings & ~(WHOLES | FRACTION.bit())) == 0) {
      return mixesWholes(spellings) ? Kind.TEXT : Kind.NUMBER;
    }
    return spellings == TRUTH.bit()
        ? Kind.BOOLEAN
        : spellings == DAY.bit()
            ? Kind.DATE
            : spellings == MOMENT.bit() || spellings == INSTANT.bit() ? Kind.TIMESTAMP : Kind.TEXT;
  }
}
