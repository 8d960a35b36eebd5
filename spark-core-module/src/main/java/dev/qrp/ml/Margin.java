package dev.qrp.ml;

/**
 * One calibrated interval: the quantiles at two levels, each moved outwards by the margin.
 *
 * @param rows those on which it was calibrated
 */
public record Margin(double coverage, double lowerTau, double upperTau, double margin, long rows) {}
