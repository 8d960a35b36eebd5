package dev.qrp.model;

import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import java.util.BitSet;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;

/** A forecast that has been made already, and is read from columns of the frames. */
public record GivenForecast() implements Forecast {
  /** A vector of the quantiles, which is missing where there is a problem. */
  public static final Field QUANTILES = Field.derived("quantiles");

  public static final Field PROBLEM = Field.derived("problem");
  public static final Field BEYOND_KNOTS = Field.derived("beyond knots");
  public static final Field SIZE_OF_TERMS = Field.derived("size of terms");

  @Override
  public double[][] quantiles(Frame frame) {
    return frame.column(QUANTILES).denseVectors();
  }

  @Override
  public BitSet invalid(Frame frame) {
    return where(frame.numbers(QUANTILES), Double::isNaN);
  }

  @Override
  public String problem(Frame frame, int row) {
    return frame.column(PROBLEM).labels()[(int) frame.numbers(PROBLEM)[row]];
  }

  @Override
  public BitSet beyondKnots(Frame frame) {
    return where(frame.numbers(BEYOND_KNOTS), flag -> flag > 0);
  }

  @Override
  public double[] sizesOfTerms(Frame frame) {
    return frame.numbers(SIZE_OF_TERMS);
  }

  @Override
  public boolean keepsOrder() {
    return false;
  }

  private static BitSet where(double[] values, DoublePredicate wanted) {
    BitSet rows = new BitSet();
    IntStream.range(0, values.length).filter(i -> wanted.test(values[i])).forEach(rows::set);
    return rows;
  }
}
