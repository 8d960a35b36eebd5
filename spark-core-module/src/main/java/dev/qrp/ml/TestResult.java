package dev.qrp.ml;

/**
 * One test of a hypothesis, whose column in a Dataset is {@code null}.
 *
 * @param statistic {@code ks} for the supremum of the studentised process, {@code cvm} for its mean
 *     square, and {@code wald} for an F statistic
 * @param pValue for the first two, from simulated paths. The least possible, 1 / (draws + 1), is
 *     only an upper bound.
 */
public record TestResult(String hypothesis, String statistic, double value, double pValue) {}
