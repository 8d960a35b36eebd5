package dev.qrp.penalties;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Text;
import dev.qrp.terms.Curve;
import dev.qrp.terms.Description;
import dev.qrp.terms.Design;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a user asks of the lasso.
 *
 * @param lambdas the one λ that is given, or the values to cross-validate; else empty
 * @param focus terms that have no penalty, and errors that are valid after selection
 */
public record LassoSettings(
    Rule rule, double[] lambdas, boolean standardise, int folds, List<String> focus)
    implements Serializable {
  public static final int DEFAULT_FOLDS = 5;
  public static final LassoSettings NONE =
      new LassoSettings(Rule.NONE, new double[0], true, DEFAULT_FOLDS, List.of());

  private static final int MOST_FOLDS = 100;
  public static final int MOST_LAMBDAS = 1000;

  /** How λ is found. */
  public enum Rule {
    NONE,
    GIVEN,
    AUTO,
    CV
  }

  public LassoSettings {
    for (double lambda : lambdas) {
      if (!(lambda > 0 && Double.isFinite(lambda))) {
        throw InputException.of(
            "the lasso's lambda must be a positive number, not %s.", Text.number(lambda));
      }
    }
    Limits.check(lambdas.length, MOST_LAMBDAS, "values of lambda");
    if (folds < 2 || folds > MOST_FOLDS) {
      throw InputException.of(
          "the number of folds must be from 2 to %d, not %d.", MOST_FOLDS, folds);
    } else if (rule == Rule.NONE && !focus.isEmpty()) {
      throw new InputException("a focus needs the lasso. Without it, every term has errors.");
    }
  }

  public static LassoSettings given(double lambda) {
    return new LassoSettings(Rule.GIVEN, new double[] {lambda}, true, DEFAULT_FOLDS, List.of());
  }

  public static LassoSettings by(Rule rule, String... focus) {
    return new LassoSettings(rule, new double[0], true, DEFAULT_FOLDS, List.of(focus));
  }

  public boolean applies() {
    return rule != Rule.NONE;
  }

  /** R's columns of the focus, in order. */
  public int[] focusColumns(Design design) {
    return focus.stream()
        .map(design::columnsOf)
        .flatMapToInt(Arrays::stream)
        .sorted()
        .distinct()
        .toArray();
  }

  /** The intercept, the focus, and the curves that have a penalty or a shape of their own. */
  public int[] freeColumns(Description description) {
    Design design = description.design();
    int[] focused = focusColumns(design);
    if (design.hasIntercept() && focused.length > 0 && focused[0] == 0) {
      throw new InputException(
          "the intercept cannot be in the focus: it absorbs the means of the columns that the lasso"
              + " leaves out, so it has no valid errors.");
    }
    for (Curve curve : description.curves()) {
      if (Arrays.stream(curve.columns()).anyMatch(j -> Arrays.binarySearch(focused, j) >= 0)) {
        throw InputException.of(
            "%s has a penalty or a shape, so it cannot be in the focus. Use a plain bs().",
            curve.label());
      }
    }
    int[] free =
        Stream.concat(
                Stream.of(new int[design.hasIntercept() ? 1 : 0], focused),
                description.curves().stream().map(Curve::columns))
            .flatMapToInt(Arrays::stream)
            .sorted()
            .distinct()
            .toArray();
    Limits.check(free.length, Limits.COLUMNS, "columns outside the lasso");
    if (free.length == design.names().size()) {
      throw new InputException(
          "the lasso has no column to penalise: each is the intercept, in the focus, or part of a"
              + " curve with a penalty or a shape of its own. Leave the lasso out.");
    }
    return free;
  }
}
