package dev.qrp.model;

/** The ends that a prediction interval has. */
public enum Side {
  BOTH,
  LOWER,
  UPPER;

  /** 0 stands for the lower end, and 1 for the upper. */
  public boolean has(int end) {
    return this == BOTH || (this == UPPER) == (end == 1);
  }
}
