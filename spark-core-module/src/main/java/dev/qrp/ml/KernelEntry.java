package dev.qrp.ml;

/** The covariance kernel at two levels. */
public record KernelEntry(double tau1, double tau2, double value) {}
