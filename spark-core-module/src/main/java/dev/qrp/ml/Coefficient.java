package dev.qrp.ml;

/** One coefficient at one level, with its pointwise interval and its band. */
public record Coefficient(
    String term,
    double tau,
    double estimate,
    double stdError,
    double lower,
    double upper,
    double bandLower,
    double bandUpper)
    implements Estimate {}
