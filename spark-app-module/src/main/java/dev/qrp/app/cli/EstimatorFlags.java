package dev.qrp.app.cli;

import dev.qrp.common.InputException;
import dev.qrp.ml.Internals;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.options.Option;

/** The flags that describe one model. */
final class EstimatorFlags extends OptionFlags {
  EstimatorFlags() {
    super(Option.Scope.FIT, Option.Scope.BANDS);
  }

  QuantileRegression estimator() {
    QuantileRegression estimator = new QuantileRegression();
    applyTo(estimator);
    if (estimator.getFormula().isBlank()) {
      throw new InputException("give the model with --formula, as in --formula 'y ~ x'.");
    } else if (!estimator.getStandardization()
        && !estimator.isSet(estimator.regParam())
        && estimator.getLasso().isEmpty()) {
      throw new InputException("--no-standardize needs --lasso.");
    }
    Internals.check(estimator);
    return estimator;
  }
}
