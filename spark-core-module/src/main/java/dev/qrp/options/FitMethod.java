package dev.qrp.options;

/** What becomes of the local fits. */
public enum FitMethod {
  EXACT,
  AVERAGE
}
