package dev.qrp.options;

/** The minimiser on all rows, the mean of the local fits, or a panel's location-scale fit. */
public enum FitMethod {
  EXACT,
  AVERAGE,
  MOMENTS
}
