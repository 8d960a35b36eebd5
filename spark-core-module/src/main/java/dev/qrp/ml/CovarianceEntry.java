package dev.qrp.ml;

/** The covariance of one coefficient at one level with another, or with itself, at some level. */
public record CovarianceEntry(String term1, double tau1, String term2, double tau2, double value) {}
