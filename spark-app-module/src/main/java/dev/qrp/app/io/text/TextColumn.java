package dev.qrp.app.io.text;

import dev.qrp.app.io.Fields;
import dev.qrp.common.InputException;
import dev.qrp.common.Meaning;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.data.Kind;
import dev.qrp.spark.ColumnNotes;
import java.io.Serializable;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/**
 * How the cells of one column of text become values.
 *
 * @param missing the user's own spellings of a missing value
 */
public record TextColumn(
    String name, Kind kind, Reading reading, Numbers numbers, Dates dates, List<String> missing)
    implements Serializable {
  enum Reading {
    /** As the column's kind. */
    PARSED,
    /** As text, though the cells are of another kind and are missing as that kind's are. */
    IDENTIFIER,
    /** As text, in which an NA without quotes is missing, as readr writes it. */
    WORDS,
    /** As text of two-letter codes, among which an NA without quotes may be one. */
    CODES,
    /** As text, exactly as typed. */
    VERBATIM
  }

  /** Missing in any column but one of text, where None may be an answer. */
  private static final Set<String> USUAL_MISSING =
      Set.of("", ".", "NA", "N/A", "NAN", "NULL", "NONE", "#N/A", "<NA>", "\\N", "NAT");

  static boolean isUsuallyMissing(String cell) {
    if (cell.length() == 2 && cell.charAt(0) == '.') {
      // Stata's .a to .z, and SAS's .A to .Z and ._
      return Character.isLetter(cell.charAt(1)) || cell.charAt(1) == '_';
    }
    return cell.length() <= 4 && USUAL_MISSING.contains(cell.toUpperCase(Locale.ROOT));
  }

  TextColumn as(Kind newKind, Reading newReading) {
    return new TextColumn(name, newKind, newReading, numbers, dates, missing);
  }

  boolean holdsNumbers() {
    return kind == Kind.NUMBER && reading == Reading.PARSED;
  }

  private boolean isLocal() {
    return dates.zone().equals(ColumnNotes.LOCAL);
  }

  private Object moment(Instant instant, String cell) {
    if (isLocal() == Dates.hasOffset(cell)) {
      throw InputException.of(
          "has %s offset, unlike other times there. Give all of them one, or none",
          isLocal() ? "an" : "no");
    }
    return isLocal() ? LocalDateTime.ofInstant(instant, ZoneOffset.UTC) : instant;
  }

  public StructField field() {
    return DataTypes.createStructField(
        name,
        type(),
        true,
        dates.zone().equals(ColumnNotes.UNKNOWN)
            ? ColumnNotes.ofZone(dates.zone())
            : Metadata.empty());
  }

  public DataType type() {
    return switch (reading == Reading.PARSED ? kind : Kind.TEXT) {
      case NUMBER -> DataTypes.DoubleType;
      case BOOLEAN -> DataTypes.BooleanType;
      case DATE -> DataTypes.DateType;
      case TIMESTAMP -> isLocal() ? DataTypes.TimestampNTZType : DataTypes.TimestampType;
      default -> DataTypes.StringType;
    };
  }

  /** The cell, or an empty one if it is an NA that stands for a missing text. */
  String unlessBareNa(String cell, boolean quoted, Supplier<String> place) {
    if (quoted || !cell.equals("NA")) {
      return cell;
    } else if (reading == Reading.CODES) {
      throw InputException.of(
          "column %s has NA%s among two-letter codes. Pass --na=NA if it is missing, or --not-na=NA"
              + " if it is a code.",
          Text.quote(name), place.get());
    }
    return reading == Reading.WORDS ? "" : cell;
  }

  /** The cell's bit among the spellings, or none if it is missing. */
  public int spelling(String cell) {
    return isUsuallyMissing(cell) || missing.contains(cell) ? 0 : Spelling.of(cell, numbers);
  }

  /**
   * Null for a missing value. The place, such as " on line 3", goes into the message of a mistake.
   */
  public @Nullable Object value(String cell, Supplier<String> place) {
    if (reading == Reading.VERBATIM) {
      return cell.isEmpty() ? null : cell;
    } else if (cell.isEmpty()
        || missing.contains(cell)
        || (kind != Kind.TEXT && isUsuallyMissing(cell))) {
      return null;
    } else if (reading == Reading.IDENTIFIER) {
      return Meaning.plainSpaces(cell);
    }
    try {
      Object value =
          parse(cell)
              .orElseThrow(
                  () ->
                      InputException.of(
                          "is not a %s like the others. Fix it, list it in --na, or read the column"
                              + " with --text",
                          Names.word(kind)));
      return value instanceof Double number && isListed(number) ? null : value;
    } catch (InputException reason) {
      throw InputException.of(
          "column %s has the value %s%s, which %s.",
          Text.quote(name), Text.quote(cell), place.get(), reason.getMessage());
    }
  }

  /** As {@link #value}, for a cell that has a type. Only one that is stored as text is parsed. */
  public @Nullable Object stored(Object cell, Supplier<String> place) {
    if (cell instanceof String text) {
      return value(
          reading == Reading.VERBATIM ? text : unlessBareNa(Fields.trim(text), false, place),
          place);
    } else if (cell instanceof Number number && holdsNumbers()) {
      return isListed(number.doubleValue()) ? null : (Object) number.doubleValue();
    } else if (reading == Reading.PARSED
        && missing.isEmpty()
        && (kind == Kind.DATE
            ? cell instanceof LocalDate
            : kind == Kind.TIMESTAMP
                && (isLocal() ? LocalDateTime.class : Instant.class).isInstance(cell))) {
      return cell;
    }
    return new TextColumn(name, kind, reading, new Numbers('.', true), dates, missing)
        .value(text(cell), place);
  }

  /** A cell that has a type, as a program would write it. */
  public static String text(@Nullable Object cell) {
    return cell == null
        ? ""
        : cell instanceof Boolean truth ? (truth ? "TRUE" : "FALSE") : Fields.trim(Text.cell(cell));
  }

  /** A code such as -999 is also missing where a file spells it -999.0. */
  private boolean isListed(double number) {
    for (String word : missing) {
      if (Numbers.plain(word) == number) {
        return true;
      }
    }
    return false;
  }

  private Optional<?> parse(String cell) {
    return switch (kind) {
      case NUMBER -> Optional.of(numbers.parse(cell)).filter(number -> !number.isNaN());
      case BOOLEAN ->
          Optional.of(Boolean.parseBoolean(cell))
              .filter(truth -> truth || cell.equalsIgnoreCase("false"));
      case DATE ->
          dates
              .parse(cell)
              .map(moment -> moment.atOffset(ZoneOffset.UTC))
              .filter(moment -> moment.toLocalTime().toNanoOfDay() == 0)
              .map(OffsetDateTime::toLocalDate);
      case TIMESTAMP -> dates.parse(cell).map(instant -> moment(instant, cell));
      default -> Optional.of(Meaning.plainSpaces(cell));
    };
  }
}
