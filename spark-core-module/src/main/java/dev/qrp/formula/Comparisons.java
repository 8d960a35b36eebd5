package dev.qrp.formula;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.data.Kind;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.ArrayList;
import java.util.List;

/** Resolves comparisons and {@code %in%}. A constant is read as the kind that it is compared to. */
record Comparisons(Declarations declarations) {
  Operand compare(String operator, Operand left, Operand right, Expression whole) {
    Operand first = like(right, left);
    Operand second = like(first, right);
    checkUnits(first, second, whole);
    if (first.kind() != Kind.TEXT && second.kind() != Kind.TEXT) {
      return Operand.of(Resolver.arithmetic(operator, first.value(), second.value()), Kind.BOOLEAN);
    } else if (first.kind() != second.kind()) {
      throw InputException.of("%s compares text with numbers.", whole.text());
    } else if (!operator.equals("==") && !operator.equals("!=")) {
      return ordered(operator, declarations.ranked(first), declarations.ranked(second), whole);
    }
    Computation same = Computation.of(Operation.AMONG_TEXT, first.value(), second.value());
    return Operand.of(operator.equals("==") ? same : same.then(Operation.NOT), Kind.BOOLEAN);
  }

  /** As in R, the categories of an ordered factor compare by their places. */
  private static Operand ordered(String operator, Operand left, Operand right, Expression whole) {
    List<String> order = (left.grouping() == Operand.Grouping.ORDERED ? left : right).order();
    for (Operand side : List.of(left, right)) {
      if (order.isEmpty()
          || !(side.value() instanceof Computation.Literal
              || (side.grouping() == Operand.Grouping.ORDERED && side.order().equals(order)))) {
        throw InputException.of(
            "%s orders text. Use == or %%in%%, or give the order, as in ordered(g, levels ="
                + " c(\"low\", \"high\")).",
            whole.text());
      } else if (side.value() instanceof Computation.Literal literal
          && !order.contains(literal.text())) {
        throw InputException.of(
            "in %s, there is no category %s. %s",
            whole.text(), Text.quote(literal.text()), Names.advice(literal.text(), order));
      }
    }
    return Operand.of(
        Resolver.arithmetic(operator, place(left, order), place(right, order)), Kind.BOOLEAN);
  }

  private static Computation place(Operand side, List<String> order) {
    return side.value() instanceof Computation.Literal literal
        ? new Computation.Constant(order.indexOf(literal.text()) + 1)
        : Factors.position(side.value(), order);
  }

  /** As in R, a missing value is among none. */
  Operand among(Operand sought, List<Operand> items, Expression whole) {
    boolean text = sought.kind() == Kind.TEXT;
    List<Computation> values = new ArrayList<>();
    for (Operand item : items) {
      checkUnits(sought, item, whole);
      values.add(
          text
              ? new Computation.Literal(Constants.text(item))
              : new Computation.Constant(Calculator.value(readAs(sought, item).value())));
    }
    return Operand.of(
        sought
            .value()
            .then(text ? Operation.AMONG_TEXT : Operation.AMONG, values.stream())
            .then(Operation.COALESCE, 0),
        Kind.BOOLEAN);
  }

  static void checkUnits(Operand left, Operand right, Expression whole) {
    if (List.of(left.kind(), right.kind()).containsAll(List.of(Kind.DATE, Kind.TIMESTAMP))) {
      throw TimeUnits.mixed(whole);
    }
  }

  /** Text in quotes as a value of another kind. */
  static Operand read(String text, Kind kind) {
    try {
      double value =
          switch (kind) {
            case DATE -> (double) LocalDate.parse(text).toEpochDay();
            case TIMESTAMP -> seconds(text);
            case BOOLEAN ->
                List.of("FALSE", "TRUE")
                    .indexOf(Names.resolve(text, List.of("FALSE", "TRUE"), "truth value"));
            default -> new BigDecimal(text).doubleValue();
          };
      return Operand.of(new Computation.Constant(value), kind);
    } catch (NumberFormatException | DateTimeException unreadable) {
      throw InputException.of(
          "the formula needs a %s in place of %s.%s",
          Names.word(kind),
          Text.quote(text),
          kind == Kind.NUMBER ? "" : " Write it as in \"2020-01-31\".");
    }
  }

  private static double seconds(String text) {
    LocalDateTime moment =
        LocalDateTime.parse(text.length() == 10 ? text + "T00:00" : text.replace(' ', 'T'));
    return moment.toEpochSecond(ZoneOffset.UTC) + moment.get(ChronoField.NANO_OF_SECOND) / 1e9;
  }

  /** A time in quotes is a local one. */
  private Operand readAs(Operand model, Operand item) {
    if (!(item.value() instanceof Computation.Literal literal)) {
      return item;
    }
    Operand read = read(literal.text(), model.kind());
    return model.kind() == Kind.TIMESTAMP
        ? Operand.of(
            new Computation.Constant(
                declarations.clockFor(model.value()).instant(Calculator.value(read.value()))),
            Kind.TIMESTAMP)
        : read;
  }

  /** The operand, as the kind of the model if it is a constant and the model is not. */
  private Operand like(Operand model, Operand operand) {
    if (!operand.value().columns().isEmpty() || model.value().columns().isEmpty()) {
      return operand;
    }
    return model.kind() == Kind.TEXT
        ? Operand.of(new Computation.Literal(Constants.text(operand)), Kind.TEXT)
        : readAs(model, operand);
  }
}
