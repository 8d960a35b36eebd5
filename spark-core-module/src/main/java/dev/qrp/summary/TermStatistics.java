package dev.qrp.summary;

import dev.qrp.data.Histogram;
import dev.qrp.formula.Computation;
import java.util.List;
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

  /** One for each number, or none if any lacks one. */
  public List<Histogram> histograms(List<Computation> numbers) {
    List<Integer> positions = numbers.stream().map(wanted::positionOfNumber).toList();
    return wanted.ranked.containsAll(positions)
        ? positions.stream().map(summary::histogram).toList()
        : List.of();
  }
}
