package dev.qrp.ml;

/** A distribution function at one point, numbered from 1, and one value of the response. */
public record CdfPoint(
    int point,
    double y,
    double estimate,
    double stdError,
    double lower,
    double upper,
    double bandLower,
    double bandUpper)
    implements Estimate {}
