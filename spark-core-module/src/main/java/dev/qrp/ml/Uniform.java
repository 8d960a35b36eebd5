package dev.qrp.ml;

/** What a band holds over at once. */
public enum Uniform {
  /** All levels, for each point. */
  TAU,
  /** All points, for each level. */
  POINT,
  /** All points and levels. */
  BOTH
}
