package dev.qrp.ml;

/** A target at one point, numbered from 1, and one level. An average is point 1. */
public record CurvePoint(
    int point,
    double tau,
    double estimate,
    double stdError,
    double lower,
    double upper,
    double bandLower,
    double bandUpper)
    implements Estimate {}
