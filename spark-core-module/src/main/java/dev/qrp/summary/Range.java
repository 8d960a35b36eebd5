package dev.qrp.summary;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;

/** The count, least, greatest and total of some numbers. */
public final class Range implements Serializable {
  private static final long serialVersionUID = 1L;

  public long count;
  public double least = Double.POSITIVE_INFINITY;
  public double greatest = Double.NEGATIVE_INFINITY;
  public double sum;

  static Range of(double[] values) {
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    for (double value : values) {
      if (value < low) {
        low = value;
      }
      if (value > high) {
        high = value;
      }
    }
    Range range = new Range();
    range.count = values.length;
    range.least = low;
    range.greatest = high;
    range.sum = Arithmetic.sum(values);
    return range;
  }

  void merge(Range other) {
    count += other.count;
    least = Math.min(least, other.least);
    greatest = Math.max(greatest, other.greatest);
    sum += other.sum;
  }

  public double mean() {
    return sum / count;
  }

  public double length() {
    return greatest - least;
  }

  /** This range, for a term that cannot be built on a constant. */
  @CanIgnoreReturnValue
  public Range varying(String label) {
    if (least == greatest) {
      throw InputException.of(
          "%s needs values that vary, but all are %s.", label, Text.number(least));
    } else if (!Double.isFinite(length())) {
      throw InputException.of("the values in %s are too large to compute with.", label);
    }
    return this;
  }
}
