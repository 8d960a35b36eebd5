package dev.qrp.terms;

import dev.qrp.basis.BSplines;
import dev.qrp.basis.NaturalSplines;
import dev.qrp.basis.Piecewise;
import dev.qrp.common.Limits;
import dev.qrp.common.Names;
import dev.qrp.formula.Arguments;
import dev.qrp.formula.Computation;
import dev.qrp.formula.Expression;
import dev.qrp.formula.Resolver;
import dev.qrp.summary.SummaryRequest;
import dev.qrp.summary.TermStatistics;
import dev.qrp.summary.TrainingRows;
import java.util.Arrays;
import java.util.List;

/**
 * A call of {@code bs}, {@code ns}, {@code s} or {@code piecewise}.
 *
 * @param knotCount interior knots to place, or {@link #AUTO}
 * @param knots interior knots that the formula gives
 * @param boundary the boundary knots, if the formula gives them
 */
record SplineSpec(
    String label,
    Computation input,
    Family family,
    int degree,
    boolean intercept,
    int knotCount,
    boolean uniform,
    double[] knots,
    double[] boundary,
    Restraint restraint)
    implements AtomSpec {
  enum Family {
    BS,
    NS,
    S,
    PIECEWISE
  }

  static final int AUTO = -1;

  static SplineSpec of(Expression.Call call, Resolver resolver) {
    Family family = Names.choice(call.function(), Family.class, "function");
    Arguments arguments =
        switch (family) {
          case BS ->
              new Arguments(
                  resolver,
                  call,
                  "x",
                  "df",
                  "knots",
                  "degree",
                  "intercept",
                  "Boundary.knots",
                  "spacing",
                  "shape");
          case S ->
              new Arguments(
                  resolver,
                  call,
                  "x",
                  "df",
                  "knots",
                  "lambda",
                  "shape",
                  "Boundary.knots",
                  "spacing",
                  "k",
                  "bs",
                  "fx",
                  "m",
                  "sp",
                  "xt",
                  "id",
                  "pc");
          case NS ->
              new Arguments(
                  resolver, call, "x", "df", "knots", "intercept", "Boundary.knots", "spacing");
          case PIECEWISE ->
              new Arguments(
                  resolver, call, "x", "pieces", "degree", "knots", "spacing", "Boundary.knots");
        };
    if (family == Family.S) {
      readAsMgcv(arguments);
    }
    boolean pieces = family == Family.PIECEWISE;
    int degree = arguments.whole("degree", pieces ? 1 : 3, pieces ? 0 : 1, Limits.DEGREE);
    boolean intercept = arguments.flag("intercept", false);
    String size = pieces ? "pieces" : "df";
    int withoutKnots =
        (family == Family.BS || family == Family.S ? degree : 1) + (intercept ? 1 : 0);
    if (arguments.has(size) && arguments.has("knots")) {
      throw arguments.mistake("give " + size + " or knots, not both");
    } else if (arguments.has("spacing")
        && !List.of("uniform", "quantile").contains(arguments.word("spacing"))) {
      throw arguments.mistake("spacing must be \"uniform\" or \"quantile\"");
    }
    boolean auto =
        arguments.word(size).equals("auto")
            || ((pieces || family == Family.S) && !arguments.has(size) && !arguments.has("knots"));
    double[] boundary =
        arguments.has("Boundary.knots") ? arguments.numbers("Boundary.knots") : new double[0];
    if (boundary.length > 0 && (boundary.length != 2 || boundary[0] >= boundary[1])) {
      throw arguments.mistake("Boundary.knots must be two rising numbers");
    }
    return new SplineSpec(
        call.text(),
        arguments.column("x"),
        family,
        degree,
        intercept,
        auto
            ? AUTO
            : arguments.whole(size, withoutKnots, withoutKnots, Limits.COLUMNS) - withoutKnots,
        arguments.word("spacing").equals("uniform"),
        arguments.has("knots")
            ? Arrays.stream(arguments.numbers("knots")).sorted().toArray()
            : new double[0],
        boundary,
        Restraint.of(arguments, family == Family.S && !arguments.flag("fx", false)));
  }

  /** One number for k is the size of the basis. A list can only be short for knots. */
  private static void readAsMgcv(Arguments arguments) {
    arguments.refuse("m", "xt", "id", "pc");
    if (arguments.has("sp") && arguments.word("sp").isEmpty()) {
      throw arguments.mistake(
          "mgcv's sp is not supported, since the penalty here is of another kind. Give lambda");
    } else if (arguments.has("bs")
        && !List.of("tp", "cr", "ps", "bs").contains(arguments.word("bs"))) {
      throw arguments.mistake(
          "bs must be \"tp\", \"cr\", \"ps\" or \"bs\", which all give a cubic spline. For a cycle,"
              + " use fourier()");
    }
    arguments.rename("sp", "spacing");
    if (arguments.has("k") && !Arrays.equals(arguments.numbers("k"), new double[] {-1})) {
      arguments.rename("k", arguments.numbers("k").length == 1 ? "df" : "knots");
    }
  }

  @Override
  public void request(SummaryRequest wanted) {
    if (uniform || knotCount == 0) {
      wanted.range(label, input);
    } else {
      wanted.quantiles(label, input);
    }
  }

  @Override
  public Atom fitted(TrainingRows rows, TermStatistics found) {
    double[] breaks = Knots.breaks(this, found, rows);
    return BasisAtom.of(
        label,
        input,
        switch (family) {
          // A penalty or a shape holds between the knots, and along a straight line beyond them.
          case BS, S ->
              restraint.applies()
                  ? new BSplines(degree, breaks, intercept)
                  : new BSplines(
                      degree,
                      breaks,
                      intercept,
                      found.range(input).least,
                      found.range(input).greatest);
          case NS -> new NaturalSplines(breaks, intercept);
          case PIECEWISE -> new Piecewise(degree, breaks);
        });
  }
}
