package dev.qrp.ml;

/**
 * A number that a kind of fit finds beside its coefficients. The manual's page on that kind says
 * what each name means.
 *
 * @param term what it is about, or empty
 * @param tau NaN if it is one number for all levels
 */
public record Diagnostic(String name, String term, double tau, double value) {}
