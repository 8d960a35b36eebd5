package dev.qrp.terms;

import dev.qrp.common.Names;
import dev.qrp.formula.Arguments;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * What a formula asks of a spline beyond its basis.
 *
 * @param lambda the penalty on its roughness: 0 for none, or NaN to choose it from the data
 */
record Restraint(double lambda, Set<Shape> shapes) {
  /** A sign for the first or the second derivative. */
  enum Shape {
    INCREASING,
    DECREASING,
    CONVEX,
    CONCAVE
  }

  static Restraint of(Arguments arguments, boolean smooth) {
    Set<Shape> shapes = EnumSet.noneOf(Shape.class);
    arguments.words("shape").forEach(word -> shapes.add(Names.choice(word, Shape.class, "shape")));
    if (shapes.containsAll(List.of(Shape.INCREASING, Shape.DECREASING))
        || shapes.containsAll(List.of(Shape.CONVEX, Shape.CONCAVE))) {
      throw arguments.mistake("the shapes contradict each other");
    }
    boolean given = arguments.has("lambda") && !arguments.word("lambda").equals("auto");
    if (given && arguments.number("lambda") < 0) {
      throw arguments.mistake("lambda must not be negative");
    }
    return new Restraint(given ? arguments.number("lambda") : smooth ? Double.NaN : 0, shapes);
  }

  boolean applies() {
    return lambda != 0 || !shapes.isEmpty();
  }
}
