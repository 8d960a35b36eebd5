package dev.qrp.app.study;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.estimators.Estimator;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Curves;
import dev.qrp.inference.Interval;
import dev.qrp.inference.Query;
import dev.qrp.matrix.Recoding;
import dev.qrp.model.Fit;
import dev.qrp.model.Predictor;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Settings;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The error of s(x) beside that of the best fixed spline in hindsight, and the coverage of its
 * bands.
 */
public final class SmoothStudy {
  private static final int[] FIXED_DF = {3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 17, 20, 24, 29, 35, 42};

  /** One sample size and level of a case. */
  record Cell(CurveCase truth, int rows, double tau, long firstSeed) {
    Fit fit(String term, int replication, ErrorMethod errors) {
      ModelSpec spec =
          new ModelSpec(
              Formula.parse(truth.formula(term), List.of()),
              Map.of("x", Kind.NUMBER, "z", Kind.NUMBER, "y", Kind.NUMBER),
              "",
              "");
      return Estimator.fit(
          LocalTable.of(truth.draw(rows, firstSeed + replication), 1),
          spec,
          Settings.of(tau).with(FitMethod.EXACT, 0, errors));
    }

    /** The root of the mean squared error, over the points and the replications. */
    double error(String term, int replications) {
      Frame grid = truth.grid();
      return Math.sqrt(
          IntStream.range(0, replications)
              .parallel()
              .mapToDouble(
                  replication -> {
                    Fit fit = fit(term, replication, ErrorMethod.NONE);
                    double[][] fitted = Predictor.of(fit, fit.taus(), false).quantiles(grid);
                    return IntStream.range(0, grid.rows())
                        .mapToDouble(i -> Math.pow(fitted[i][0] - truth.quantile(grid, i, tau), 2))
                        .average()
                        .orElseThrow();
                  })
              .average()
              .orElseThrow());
    }

    /** The best df, and its error. */
    double[] bestFixed(int replications) {
      return Arrays.stream(FIXED_DF)
          .mapToObj(df -> new double[] {df, error("bs(%s, df = " + df + ")", replications)})
          .min(Comparator.comparingDouble(pair -> pair[1]))
          .orElseThrow();
    }

    /**
     * How often the band holds the whole curve, how often an interval holds its point, and the
     * band's median half-width.
     */
    double[] coverage(String term, ErrorMethod errors, int replications) {
      Frame grid = truth.grid();
      return Arithmetic.scaled(
          1.0 / replications,
          IntStream.range(0, replications)
              .parallel()
              .mapToObj(
                  replication -> {
                    Interval[][] band =
                        Curves.estimate(
                            new Bands(
                                fit(term, replication, errors),
                                new Confidence(0.95, 500, replication)),
                            LocalTable.of(grid, 1),
                            Query.QUANTILE,
                            Bands.Uniformity.POINT,
                            false,
                            Progress.silent());
                    double[] curve =
                        IntStream.range(0, grid.rows())
                            .mapToDouble(i -> truth.quantile(grid, i, tau))
                            .toArray();
                    return new double[] {
                      IntStream.range(0, curve.length)
                              .allMatch(
                                  i ->
                                      band[i][0].bandLower() <= curve[i]
                                          && curve[i] <= band[i][0].bandUpper())
                          ? 1
                          : 0,
                      IntStream.range(0, curve.length)
                              .filter(
                                  i ->
                                      band[i][0].lower() <= curve[i]
                                          && curve[i] <= band[i][0].upper())
                              .count()
                          / (double) curve.length,
                      Recoding.median(
                          Arrays.stream(band)
                              .mapToDouble(at -> at[0].bandUpper() - at[0].estimate())
                              .toArray())
                    };
                  })
              .reduce((left, right) -> Arithmetic.combine(1, left, 1, right))
              .orElseThrow());
    }
  }

  private SmoothStudy() {}

  public static void main(String[] arguments) throws IOException {
    int replications = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 100;
    for (boolean setAside : new boolean[] {true, false}) {
      MarkdownTable table =
          new MarkdownTable(
              "Curve",
              "Rows",
              "Level",
              "Best df",
              "Error against it",
              "Band, %",
              "Pointwise, %",
              "Width against it",
              "Band by `window`, %");
      for (CurveCase truth :
          Stream.of(CurveCase.values()).filter(each -> each.isSetAside() == setAside).toList()) {
        for (Cell cell :
            List.of(new Cell(truth, 500, 0.5, 10_000), new Cell(truth, 4000, 0.9, 20_000))) {
          double[] best = cell.bestFixed(replications / 2);
          double[] own = cell.coverage("s(%s)", ErrorMethod.AUTO, replications);
          double[] window = cell.coverage("s(%s)", ErrorMethod.WINDOW, replications);
          table.row(
              truth.label,
              Text.format("%,d", cell.rows),
              Text.plain(cell.tau),
              Text.plain(best[0]),
              Text.format("%.2f", cell.error("s(%s)", replications / 2) / best[1]),
              MarkdownTable.rate(own[0], 0.92, 1, replications),
              Text.format("%.1f", 100 * own[1]),
              Text.format(
                  "%.1f",
                  own[2]
                      / cell.coverage("bs(%s, df = " + (int) best[0] + ")", ErrorMethod.AUTO, 6)[
                          2]),
              MarkdownTable.rate(window[0], 0.92, 1, replications));
        }
      }
      table.writeTo(
          "evidence/penalty-studies.md", setAside ? "curves set aside" : "curves tuned on");
    }
  }
}
