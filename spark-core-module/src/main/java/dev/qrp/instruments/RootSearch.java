package dev.qrp.instruments;

import java.util.stream.Stream;

/**
 * Seeks the α whose miss is zero. The miss is the index of the instruments' coefficients, which is
 * about how far the root lies above α.
 */
interface RootSearch {
  /** In standard errors. */
  double TOLERANCE = 0.01;

  /** The α to try next; none once it has ended. */
  Stream<double[]> next();

  void record(double[] alpha, double[] miss);

  /** The root, or else the α that comes nearest. */
  double[] best();

  /** Those that were seen, and lie further apart than a distance. */
  int roots(double apart);
}
