package dev.qrp.formula;

import dev.qrp.common.Limits;
import dev.qrp.common.Text;
import dev.qrp.data.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Resolves the functions that make factors, or rename and reorder their categories. */
public final class Factors {
  static final List<String> FUNCTIONS =
      List.of(
          "factor", "as.factor", "ordered", "as.ordered", "relevel", "interaction", "cut", "lump");

  private static final String OTHER = "Other";

  /** Combinations of an interaction that are put in order, whether or not they occur. */
  private static final int COMBINATIONS = 100_000;

  private final Resolver resolver;

  Factors(Resolver resolver) {
    this.resolver = resolver;
  }

  Operand call(Expression.Call call) {
    return switch (call.function()) {
      case "relevel" -> relevel(call, new Arguments(resolver, call, "x", "ref"));
      case "interaction" ->
          interaction(
              call, new Arguments(resolver, call, Arguments.REST, "drop", "sep", "lex.order"));
      case "lump" -> lump(call, new Arguments(resolver, call, "x", "min"));
      case "cut" -> Intervals.cut(resolver, call);
      case "as.factor", "as.ordered" -> factor(call, new Arguments(resolver, call, "x"));
      default ->
          factor(
              call, new Arguments(resolver, call, "x", "levels", "labels", "exclude", "ordered"));
    };
  }

  static Computation position(Computation text, List<String> categories) {
    return text.then(Operation.POSITION, categories.stream().map(Computation.Literal::new));
  }

  /** The place of a text among some, from 1, and 0 for any other. */
  public static Computation placeOrZero(Computation text, List<String> categories) {
    return Computation.of(
        Operation.IF_ELSE,
        text.then(Operation.AMONG_TEXT, categories.stream().map(Computation.Literal::new)),
        position(text, categories),
        new Computation.Constant(0));
  }

  /** The factor whose categories are the labels at the given places. Equal labels merge. */
  static Operand labelled(Computation place, List<String> labels, boolean ordered) {
    return of(
        place.then(Operation.CHOOSE, labels.stream().map(Computation.Literal::new)),
        labels,
        ordered);
  }

  private static Operand of(Computation text, List<String> order, boolean ordered) {
    return new Operand(
        text,
        Kind.TEXT,
        ordered ? Operand.Grouping.ORDERED : Operand.Grouping.FACTOR,
        order.stream().distinct().toList());
  }

  private Operand factor(Expression.Call call, Arguments arguments) {
    arguments.refuse("exclude");
    Operand x = resolver.operand(arguments.get("x"));
    boolean ordered =
        arguments.flag(
            "ordered",
            call.function().endsWith("ordered") || x.grouping() == Operand.Grouping.ORDERED);
    List<String> categories =
        arguments.has("levels") ? resolver.constants.texts(arguments.get("levels")) : x.order();
    if (Set.copyOf(categories).size() < categories.size()) {
      throw arguments.mistake("a category is listed twice");
    } else if (!arguments.has("labels")) {
      return of(x.text(), categories, ordered);
    }
    categories = arguments.has("levels") ? categories : occurring(x, call);
    List<String> given = resolver.constants.texts(arguments.get("labels"));
    if (given.size() != categories.size() && given.size() != 1) {
      throw arguments.mistake(
          Text.format("there must be %d labels, not %d", categories.size(), given.size()));
    }
    List<String> labels =
        given.size() == categories.size()
            ? given
            : IntStream.rangeClosed(1, categories.size()).mapToObj(j -> given.get(0) + j).toList();
    return labelled(position(x.text(), categories), labels, ordered);
  }

  private List<String> occurring(Operand x, Expression call) {
    List<String> seen = resolver.learner.categories(x.text(), call);
    return x.order().isEmpty()
        ? seen
        : x.order().stream().filter(Set.copyOf(seen)::contains).toList();
  }

  /** A category that is really named Other joins the rare ones. */
  private Operand lump(Expression.Call call, Arguments arguments) {
    Operand x = resolver.operand(arguments.get("x"));
    Set<String> common =
        resolver.learner.common(
            x.text(),
            arguments.checkedWhole("min", arguments.number("min"), 1, Integer.MAX_VALUE),
            call);
    List<String> kept =
        (x.order().isEmpty() ? Labeller.sorted(x.text(), common) : x.order())
            .stream()
                .filter(category -> common.contains(category) && !category.equals(OTHER))
                .toList();
    if (kept.isEmpty()) {
      throw arguments.mistake("no category has so many rows");
    }
    return new Operand(
        labelled(
                placeOrZero(x.text(), kept).then(Operation.ADD, 1),
                Stream.concat(Stream.of(OTHER), kept.stream()).toList(),
                false)
            .value(),
        Kind.TEXT,
        Operand.Grouping.FACTOR,
        Stream.concat(kept.stream(), Stream.of(OTHER)).toList());
  }

  private Operand relevel(Expression.Call call, Arguments arguments) {
    Operand x = resolver.operand(arguments.get("x"));
    if (x.grouping() == Operand.Grouping.ORDERED) {
      throw arguments.mistake("an ordered factor has no baseline to choose");
    }
    List<String> order = new ArrayList<>(resolver.categories(x, call));
    order.add(0, order.remove(arguments.category("ref", order)));
    return of(x.text(), order, false);
  }

  private Operand interaction(Expression.Call call, Arguments arguments) {
    if (arguments.rest().isEmpty()) {
      throw arguments.mistake("there must be a column");
    } else if (arguments.has("sep") && !(arguments.get("sep") instanceof Expression.Quoted)) {
      throw arguments.mistake("sep must be text in quotes");
    }
    // Combinations without rows are always dropped, as rq drops them, so the flag is only checked.
    arguments.flag("drop", false);
    String separator = arguments.has("sep") ? arguments.word("sep") : ".";
    boolean firstSlowest = arguments.flag("lex.order", false);
    List<Computation> parts = new ArrayList<>();
    List<String> order = List.of();
    for (Expression argument : arguments.rest()) {
      Operand part = resolver.operand(argument);
      List<String> categories = resolver.categories(part, call);
      if (!parts.isEmpty()) {
        parts.add(new Computation.Literal(separator));
        Limits.check(
            (long) order.size() * categories.size(),
            COMBINATIONS,
            "combinations in " + call.text());
      }
      order =
          parts.isEmpty() ? categories : combinations(order, separator, categories, firstSlowest);
      parts.add(part.text());
    }
    if (Set.copyOf(order).size() < order.size()) {
      throw arguments.mistake("two combinations get the same name. Choose another sep");
    }
    return of(
        parts.size() == 1 ? parts.get(0) : Computation.of(Operation.JOIN, parts), order, false);
  }

  private static List<String> combinations(
      List<String> left, String separator, List<String> right, boolean leftSlowest) {
    return leftSlowest
        ? left.stream().flatMap(a -> right.stream().map(b -> a + separator + b)).toList()
        : right.stream().flatMap(b -> left.stream().map(a -> a + separator + b)).toList();
  }
}
