package dev.qrp.ml;

/**
 * An arm's quantile less the control arm's. What cannot be estimated is NaN.
 *
 * @param segment such as {@code page=home}; empty for all rows
 * @param control the control arm's quantile
 * @param bandLower of the band that holds over all effects at once, as {@code pAdjusted} does
 * @param lift the relative change, in the units of the response's column, with Fieller's interval;
 *     NaN unless the control's quantile is clearly positive
 * @param detectable the effect at which the interval would exclude zero with a chance of 80%
 */
public record TreatmentEffect(
    String response,
    String segment,
    String arm,
    double tau,
    double control,
    double estimate,
    double stdError,
    double lower,
    double upper,
    double bandLower,
    double bandUpper,
    double pValue,
    double pAdjusted,
    double lift,
    double liftLower,
    double liftUpper,
    double detectable)
    implements Estimate {}
