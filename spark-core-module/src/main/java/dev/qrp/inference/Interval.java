package dev.qrp.inference;

import dev.qrp.numeric.Normal;
import java.util.List;
import java.util.stream.IntStream;

/**
 * An estimate with its pointwise interval and its band. What cannot be estimated is NaN.
 *
 * @param pValue for zero, by the same distribution as the pointwise interval
 * @param degrees of freedom of that distribution
 */
public record Interval(
    double estimate,
    double error,
    double lower,
    double upper,
    double bandLower,
    double bandUpper,
    double pValue,
    double degrees) {
  /** Without a p-value. */
  public Interval(
      double estimate,
      double error,
      double lower,
      double upper,
      double bandLower,
      double bandUpper) {
    this(estimate, error, lower, upper, bandLower, bandUpper, Double.NaN, Double.NaN);
  }

  public static final Interval EMPTY = around(Double.NaN, Double.NaN, 0, 0);

  /** Simulation noise never makes a band narrower than the interval inside it. */
  public static Interval around(double estimate, double error, double pointwise, double uniform) {
    double band = Math.max(pointwise, uniform) * error;
    return new Interval(
        estimate,
        error,
        estimate - pointwise * error,
        estimate + pointwise * error,
        estimate - band,
        estimate + band);
  }

  Interval withDegrees(double freedom) {
    return new Interval(
        estimate,
        error,
        lower,
        upper,
        bandLower,
        bandUpper,
        error > 0 && freedom > 0 ? Normal.studentPValue(estimate / error, freedom) : Double.NaN,
        error > 0 ? freedom : Double.NaN);
  }

  /** With the limits and the p-value of another test. */
  Interval replacedBy(double least, double greatest, double p) {
    return new Interval(
        estimate,
        error,
        least,
        greatest,
        Math.min(least, bandLower),
        Math.max(greatest, bandUpper),
        p,
        Double.NaN);
  }

  /** The same interval, inside a band of the given critical value. */
  public Interval banded(double uniform) {
    return new Interval(
        estimate,
        error,
        lower,
        upper,
        Math.min(lower, estimate - uniform * error),
        Math.max(upper, estimate + uniform * error));
  }

  /** With no limit beyond the values that are possible. */
  Interval within(double least, double greatest) {
    return new Interval(
        estimate,
        error,
        Math.max(least, lower),
        Math.min(greatest, upper),
        Math.max(least, bandLower),
        Math.min(greatest, bandUpper));
  }

  /** Makes a result's row of one entry of a table of intervals. */
  public interface RowMaker<T> {
    T make(int row, int column, Interval interval);
  }

  public static <T> List<T> rows(Interval[][] intervals, RowMaker<T> maker) {
    return IntStream.range(0, intervals.length)
        .boxed()
        .flatMap(
            row ->
                IntStream.range(0, intervals[row].length)
                    .mapToObj(column -> maker.make(row, column, intervals[row][column])))
        .toList();
  }
}
