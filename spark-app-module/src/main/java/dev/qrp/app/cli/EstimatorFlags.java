package dev.qrp.app.cli;

import dev.qrp.app.io.tables.InputOptions;
import dev.qrp.common.InputException;
import dev.qrp.options.Option;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.service.Modelling;

/** The flags that describe one model. */
final class EstimatorFlags extends OptionFlags {
  EstimatorFlags() {
    super(Option.Scope.FIT, Option.Scope.BANDS);
  }

  Settings settings(InputOptions input) {
    Settings settings = applied(input.recordedIn(Settings.DEFAULTS));
    if (settings.get(Options.FORMULA).isBlank()) {
      throw new InputException("give the model with --formula, as in --formula 'y ~ x'.");
    } else if (!settings.get(Options.STANDARDISE)
        && !settings.isGiven(Options.LAMBDA)
        && settings.isDefault(Options.LASSO_RULE)) {
      throw new InputException("--no-standardize needs --lasso.");
    }
    return Modelling.checked(settings);
  }
}
