package dev.qrp.ml;

/**
 * A model's record at one level on some data.
 *
 * @param loss the mean pinball loss
 * @param coverage the share of responses at or below their quantile, which should be near τ
 * @param pseudoR1 one less the loss over that of the best constant on the same rows
 */
public record LevelScore(double tau, double loss, double coverage, double pseudoR1) {}
