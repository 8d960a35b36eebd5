package dev.qrp.options;

import static dev.qrp.options.Feature.AVERAGE;
import static dev.qrp.options.Feature.DECOMPOSITION;
import static dev.qrp.options.Feature.ERRORS;
import static dev.qrp.options.Feature.ERRORS_OF_ALL_TERMS;
import static dev.qrp.options.Feature.ERRORS_WITHOUT_PENALTY;
import static dev.qrp.options.Feature.LEAST_SQUARES;
import static dev.qrp.options.Feature.PLAN;
import static dev.qrp.options.Feature.TIME_AND_TWO_CLUSTERS;
import static dev.qrp.options.Feature.WIDE;

import dev.qrp.common.InputException;
import java.util.Set;

/** The table of what each kind of fit supports. What a row does not list is refused. */
public enum FitKind {
  PLAIN(
      "a plain fit",
      AVERAGE,
      ERRORS,
      ERRORS_WITHOUT_PENALTY,
      ERRORS_OF_ALL_TERMS,
      LEAST_SQUARES,
      TIME_AND_TWO_CLUSTERS,
      PLAN,
      DECOMPOSITION),
  CURVES(
      "a curve with a penalty or a shape",
      ERRORS,
      ERRORS_OF_ALL_TERMS,
      LEAST_SQUARES,
      TIME_AND_TWO_CLUSTERS,
      PLAN,
      DECOMPOSITION),
  LASSO("the lasso", WIDE),
  FOCUS("the lasso with a focus", WIDE, ERRORS, ERRORS_WITHOUT_PENALTY);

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

  public boolean supports(Feature feature) {
    return features.contains(feature);
  }

  public void require(Feature feature) {
    if (!supports(feature)) {
      throw InputException.of(
          "%s does not support %s. %s", words, feature.words(), advice(feature));
    }
  }

  private String advice(Feature feature) {
    return switch (feature) {
      case AVERAGE ->
          "It needs the method \"exact\", since the shards' fits would each bend or select in their"
              + " own way.";
      case ERRORS, ERRORS_WITHOUT_PENALTY ->
          supports(ERRORS)
              ? "Use auto, boot, window, ker or none."
              : "Terms that it selects have no valid standard errors. Name the terms that need them"
                  + " as the focus, or ask for none.";
      case TIME_AND_TWO_CLUSTERS ->
          "Its folds and its rules know only one kind of cluster. Name long stretches of time as"
              + " that.";
      case PLAN ->
          "Its size depends on how many columns it keeps. Plan a model of about that many.";
      case DECOMPOSITION -> "It shrinks the very differences that are to be measured.";
      default -> "The manual's page on options lists what each kind of fit supports.";
    };
  }
}
