package dev.qrp.assessment;

import dev.qrp.common.Progress;
import dev.qrp.data.Frame;
import dev.qrp.data.Sum;
import dev.qrp.data.Table;
import java.util.Arrays;
import java.util.List;

/**
 * The record of a prediction interval on some rows: weighted shares of them, and its mean width.
 */
public record IntervalScores(long rows, double inside, double below, double above, double width) {
  private static final int ROWS = 0;
  private static final int WEIGHT = 1;
  private static final int BELOW = 2;
  private static final int ABOVE = 3;
  private static final int WIDTH = 4;

  /** The source's forecast has the two ends of each interval. */
  public static List<IntervalScores> of(Table table, Residuals source, Progress progress) {
    Scoring.check(table, source, progress);
    double[][] sums =
        table.run(
            "scoring the intervals",
            new Sum<Frame>(
                source.taus().length / 2,
                WIDTH + 1,
                (frame, totals) -> add(source, source.outcomes(frame), totals)));
    if (sums[0][ROWS] == 0) {
      throw new TooFewRows("no row can be scored: none is complete and has weight.");
    }
    return Arrays.stream(sums)
        .map(
            sum ->
                new IntervalScores(
                    (long) sum[ROWS],
                    (sum[WEIGHT] - sum[BELOW] - sum[ABOVE]) / sum[WEIGHT],
                    sum[BELOW] / sum[WEIGHT],
                    sum[ABOVE] / sum[WEIGHT],
                    sum[WIDTH] / sum[WEIGHT]))
        .toList();
  }

  private static void add(Residuals source, Residuals.Outcomes rows, double[][] sums) {
    double[] weights = source.outcome().weightsOf(rows.frame());
    for (int i = 0; i < weights.length; i++) {
      for (int b = 0; b < sums.length; b++) {
        double[] ends = Arrays.copyOfRange(rows.quantiles()[i], 2 * b, 2 * b + 2);
        sums[b][ROWS]++;
        sums[b][WEIGHT] += weights[i];
        sums[b][BELOW] += rows.response()[i] < ends[0] ? weights[i] : 0;
        sums[b][ABOVE] += rows.response()[i] > ends[1] ? weights[i] : 0;
        sums[b][WIDTH] += weights[i] * (ends[1] - ends[0]);
      }
    }
  }
}
