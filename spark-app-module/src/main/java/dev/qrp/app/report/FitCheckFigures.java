package dev.qrp.app.report;

import dev.qrp.assessment.FitCheck;
import dev.qrp.assessment.SliceScores;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.data.Kind;
import dev.qrp.inference.Interval;
import dev.qrp.inference.Points;
import dev.qrp.ml.FitSummary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/** The share of responses at or below some fitted quantiles, along each predictor. */
final class FitCheckFigures {
  private static final int MOST_FIGURES = 12;
  private static final int MOST_SLICES = 15;

  private FitCheckFigures() {}

  /** In the formula's order. Of too many predictors, those that fit worst are drawn. */
  static List<Figure> of(FitCheck check, Progress progress) {
    return largest(check.predictors(), SliceScores::greatestDistance, MOST_FIGURES).stream()
        .map(scores -> figure(scores, progress))
        .toList();
  }

  /** Which rows and predictors the figures leave out. */
  static String scope(FitCheck check, FitSummary summary) {
    List<String> sentences = new ArrayList<>();
    if (check.rows() < summary.rows() - summary.zeroWeightRows()) {
      sentences.add(Text.format("The plots use a random sample of %,d rows.", check.rows()));
    }
    if (check.predictors().size() > MOST_FIGURES) {
      sentences.add(
          Text.format(
              "Of %d predictors checked, %d are drawn, with those that are furthest off among"
                  + " them.",
              check.predictors().size(), MOST_FIGURES));
    }
    if (check.unchecked() > 0) {
      sentences.add("Not checked: " + Text.count(check.unchecked(), "more predictor") + ".");
    }
    return String.join(" ", sentences);
  }

  private static Figure figure(SliceScores scores, Progress progress) {
    List<SliceScores.Slice> slices = largest(scores.slices(), SliceScores.Slice::rows, MOST_SLICES);
    List<String> notes = new ArrayList<>();
    notes.add(
        scores
            .finding()
            .map(StringUtils::capitalize)
            .orElse("No group is far off by more than chance."));
    scores
        .shapeFinding()
        .filter(words -> scores.finding().isEmpty())
        .map(StringUtils::capitalize)
        .ifPresent(notes::add);
    if (slices.size() < scores.slices().size()) {
      notes.add(
          Text.format(
              "Only the %d largest of %,d groups are drawn.",
              slices.size(), scores.slices().size()));
    }
    return Figure.of(scores.column(), () -> plot(scores, slices), notes, progress);
  }

  private static Plot plot(SliceScores scores, List<SliceScores.Slice> slices) {
    boolean ranges =
        scores.kind() != Kind.TEXT
            && slices.stream().anyMatch(slice -> slice.least() < slice.greatest());
    List<String> names =
        scores.kind() == Kind.TIMESTAMP
            ? times(slices.stream().mapToDouble(SliceScores.Slice::greatest).toArray())
            : slices.stream()
                .map(
                    slice ->
                        ranges ? Points.text(scores.kind(), slice.greatest(), 3) : slice.label())
                .toList();
    Plot plot =
        new Plot((ranges ? "tenths, up to this " : "") + scores.column(), "share at or below")
            .ofShares(names);
    List<SliceScores.Score> byLevel = slices.get(0).scores();
    for (int k = byLevel.size() - 1; k >= 0; k--) {
      int level = k;
      double tau = byLevel.get(level).tau();
      plot.dots(
          ResultPlots.levelLabel(tau),
          slices.stream().map(slice -> interval(slice.scores().get(level))).toList(),
          tau);
    }
    return plot;
  }

  /** A whole timestamp is too long for a tick. */
  static List<String> times(double[] seconds) {
    double step =
        IntStream.range(1, seconds.length)
            .mapToDouble(i -> Math.abs(seconds[i] - seconds[i - 1]))
            .min()
            .orElse(Kind.SECONDS_A_DAY);
    return Arrays.stream(seconds).mapToObj(time -> Scale.time(time, step)).toList();
  }

  private static Interval interval(SliceScores.Score score) {
    return new Interval(
        score.coverage(), Double.NaN, score.lower(), score.upper(), Double.NaN, Double.NaN);
  }

  /** The items of greatest size, in their own order. */
  private static <T> List<T> largest(List<T> items, ToDoubleFunction<T> size, int most) {
    return IntStream.range(0, items.size())
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -size.applyAsDouble(items.get(i))))
        .limit(most)
        .sorted()
        .map(items::get)
        .toList();
  }
}
