package dev.qrp.estimators;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Text;
import dev.qrp.penalties.LassoSettings;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * The choices of one fit.
 *
 * @param taus the levels, which are sorted and freed of repeats
 * @param shards the number of local fits, or 0 to choose it from the data
 * @param refits the number of bootstrap refits, or 0 for the default
 * @param projection the number of B-splines in τ on which an average is projected, or 0 for none
 */
public record Settings(
    double[] taus,
    Method method,
    int shards,
    StandardErrors errors,
    int refits,
    boolean dropIncomplete,
    int projection,
    long seed,
    LassoSettings lasso)
    implements Serializable {
  private static final int FEWEST_REFITS = 20;
  private static final int MOST_REFITS = 10_000;

  /** What becomes of the local fits. */
  public enum Method {
    EXACT,
    AVERAGE
  }

  /** How the covariance is estimated. */
  public enum StandardErrors {
    AUTO,
    BOOT,
    WINDOW,
    KER,
    NID,
    SHARDS,
    NONE
  }

  public Settings {
    taus = checkedLevels(taus);
    Limits.check(shards, Limits.SHARDS, "shards");
    if (projection != 0
        && (method != Method.AVERAGE || projection < 4 || projection > taus.length)) {
      throw InputException.of(
          "the projection in tau needs the method \"average\" and from 4 to as many B-splines as"
              + " levels (%d), not %d.",
          taus.length, projection);
    }
    Limits.check(refits, MOST_REFITS, "refits");
    if (refits != 0 && refits < FEWEST_REFITS) {
      throw InputException.of(
          "the number of refits must be at least %d, not %d.", FEWEST_REFITS, refits);
    } else if (refits != 0 && errors != StandardErrors.AUTO && errors != StandardErrors.BOOT) {
      throw new InputException(
          "a number of refits needs the standard errors \"boot\" or \"auto\".");
    }
    if (lasso.applies() && method != Method.EXACT) {
      throw new InputException(
          "the lasso needs the method \"exact\": an average of the shards' fits would keep every"
              + " column that any of them keeps.");
    } else if (lasso.applies()
        && lasso.focus().isEmpty()
        && (refits > 0 || (errors != StandardErrors.AUTO && errors != StandardErrors.NONE))) {
      throw new InputException(
          "terms that the lasso selects have no valid standard errors. Name the terms that need"
              + " them as the focus, or ask for none.");
    }
    if (errors == StandardErrors.SHARDS && shards == 1) {
      throw new InputException(
          "standard errors from shards need at least 2 shards, and 16 or more to cover well.");
    }
  }

  /** The default choices at the given levels. */
  public static Settings of(double... taus) {
    return new Settings(
        taus, Method.EXACT, 0, StandardErrors.AUTO, 0, true, 0, 1, LassoSettings.NONE);
  }

  public Settings with(Method newMethod, int newShards, StandardErrors newErrors) {
    return new Settings(
        taus, newMethod, newShards, newErrors, refits, dropIncomplete, projection, seed, lasso);
  }

  public Settings withSeed(long newSeed) {
    return new Settings(
        taus, method, shards, errors, refits, dropIncomplete, projection, newSeed, lasso);
  }

  public Settings with(LassoSettings newLasso) {
    return new Settings(
        taus, method, shards, errors, refits, dropIncomplete, projection, seed, newLasso);
  }

  public static double[] checkedLevels(double[] taus) {
    if (taus.length == 0) {
      throw new InputException("give at least one quantile level.");
    }
    for (double tau : taus) {
      if (!(tau > 0 && tau < 1)) {
        throw InputException.of("the quantile level %s is outside (0, 1).", Text.number(tau));
      }
    }
    // Rounding makes 0.1 + 0.2 the level 0.3.
    double[] levels =
        Arrays.stream(taus)
            .map(tau -> Math.min(Math.nextDown(1.0), Double.parseDouble(Text.number(tau))))
            .sorted()
            .distinct()
            .toArray();
    Limits.check(levels.length, Limits.QUANTILE_LEVELS, "quantile levels");
    return levels;
  }

  /** Whether the result, and not only the way to it, depends on random draws for the rows. */
  boolean drawsForRows() {
    return dealsAllRows()
        || lasso.rule() == LassoSettings.Rule.AUTO
        || lasso.rule() == LassoSettings.Rule.CV
        || !lasso.focus().isEmpty()
        || (hasErrors()
            && List.of(StandardErrors.AUTO, StandardErrors.BOOT, StandardErrors.WINDOW)
                .contains(errors));
  }

  boolean hasErrors() {
    return errors != StandardErrors.NONE && (!lasso.applies() || !lasso.focus().isEmpty());
  }

  /** Whether the local fits are a result, and so need every row, rather than only a start. */
  boolean dealsAllRows() {
    return method == Method.AVERAGE || errors == StandardErrors.SHARDS;
  }
}
