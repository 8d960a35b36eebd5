package dev.qrp.assessment;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Batches;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * A check of fit along one column. With many rows a test rejects every model, so this judges by
 * size: in each slice, the share of responses at or below a right quantile is its level.
 *
 * @param slices those that have rows, in order
 * @param finding says where the shares are far off, if that is more than chance
 * @param shapeFinding says the same of levels that rest on the pooled shape
 */
public record SliceScores(
    String column,
    Kind kind,
    List<Slice> slices,
    double greatestDistance,
    Optional<String> finding,
    Optional<String> shapeFinding) {

  /** Slices × levels, which bounds the result of a pass. */
  private static final int MOST_SCORES = 200_000;

  /** In units of √(τ(1 − τ)): a share of 3% where 1% is due, or of 34% for 25%. */
  private static final double SHAPE_MATTERS = 0.2;

  /** From here on, doubles skip whole numbers. */
  private static final double FIRST_INEXACT = 0x1p53;

  /** One slice, with the range of a numeric column in it, and its score at each level. */
  public record Slice(String label, long rows, double least, double greatest, List<Score> scores) {}

  /** The mean pinball loss, and the share at or below the quantile with its interval. */
  public record Score(double tau, double loss, double coverage, double lower, double upper) {}

  private record Miss(String slice, Share share) {
    String words() {
      return Text.format(
          "%.1f%% of responses lie %s the quantile of level %s",
          100 * share.nearest(),
          share.nearest() == share.value() ? "at or below" : "below",
          Text.plain(share.tau()));
    }
  }

  /**
   * Scores a table by the one column that the residuals keep.
   *
   * @param factor whether each value of a number is a slice
   */
  public static SliceScores of(
      Table table,
      Residuals residuals,
      Kind kind,
      boolean factor,
      double coverage,
      Progress progress) {
    Scoring.check(table, residuals, progress);
    Slices slices =
        Slices.of(table.map(residuals::weighted), residuals.kept().get(0), kind, factor)
            .orElseThrow(
                () ->
                    InputException.of(
                        "column %s has more than %,d different values. Group by a coarser column.",
                        Text.quote(residuals.kept().get(0)), Limits.CATEGORIES));
    if (Arrays.stream(slices.breaks()).anyMatch(value -> Math.abs(value) >= FIRST_INEXACT)) {
      progress.warn(
          Warning.Kind.DOUBTFUL_TYPE,
          "column %s has more digits than a number keeps, so different values may share a"
              + " group. If they are identifiers, read the column as text.",
          Text.quote(slices.column()));
    }
    return of(table.map(residuals), residuals, slices, coverage, 1, residuals.taus().length);
  }

  /**
   * Scores rows that the source has already turned into residuals.
   *
   * @param columns how many are checked at once, and so share the chance of a false finding
   * @param fitted how many of the levels are fitted ones. The others follow them, and are only
   *     tested.
   */
  static SliceScores of(
      Batches<Frame> residuals,
      Residuals source,
      Slices slices,
      double coverage,
      int columns,
      int fitted) {
    double[] taus = source.taus();
    Limits.check((slices.count() - 2L) * taus.length, MOST_SCORES, "groups × levels");
    ShareSums[] sums = ShareSums.of(residuals, source, slices);
    List<String> labels = slices.labels(sums);
    List<Slice> scored = new ArrayList<>();
    List<Miss> shares = new ArrayList<>();
    List<Miss> ofShape = new ArrayList<>();
    for (int g = 0; g < sums.length; g++) {
      ShareSums sum = sums[g];
      if (sum.rows > 0) {
        List<Score> scores = new ArrayList<>();
        for (Share share : Share.of(sum, taus)) {
          if (scores.size() == fitted) {
            ofShape.add(new Miss(labels.get(g), share));
            continue;
          }
          double[] limits = share.interval(coverage);
          double loss = sum.loss[scores.size()] / sum.weight;
          scores.add(new Score(share.tau(), loss, share.value(), limits[0], limits[1]));
          shares.add(new Miss(labels.get(g), share));
        }
        scored.add(new Slice(labels.get(g), sum.rows, sum.least, sum.greatest, scores));
      }
    }
    if (scored.isEmpty()) {
      throw new InputException("no row can be scored: none is complete and has weight.");
    }
    // Bonferroni's bound, over all columns, slices and levels.
    double significance = (1 - coverage) / shares.size() / columns;
    List<Miss> misses = shares.stream().filter(miss -> miss.share.isFarOff(significance)).toList();
    Optional<Miss> worst =
        misses.stream().max(Comparator.comparingDouble(miss -> miss.share.distance()));
    long missed = misses.stream().map(Miss::slice).distinct().count();
    return new SliceScores(
        slices.column(),
        slices.kind(),
        scored,
        worst.map(miss -> miss.share.distance()).orElse(0.0),
        worst.map(miss -> describe(slices, miss, missed, scored.size())),
        ofShape.stream()
            .filter(
                miss ->
                    miss.share.distance() >= SHAPE_MATTERS
                        && miss.share.isFarOff((1 - coverage) / ofShape.size() / columns))
            .max(Comparator.comparingDouble(miss -> miss.share.distance()))
            .map(
                miss ->
                    Text.format(
                        "one shape does not suit all rows: where %s is %s, %s. This affects only"
                            + " levels that were not fitted.",
                        Text.quote(slices.column()), Text.quote(miss.slice), miss.words())));
  }

  private static String describe(Slices slices, Miss worst, long missed, int all) {
    return Text.format(
        "the fitted quantiles are far off in %,d of %s of %s. The worst is %s, where %s.",
        missed,
        Text.count(all, "group"),
        Text.quote(slices.column()),
        Text.quote(worst.slice),
        worst.words());
  }
}
