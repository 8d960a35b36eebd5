package dev.qrp.inference;

import java.io.Serializable;
import java.util.Arrays;

/** Some smooth statistics of the fitted quantiles at a point. */
interface Statistics extends Serializable {
  int count();

  /**
   * Adds the weighted statistics of one point.
   *
   * @param arms the point's one arm, or the two of a contrast
   */
  void add(double weight, Arm[] arms, Linearised[] sums);

  /** The values at one point whose spread over the points is a sampled average's own error. */
  default double[] values(Arm[] arms, int levels) {
    Linearised[] sums = Linearised.zeros(count(), levels);
    add(1, arms, sums);
    return Arrays.stream(sums).mapToDouble(Linearised::value).toArray();
  }
}
