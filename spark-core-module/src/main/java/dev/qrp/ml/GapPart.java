package dev.qrp.ml;

/**
 * A part of the gap between two groups' quantiles. Its band holds for that part at all levels.
 *
 * @param part {@code total}, or one of the two that add up to it: {@code composition} and {@code
 *     structure}
 * @param observed for the total, the gap between the groups' own quantiles, which no model enters
 */
public record GapPart(
    String part,
    double tau,
    double estimate,
    double stdError,
    double lower,
    double upper,
    double bandLower,
    double bandUpper,
    double observed)
    implements Estimate {}
