package dev.qrp.ml;

/**
 * A covariate's mean in one arm, before and after weighting. The latter is the population's.
 *
 * @param effectiveSize the number of equally weighted rows that would be as informative as the
 *     weighted arm
 */
public record ArmBalance(
    String response,
    String segment,
    String covariate,
    String arm,
    double before,
    double after,
    double effectiveSize) {}
