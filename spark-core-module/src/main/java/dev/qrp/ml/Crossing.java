package dev.qrp.ml;

/**
 * How often two neighbouring levels' fitted quantiles are in the wrong order, before they are
 * rearranged.
 *
 * @param points those that can be predicted
 * @param share of those points, at which the upper level's quantile is below the lower one's
 * @param largest the most by which it is, in the response's units
 */
public record Crossing(
    double lowerTau, double upperTau, long points, double share, double largest) {}
