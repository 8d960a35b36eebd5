package dev.qrp.penalties;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Names;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.terms.Curve;
import dev.qrp.terms.Description;
import dev.qrp.terms.Design;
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
    Rule rule, double[] lambdas, boolean standardise, int folds, List<String> focus) {

  /** How λ is found. */
  public enum Rule {
    GIVEN,
    AUTO,
    CV
  }

  public static LassoSettings of(Settings settings) {
    boolean given = !settings.isDefault(Options.LAMBDA);
    return new LassoSettings(
        given ? Rule.GIVEN : Names.choice(settings.get(Options.LASSO_RULE), Rule.class, "rule"),
        given ? new double[] {settings.get(Options.LAMBDA)} : settings.get(Options.LAMBDAS),
        settings.get(Options.STANDARDISE),
        settings.get(Options.FOLDS),
        List.of(settings.get(Options.FOCUS)));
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
              + " leaves out, so it has no valid standard error.");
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
