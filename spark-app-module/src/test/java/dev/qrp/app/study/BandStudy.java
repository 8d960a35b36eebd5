package dev.qrp.app.study;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.data.Frame;
import dev.qrp.data.LocalTable;
import dev.qrp.estimators.Estimator;
import dev.qrp.formula.ModelSpec;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Curves;
import dev.qrp.inference.Interval;
import dev.qrp.inference.Query;
import dev.qrp.model.Fit;
import dev.qrp.options.Settings;
import java.io.IOException;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The coverage and width of the default bands of ns() and s(), with outer levels among them. */
public final class BandStudy {
  private static final double[] TAUS = {0.01, 0.1, 0.5, 0.9, 0.99};

  /**
   * What one sample's band did, or the mean over samples.
   *
   * @param outer the share of the intervals at the outer two levels that hold their quantile
   * @param widest the greatest half-width, in standard errors; over samples, the greatest of all
   */
  record Score(double covers, double outer, double halfWidth, double widest) {}

  private BandStudy() {}

  static Score score(BandCase truth, ModelSpec spec, IntStream seeds, double confidence) {
    List<Score> scores =
        seeds.parallel().mapToObj(seed -> score(truth, spec, seed, confidence)).toList();
    return new Score(
        mean(scores, Score::covers),
        mean(scores, Score::outer),
        mean(scores, Score::halfWidth),
        scores.stream().mapToDouble(Score::widest).max().orElseThrow());
  }

  private static double mean(List<Score> scores, ToDoubleFunction<Score> part) {
    return scores.stream().mapToDouble(part).average().orElseThrow();
  }

  private static Score score(BandCase truth, ModelSpec spec, int seed, double confidence) {
    Fit fit = Estimator.fit(LocalTable.of(truth.draw(seed), 1), spec, Settings.of(TAUS));
    Frame grid = truth.grid();
    Interval[][] band =
        Curves.estimate(
            new Bands(fit, new Confidence(confidence, 2000, seed)),
            LocalTable.of(grid, 1),
            Query.QUANTILE,
            Bands.Uniformity.BOTH,
            false,
            Progress.silent());
    boolean covers = true;
    double outer = 0;
    double halfWidth = 0;
    double widest = 0;
    for (int point = 0; point < band.length; point++) {
      for (int k = 0; k < TAUS.length; k++) {
        Interval at = band[point][k];
        double miss = Math.abs(at.estimate() - truth.quantile(grid, point, TAUS[k]));
        double half = at.bandUpper() - at.estimate();
        covers &= miss <= half;
        outer += k % (TAUS.length - 1) == 0 && miss <= at.upper() - at.estimate() ? 0.5 : 0;
        halfWidth += half / TAUS.length;
        widest = Math.max(widest, half / at.error());
      }
    }
    return new Score(covers ? 1 : 0, outer / band.length, halfWidth / band.length, widest);
  }

  public static void main(String[] arguments) throws IOException {
    boolean setAside = arguments[0].equals("aside");
    int samples = arguments.length > 1 ? Integer.parseInt(arguments[1]) : setAside ? 80 : 40;
    MarkdownTable table =
        new MarkdownTable(
            "Curve",
            "Rows",
            "df",
            "`ns`: band, %",
            "outer intervals, %",
            "widest",
            "`s`: band, %",
            "outer intervals, %",
            "widest",
            "Width of `s` over `ns`");
    for (BandCase truth : setAside ? BandCase.SET_ASIDE : BandCase.TUNED) {
      if (arguments.length > 2 && !truth.label().contains(arguments[2])) {
        continue;
      }
      Score spline = score(truth, truth.spline(), IntStream.range(0, samples), 0.95);
      Score smooth = score(truth, truth.smooth(), IntStream.range(0, samples), 0.95);
      table.row(
          truth.label(),
          Text.format("%,d", truth.rows()),
          Text.plain(truth.df()),
          MarkdownTable.rate(spline.covers, 0.92, 0.99, samples),
          Text.format("%.1f", 100 * spline.outer),
          Text.format("%.1f", spline.widest),
          MarkdownTable.rate(smooth.covers, 0.92, 0.99, samples),
          Text.format("%.1f", 100 * smooth.outer),
          Text.format("%.1f", smooth.widest),
          Text.format("%.2f", smooth.halfWidth / spline.halfWidth));
    }
    if (arguments.length < 3) {
      table.writeTo("evidence/series-studies.md", setAside ? "bands set aside" : "bands tuned on");
    }
  }
}
