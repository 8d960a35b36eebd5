package dev.qrp.model;

import dev.qrp.common.InputException;
import dev.qrp.data.Frame;
import java.io.Serializable;
import java.util.BitSet;

/** The quantiles of rows at some levels, wherever they come from. */
public interface Forecast extends Serializable {
  /** Each row's quantiles, or none for a row that cannot be scored. */
  double[][] quantiles(Frame frame);

  BitSet invalid(Frame frame);

  /** Why a row cannot be scored. */
  String problem(Frame frame, int row);

  /** The rows at which some spline is continued beyond its boundary knots. */
  BitSet beyondKnots(Frame frame);

  default InputException refusal(Frame frame, int row) {
    return InputException.of("a row cannot be predicted: %s.", problem(frame, row));
  }

  /** For each row, the size of the terms whose sum is a quantile, which sets its rounding error. */
  double[] sizesOfTerms(Frame frame);

  /** Whether the rows come in the user's order, so that a message may give their numbers. */
  boolean keepsOrder();
}
