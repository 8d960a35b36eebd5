package dev.qrp.assessment;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Batches;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Pass;
import dev.qrp.data.Table;
import dev.qrp.estimators.Estimator;
import dev.qrp.formula.ModelSpec;
import dev.qrp.model.Fit;
import dev.qrp.model.Forecast;
import dev.qrp.model.Predictor;
import java.io.Serializable;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/** Judges a model's predictions on a table. */
public final class Scoring {
  private Scoring() {}

  /** The mean pinball loss, the share of responses at or below the quantile, and pseudo-R¹. */
  public record Score(double tau, double loss, double coverage, double pseudoR1) {}

  /** Warns of the rows that cannot be scored, or refuses them, and of those beyond the knots. */
  public static void check(
      Batches<Frame> rows, Forecast forecast, boolean refuseInvalid, Progress progress) {
    Counts counts = rows.run("checking the rows", new Checking(forecast));
    String example =
        (forecast.keepsOrder()
                ? Text.format("The first is row %,d: ", counts.firstInvalid + 1)
                : "For one of them, ")
            + counts.problem;
    if (counts.invalid > 0 && refuseInvalid) {
      throw InputException.of(
          "%s cannot be predicted. %s.", Text.count(counts.invalid, "row"), example);
    } else if (counts.invalid > 0) {
      progress.warn(
          Warning.Kind.UNSCORED_ROWS,
          "no prediction for %s. %s.",
          Text.count(counts.invalid, "row"),
          example);
    }
    Predictor.warnBeyondKnots(counts.beyondKnots, "row", progress);
  }

  /** Warns of the rows that the scores will leave out. */
  static void check(Table table, Residuals residuals, Progress progress) {
    check(table, residuals.forecast(), false, progress);
    long incomplete =
        table.run("counting incomplete rows", new Incomplete(residuals.required()))[0];
    if (incomplete > 0) {
      progress.warn(
          Warning.Kind.DROPPED_ROWS,
          "the scores leave out %s with a missing %s.",
          Text.count(incomplete, "row"),
          residuals.clusters().isEmpty() ? "response or weight" : "response, weight or cluster");
    }
  }

  /**
   * Pseudo-R¹ is Koenker and Machado's: one less the loss over that of the best constant on these
   * same rows.
   *
   * @param outcome the response and the weights, as a model with only an intercept
   */
  public static List<Score> score(
      Table table, Forecast forecast, ModelSpec outcome, double[] taus, Progress progress) {
    Residuals residuals = new Residuals(forecast, taus, outcome, List.of(), List.of());
    check(table, residuals, progress);
    Table valid =
        table.map(
            frame -> {
              BitSet scorable = forecast.invalid(frame);
              scorable.flip(0, frame.rows());
              return frame.select(scorable.stream().toArray());
            });
    Fit.Diagnostics constant = Estimator.bare(valid, outcome, taus).diagnostics();
    ShareSums sums = ShareSums.of(table.map(residuals), residuals, null)[0];
    return IntStream.range(0, taus.length)
        .mapToObj(
            k ->
                new Score(
                    taus[k],
                    sums.loss[k] / sums.weight,
                    sums.atOrBelow[k] / sums.weight,
                    constant.losses()[k] > 0
                        ? 1 - sums.loss[k] / constant.losses()[k]
                        : Double.NaN))
        .toList();
  }

  static final class Counts implements Serializable {
    private static final long serialVersionUID = 1L;

    long rows;
    long invalid;
    long firstInvalid;
    long beyondKnots;
    String problem = "";
  }

  private record Checking(Forecast forecast) implements Pass<Frame, Counts> {
    @Override
    public Counts over(int partition, Iterator<Frame> frames) {
      Counts counts = new Counts();
      frames.forEachRemaining(
          frame -> {
            BitSet invalid = forecast.invalid(frame);
            if (counts.invalid == 0 && !invalid.isEmpty()) {
              counts.firstInvalid = counts.rows + invalid.nextSetBit(0);
              counts.problem = forecast.problem(frame, invalid.nextSetBit(0));
            }
            BitSet beyond = forecast.beyondKnots(frame);
            beyond.andNot(invalid);
            counts.beyondKnots += beyond.cardinality();
            counts.invalid += invalid.cardinality();
            counts.rows += frame.rows();
          });
      return counts;
    }

    @Override
    public Counts merge(Counts left, Counts right) {
      if (left.invalid == 0) {
        left.firstInvalid = left.rows + right.firstInvalid;
        left.problem = right.problem;
      }
      left.rows += right.rows;
      left.invalid += right.invalid;
      left.beyondKnots += right.beyondKnots;
      return left;
    }
  }

  private record Incomplete(List<Field> columns) implements Pass<Frame, long[]> {
    @Override
    public long[] over(int partition, Iterator<Frame> frames) {
      long[] count = {0};
      frames.forEachRemaining(frame -> count[0] += frame.rows() - frame.complete(columns).rows());
      return count;
    }

    @Override
    public long[] merge(long[] left, long[] right) {
      return new long[] {left[0] + right[0]};
    }
  }
}
