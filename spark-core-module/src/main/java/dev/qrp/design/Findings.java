package dev.qrp.design;

import dev.qrp.formula.Computation;
import java.util.Map;

/**
 * The answers to what the atoms wanted to know.
 *
 * @param quantileKnots by a spline's label, for those whose knots go at sample quantiles
 */
record Findings(Wanted wanted, DataSummary summary, Map<String, double[]> quantileKnots) {
  Range range(Computation number) {
    return summary.ranges[wanted.positionOfNumber(number)];
  }

  Map<String, Long> counts(Computation text) {
    return summary.counts.get(Wanted.position(wanted.factors, text));
  }
}
