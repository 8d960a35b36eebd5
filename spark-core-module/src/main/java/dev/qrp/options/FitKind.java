package dev.qrp.options;

import static dev.qrp.options.Feature.AVERAGE;
import static dev.qrp.options.Feature.CHECK;
import static dev.qrp.options.Feature.DECOMPOSITION;
import static dev.qrp.options.Feature.DISTRIBUTIONS;
import static dev.qrp.options.Feature.ERRORS;
import static dev.qrp.options.Feature.ERRORS_BY_KERNEL;
import static dev.qrp.options.Feature.ERRORS_OF_ALL_TERMS;
import static dev.qrp.options.Feature.ERRORS_WITHOUT_PENALTY;
import static dev.qrp.options.Feature.GROUPS;
import static dev.qrp.options.Feature.JACKKNIFE;
import static dev.qrp.options.Feature.LEAST_SQUARES;
import static dev.qrp.options.Feature.MOMENTS;
import static dev.qrp.options.Feature.PLAN;
import static dev.qrp.options.Feature.ROUNDING;
import static dev.qrp.options.Feature.SCORES;
import static dev.qrp.options.Feature.SHAPE;
import static dev.qrp.options.Feature.TIME_AND_TWO_CLUSTERS;
import static dev.qrp.options.Feature.WIDE;

import dev.qrp.common.InputException;
import java.util.Set;

/** The table of what each kind of fit supports. What a row does not list is refused. */
public enum FitKind {
  PLAIN(
      "a plain fit",
      AVERAGE,
      ROUNDING,
      DISTRIBUTIONS,
      SHAPE,
      SCORES,
      CHECK,
      GROUPS,
      ERRORS,
      ERRORS_BY_KERNEL,
      ERRORS_WITHOUT_PENALTY,
      ERRORS_OF_ALL_TERMS,
      LEAST_SQUARES,
      TIME_AND_TWO_CLUSTERS,
      PLAN,
      DECOMPOSITION),
  CURVES(
      "a curve with a penalty or a shape",
      ROUNDING,
      DISTRIBUTIONS,
      SHAPE,
      SCORES,
      CHECK,
      GROUPS,
      ERRORS,
      ERRORS_BY_KERNEL,
      ERRORS_OF_ALL_TERMS,
      LEAST_SQUARES,
      TIME_AND_TWO_CLUSTERS,
      PLAN,
      DECOMPOSITION),
  LASSO("the lasso", WIDE, ROUNDING, DISTRIBUTIONS, SHAPE, SCORES, CHECK, GROUPS),
  FOCUS(
      "the lasso with a focus",
      WIDE,
      ROUNDING,
      DISTRIBUTIONS,
      SHAPE,
      SCORES,
      CHECK,
      GROUPS,
      ERRORS,
      ERRORS_BY_KERNEL,
      ERRORS_WITHOUT_PENALTY),
  PANEL(
      "a panel",
      MOMENTS,
      JACKKNIFE,
      ROUNDING,
      SCORES,
      GROUPS,
      ERRORS,
      ERRORS_OF_ALL_TERMS,
      TIME_AND_TWO_CLUSTERS),
  CENSORED(
      "a fit with fixed censoring",
      DISTRIBUTIONS,
      GROUPS,
      ERRORS,
      ERRORS_OF_ALL_TERMS,
      TIME_AND_TWO_CLUSTERS),
  SURVIVAL(
      "a fit of Surv()",
      ROUNDING,
      DISTRIBUTIONS,
      GROUPS,
      ERRORS,
      ERRORS_OF_ALL_TERMS,
      TIME_AND_TWO_CLUSTERS),
  INSTRUMENTS(
      "a fit with instruments",
      ROUNDING,
      DISTRIBUTIONS,
      SHAPE,
      GROUPS,
      ERRORS,
      ERRORS_OF_ALL_TERMS,
      TIME_AND_TWO_CLUSTERS),
  PANEL_WITH_INSTRUMENTS(
      "a panel with instruments",
      JACKKNIFE,
      ROUNDING,
      GROUPS,
      ERRORS,
      ERRORS_OF_ALL_TERMS,
      TIME_AND_TWO_CLUSTERS);

  private final String words;

  @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
  private final Set<Feature> features;

  FitKind(String words, Feature... features) {
    this.words = words;
    this.features = Set.of(features);
  }

  public String words() {
    return words;
  }

  public boolean hasUnits() {
    return this == PANEL || this == PANEL_WITH_INSTRUMENTS;
  }

  public boolean hasInstruments() {
    return this == INSTRUMENTS || this == PANEL_WITH_INSTRUMENTS;
  }

  public boolean supports(Feature feature) {
    return features.contains(feature);
  }

  public void require(Feature feature) {
    if (!hasUnits() && (feature == MOMENTS || feature == JACKKNIFE)) {
      throw InputException.of(
          "only a panel supports %s. A panel has predictors, and then its units after a bar, as in"
              + " y ~ x | unit.",
          feature.words());
    } else if (!supports(feature)) {
      throw InputException.of(
          "%s does not support %s. %s", words, feature.words(), advice(feature));
    }
  }

  public InputException refusal(FitKind other) {
    return InputException.of("%s cannot be combined with %s.", words, other.words);
  }

  private String advice(Feature feature) {
    return switch (feature) {
      case AVERAGE ->
          "It needs the method \"exact\", since each shard would solve a different problem.";
      case ERRORS, ERRORS_BY_KERNEL, ERRORS_WITHOUT_PENALTY ->
          supports(ERRORS)
              ? "Use auto, "
                  + (supports(ERRORS_BY_KERNEL) ? "boot, window, ker" : "boot, window")
                  + " or none."
              : "Terms that it selects have no valid standard errors. Name the terms that need them"
                  + " as the focus, or ask for none.";
      case TIME_AND_TWO_CLUSTERS ->
          "Its folds and its rules know only one kind of cluster. Name long stretches of time as"
              + " that.";

      case DISTRIBUTIONS ->
          "Each unit has a level of its own, so ask for a derivative or a contrast, or predict"
              + " rows.";
      case SCORES -> "Its quantiles are not those of the response as it was observed.";
      default ->
          supports(WIDE) && feature == PLAN
              ? "Its size depends on how many columns it keeps. Plan a model of about that many."
              : supports(WIDE) && feature == DECOMPOSITION
                  ? "It shrinks the very differences that are to be measured."
                  : "The manual's page on options lists what each kind of fit supports.";
    };
  }
}
