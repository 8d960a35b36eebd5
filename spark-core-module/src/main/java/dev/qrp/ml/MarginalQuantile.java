package dev.qrp.ml;

/** A quantile of the response over a population, or the difference between two. */
public record MarginalQuantile(
    double tau,
    double estimate,
    double stdError,
    double lower,
    double upper,
    double bandLower,
    double bandUpper)
    implements Estimate {}
