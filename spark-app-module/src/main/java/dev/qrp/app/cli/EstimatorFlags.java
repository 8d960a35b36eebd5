package dev.qrp.app.cli;

import dev.qrp.common.InputException;
import dev.qrp.ml.Internals;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.options.Option;
import dev.qrp.options.Options;

/** The flags that describe one model. */
final class EstimatorFlags extends OptionFlags {
  EstimatorFlags() {
    super(Option.Scope.FIT, Option.Scope.BANDS);
  }

  QuantileRegression estimator(InputOptions input) {
    QuantileRegression estimator = new QuantileRegression();
    Internals.set(estimator, Options.NOT_MISSING, input.reading.options.realNumbers());
    Internals.set(
        estimator, Options.NA_WORDS, input.reading.options.missing.toArray(String[]::new));
    Internals.set(estimator, Options.NA_IS_TEXT, input.reading.options.notMissing.contains("NA"));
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
