package dev.qrp.app.io.text;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;

/** Finds a last row that is the sum of the others, as under a spreadsheet's table. */
final class Totals {
  private static final int FEWEST_ROWS = 5;

  /** A total may be written with fewer digits than it has. */
  private static final double TOLERANCE = 1e-4;

  private final String column;
  private double sum;
  private double largest;
  private long filled;
  private double last = Double.NaN;

  Totals(String column) {
    this.column = column;
  }

  void add(double[] values) {
    for (double value : values) {
      if (!Double.isNaN(value)) {
        if (Math.abs(last) > 0) {
          sum += last;
          largest = Math.max(largest, Math.abs(last));
          filled++;
        }
        last = value;
      }
    }
  }

  void check(String file) {
    if (filled >= FEWEST_ROWS
        && Math.abs(last) > 2 * largest
        && Math.abs(last - sum) <= TOLERANCE * Math.abs(sum)) {
      throw InputException.of(
          "the last value of column %s in %s is the sum of those above it. Remove the row of"
              + " totals.",
          Text.quote(column), file);
    }
  }
}
