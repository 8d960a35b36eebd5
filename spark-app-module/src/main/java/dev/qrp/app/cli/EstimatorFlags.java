package dev.qrp.app.cli;

import dev.qrp.app.io.Needs;
import dev.qrp.common.InputException;
import dev.qrp.ml.Internals;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.options.Option;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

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

  /** The columns that some models read, with those that name groups. */
  static Needs needs(List<QuantileRegression> estimators, List<String> groups) {
    Function<Option.Reading, Stream<String>> named =
        reading ->
            estimators.stream().flatMap(each -> Internals.settings(each).columns(reading).stream());
    return new Needs(
        named.apply(Option.Reading.VALUES).distinct().toList(),
        Map.of(),
        Stream.concat(named.apply(Option.Reading.LABELS), groups.stream())
            .filter(name -> !name.isEmpty())
            .toList(),
        Needs.Others.DROPPED,
        estimators.stream().map(QuantileRegression::getFormula).toList());
  }
}
