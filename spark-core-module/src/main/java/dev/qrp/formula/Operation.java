package dev.qrp.formula;

import java.util.Arrays;
import java.util.Optional;

/** The steps of a {@link Computation}. Saved models use the words, so a word's meaning is fixed. */
public enum Operation {
  NEGATE("negate", Shape.FUNCTION),
  NOT("not", Shape.FUNCTION),
  LOG("log", Shape.FUNCTION),
  LOG1P("log1p", Shape.FUNCTION),
  LOG2("log2", Shape.FUNCTION),
  LOG10("log10", Shape.FUNCTION),
  SQRT("sqrt", Shape.FUNCTION),
  EXP("exp", Shape.FUNCTION),
  EXPM1("expm1", Shape.FUNCTION),
  ABS("abs", Shape.FUNCTION),
  SIN("sin", Shape.FUNCTION),
  COS("cos", Shape.FUNCTION),
  TAN("tan", Shape.FUNCTION),
  ATAN("atan", Shape.FUNCTION),
  TANH("tanh", Shape.FUNCTION),
  ASINH("asinh", Shape.FUNCTION),
  FLOOR("floor", Shape.FUNCTION),
  CEILING("ceiling", Shape.FUNCTION),
  TRUNC("trunc", Shape.FUNCTION),
  SIGN("sign", Shape.FUNCTION),
  /** These four take days since 1970. */
  YEAR("year", Shape.FUNCTION),
  MONTH("month", Shape.FUNCTION),
  MDAY("mday", Shape.FUNCTION),
  YDAY("yday", Shape.FUNCTION),
  ADD("+", Shape.FOLD),
  MULTIPLY("*", Shape.FOLD),
  DIVIDE("/", Shape.FOLD),
  POWER("^", Shape.FOLD),
  MODULO("%%", Shape.FOLD),
  QUOTIENT("%/%", Shape.FOLD),
  LESS("<", Shape.FOLD),
  AT_MOST("<=", Shape.FOLD),
  GREATER(">", Shape.FOLD),
  AT_LEAST(">=", Shape.FOLD),
  EQUAL("==", Shape.FOLD),
  UNEQUAL("!=", Shape.FOLD),
  AND("&", Shape.FOLD),
  OR("|", Shape.FOLD),
  MAX("pmax", Shape.FOLD),
  MIN("pmin", Shape.FOLD),
  ROUND("round", Shape.FOLD),
  /** The first number that is not missing. */
  COALESCE("coalesce", Shape.FOLD),
  /** {@link Clock#local}, of seconds and the name of a zone. */
  LOCAL_TIME("local-time", Shape.ZONED),
  IF_ELSE("ifelse", Shape.CHOICE),
  /** Whether the first number equals one of the others. */
  AMONG("among", Shape.SEARCH),
  /** The j, from 1, for which the first number lies above break j and not above break j + 1. */
  INTERVAL("interval", Shape.SEARCH),
  /** Whether the first text equals one of the others. */
  AMONG_TEXT("among-text", Shape.TEXT_SEARCH),
  /** The place, from 1, of the first text among the others. */
  POSITION("position", Shape.TEXT_SEARCH),
  /** The text whose place, from 1, is the first operand. */
  CHOOSE("choose", Shape.TEXT_CHOICE),
  JOIN("join", Shape.JOINING),
  NUMBER_TEXT("number-text", Shape.LABELLING),
  DATE_TEXT("date-text", Shape.LABELLING),
  LOGICAL_TEXT("logical-text", Shape.LABELLING);

  /** What an operation takes and gives. */
  enum Shape {
    /** A number from one number. */
    FUNCTION,
    /** A number from two or more, joined from the left. */
    FOLD,
    /** A number from a number and a fixed text. */
    ZONED,
    /** A number from three. */
    CHOICE,
    /** A number from a number and some constants. */
    SEARCH,
    /** A number from two or more texts. */
    TEXT_SEARCH,
    /** Text from a number and some texts. */
    TEXT_CHOICE,
    /** Text from two or more texts. */
    JOINING,
    /** Text from one number. */
    LABELLING
  }

  private final String word;
  final Shape shape;

  Operation(String word, Shape shape) {
    this.word = word;
    this.shape = shape;
  }

  public String word() {
    return word;
  }

  public static Optional<Operation> named(String word) {
    return Arrays.stream(values()).filter(operation -> operation.word.equals(word)).findFirst();
  }

  public boolean givesText() {
    return shape == Shape.TEXT_CHOICE || shape == Shape.JOINING || shape == Shape.LABELLING;
  }

  boolean takesText(int operand) {
    return shape == Shape.TEXT_SEARCH
        || shape == Shape.JOINING
        || ((shape == Shape.TEXT_CHOICE || shape == Shape.ZONED) && operand > 0);
  }

  boolean takes(int operands) {
    return switch (shape) {
      case FUNCTION, LABELLING -> operands == 1;
      case ZONED -> operands == 2;
      case CHOICE -> operands == 3;
      default -> operands >= 2;
    };
  }
}
