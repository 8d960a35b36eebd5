package dev.qrp.inference;

/** Some statistics at one point, or their means over points, with the variation of those points. */
public record Estimates(Linearised[] statistics, Sampling sampling) {}
