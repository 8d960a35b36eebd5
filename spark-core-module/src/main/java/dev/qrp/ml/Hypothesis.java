package dev.qrp.ml;

/** What is true at every level under the null of a test. */
public enum Hypothesis {
  /** No effect. */
  ZERO,
  /** The same effect at every level. */
  CONSTANT,
  /** An effect that is nowhere negative: for a contrast, first-order dominance. */
  NONNEGATIVE,
  /** An effect that is nowhere positive. */
  NONPOSITIVE
}
