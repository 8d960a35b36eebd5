package dev.qrp.ml;

/**
 * One penalty at one level.
 *
 * @param term {@code lasso}, or the name of a smooth curve
 * @param objective the mean check loss plus all of the level's penalties
 */
public record Penalty(String term, double tau, double lambda, double objective) {}
