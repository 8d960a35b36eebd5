package dev.qrp.data;

/** What a column holds. Dates and timestamps are read as numbers. */
public enum Kind {
  NUMBER,
  DATE,
  TIMESTAMP,
  TEXT,
  BOOLEAN,
  VECTOR;

  public static final double SECONDS_A_DAY = 86_400;

  /** A day, in the numbers that stand for a date or a timestamp. */
  public double day() {
    return this == DATE ? 1 : SECONDS_A_DAY;
  }

  /** Of the numbers that stand for a date or a timestamp. */
  public double secondsPerUnit() {
    return SECONDS_A_DAY / day();
  }

  public boolean isNumeric() {
    return this == NUMBER || this == DATE || this == TIMESTAMP;
  }
}
