package dev.qrp.numeric;

import java.util.stream.IntStream;

/** Single precision, as its writer meant it. */
public final class Floats {
  private static final double[] POWERS =
      IntStream.rangeClosed(0, 22).mapToDouble(power -> Double.parseDouble("1e" + power)).toArray();

  private Floats() {}

  /**
   * The shortest decimal that gives the float, so that 0.2f is 0.2 and not 0.20000000298. A whole
   * number keeps its digits.
   */
  public static double widened(float value) {
    if (value == Math.rint(value) || Float.isNaN(value)) {
      return value;
    }
    // Six digits always survive a float, and nine always identify one.
    int decimals = Math.max(0, 4 - (int) Math.floor(Math.getExponent(value) * 0.30103));
    for (; decimals < POWERS.length; decimals++) {
      double rounded = Math.rint(value * POWERS[decimals]) / POWERS[decimals];
      if ((float) rounded == value) {
        return rounded;
      }
    }
    return Double.parseDouble(Float.toString(value));
  }
}
