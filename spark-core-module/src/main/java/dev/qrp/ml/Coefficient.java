package dev.qrp.ml;

/**
 * One coefficient at one level, with its pointwise interval and its band.
 *
 * @param pValue for zero at that level alone
 */
public record Coefficient(
    String term,
    double tau,
    double estimate,
    double stdError,
    double lower,
    double upper,
    double bandLower,
    double bandUpper,
    double pValue)
    implements Estimate {}
