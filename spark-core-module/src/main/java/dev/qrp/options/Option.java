package dev.qrp.options;

import dev.qrp.common.Text;
import java.util.function.UnaryOperator;

/**
 * One choice that a user can make. Its Spark parameter, its flag and its Python keyword all follow
 * from this.
 *
 * @param name that of the parameter and the keyword
 * @param byDefault a String, Boolean, Integer, Long, Double, double[] or String[], which sets the
 *     type
 * @param check refuses a value, or returns it in its usual form
 * @param flag as help shows it, such as {@code --se NAME}; empty for none. The flag of a truth
 *     value gives the opposite of the default.
 * @param reading how the columns are read that it names, if any
 */
public record Option<T>(
    Scope scope,
    String name,
    T byDefault,
    String help,
    UnaryOperator<T> check,
    String flag,
    Reading reading) {

  /** When an option acts. */
  public enum Scope {
    FIT,
    /** Whenever paths are drawn, so a fitted model can change it. */
    BANDS,
    /** In prediction, so a fitted model can change it. */
    SCORING,
    /** Only in a fit by group. */
    GROUPS,
    /** Only for treatment effects. */
    EFFECTS,
    /** Only in the evaluator. */
    METRIC
  }

  /** What a reader must do with the columns that an option names. */
  public enum Reading {
    NO_COLUMN,
    VALUES,
    /** The option is a column, or arithmetic on columns and numbers. */
    EXPRESSION,
    /** They only tell rows apart, and keep their text. */
    LABELS
  }

  static <T> Option<T> of(Scope scope, String name, T byDefault, String help) {
    return new Option<>(scope, name, byDefault, help, value -> value, "", Reading.NO_COLUMN);
  }

  Option<T> check(UnaryOperator<T> newCheck) {
    return new Option<>(scope, name, byDefault, help, newCheck, flag, reading);
  }

  Option<T> flag(String newFlag) {
    return new Option<>(scope, name, byDefault, help, check, newFlag, reading);
  }

  Option<T> reading(Reading newReading) {
    return new Option<>(scope, name, byDefault, help, check, flag, newReading);
  }

  /** A value of this option's type, checked and safe from later changes. */
  @SuppressWarnings("unchecked") // The default's class is T.
  public T checked(Object value) {
    return check.apply(
        (T)
            byDefault
                .getClass()
                .cast(
                    value instanceof double[] numbers
                        ? numbers.clone()
                        : value instanceof String[] texts ? texts.clone() : value));
  }

  /** The default as a user would type it; empty where it is empty or 0, which the help explains. */
  public String shownDefault() {
    if (byDefault instanceof double[] levels && levels.length > 0) {
      return Text.plain(levels[0])
          + ":"
          + Text.plain(levels[levels.length - 1])
          + ":"
          + Text.number(levels[1] - levels[0]);
    }
    return byDefault.getClass().isArray()
            || (byDefault instanceof Number number && number.doubleValue() == 0)
        ? ""
        : byDefault.toString();
  }
}
