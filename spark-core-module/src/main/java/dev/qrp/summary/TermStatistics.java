package dev.qrp.summary;

import dev.qrp.formula.Computation;
import java.util.Map;

/**
 * The answers to what the atoms wanted to know.
 *
 * @param quantileKnots by a spline's label, for those whose knots go at sample quantiles
 */
public record TermStatistics(
    SummaryRequest wanted, DataSummary summary, Map<String, double[]> quantileKnots) {
  public Range range(Computation number) {
    return summary.ranges[wanted.positionOfNumber(number)];
  }

  public Map<String, Long> counts(Computation text) {
    return summary.counts.get(SummaryRequest.position(wanted.factors, text));
  }
}
