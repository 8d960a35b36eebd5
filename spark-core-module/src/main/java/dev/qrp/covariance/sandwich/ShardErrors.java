package dev.qrp.covariance.sandwich;

import dev.qrp.common.InputException;
import dev.qrp.common.Warning;
import dev.qrp.covariance.CovarianceFactor;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.FittedRows;
import dev.qrp.options.ErrorMethod;
import java.util.Optional;
import java.util.function.DoubleFunction;

/** The spread of the local fits, with S − 1 degrees of freedom. */
public final class ShardErrors {
  /** With fewer, their variance has under 15 degrees of freedom. */
  private static final int RELIABLE_SHARDS = 16;

  private ShardErrors() {}

  /** The function gives each shard's pull on the estimate at a level τ. */
  public static Errors of(FittedRows fitted, int shards, DoubleFunction<double[][]> pulls) {
    if (shards < 2) {
      throw new InputException(
          "standard errors from shards need at least 2 shards that have rows.");
    }
    if (shards < RELIABLE_SHARDS) {
      fitted
          .progress()
          .warn(
              Warning.Kind.FEW_SHARDS,
              "with %d shards, bands from their spread are rough. Use %d or more shards, or the"
                  + " default standard errors.",
              shards,
              RELIABLE_SHARDS);
    }
    double[] taus = fitted.taus();
    return Errors.of(
        ErrorMethod.SHARDS,
        false,
        taus,
        k ->
            Optional.of(
                new CovarianceFactor(CovarianceFactor.centred(pulls.apply(taus[k])), shards - 1)));
  }
}
