package dev.qrp.app.study;

import dev.qrp.assessment.Conformal;
import dev.qrp.assessment.IntervalScores;
import dev.qrp.assessment.Residuals;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.estimators.Estimator;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.model.Calibration;
import dev.qrp.model.Fit;
import dev.qrp.model.Outputs;
import dev.qrp.model.Predictor;
import dev.qrp.model.Side;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/**
 * The coverage of prediction intervals over random splits of real data, before and after
 * calibration.
 */
public final class ConformalStudy {
  private static final int SPLITS = 400;
  private static final int FITTED = 300;
  private static final int CALIBRATED = 499;
  private static final int SCORED = 2000;
  private static final double[] COVERAGES = {0.8, 0.95};

  private record Model(String file, String formula, double[] taus, String remark) {}

  private static final double[] WIDE = {0.025, 0.1, 0.9, 0.975};

  private static final List<Model> MODELS =
      List.of(
          new Model("protein", "RMSD ~ .", WIDE, ""),
          new Model("protein", "RMSD ~ 0 + I(F3^6)", WIDE, ", with no intercept"),
          new Model("pension", "net_tfa ~ .", WIDE, ""),
          new Model("pension", "net_tfa ~ age", new double[] {0.5}, ", at the median alone"),
          new Model(
              "nlsy2000",
              "log(wage) ~ female + education + bs(afqt, df = 20)",
              WIDE,
              ", overfitted"));

  private ConformalStudy() {}

  public static void main(String[] arguments) throws IOException {
    MarkdownTable table =
        new MarkdownTable(
            "Data", "Model", "Plain 80%", "Calibrated 80%", "Plain 95%", "Calibrated 95%");
    for (Model model : MODELS) {
      Map<String, Cells> columns = new TreeMap<>();
      Map<String, Kind> kinds = new HashMap<>();
      Population.cells(Path.of(arguments[0], model.file + ".csv.gz"))
          .forEach(
              (name, cells) -> {
                columns.put(name, Population.typed(cells));
                kinds.put(name, columns.get(name).labels().length > 0 ? Kind.TEXT : Kind.NUMBER);
              });
      Frame rows = Frame.of(0, columns.values().iterator().next().values().length, columns);
      ModelSpec spec =
          new ModelSpec(Formula.parse(model.formula, List.copyOf(columns.keySet())), kinds, "", "");
      double[][] shares =
          Arithmetic.transpose(
              IntStream.range(0, SPLITS)
                  .parallel()
                  .mapToObj(seed -> split(rows, spec, model.taus, seed))
                  .toArray(double[][]::new));
      table.row(
          "`" + model.file + "`",
          Stream.concat(
              Stream.of("`" + model.formula + "`" + model.remark),
              Arrays.stream(shares).map(ConformalStudy::mean)));
    }
    table.writeTo("evidence/populations.md", "conformal");
  }

  private static String mean(double[] shares) {
    DescriptiveStatistics summary = new DescriptiveStatistics(shares);
    return Text.format(
        "%.1f ± %.1f",
        100 * summary.getMean(), 100 * summary.getStandardDeviation() / Math.sqrt(shares.length));
  }

  private static double[] split(Frame rows, ModelSpec spec, double[] taus, long seed) {
    int[] order =
        new SplittableRandom(seed)
            .ints(0, rows.rows())
            .distinct()
            .limit(FITTED + CALIBRATED + SCORED)
            .toArray();
    BiFunction<Integer, Integer, Table> part =
        (from, to) -> LocalTable.of(rows.select(Arrays.copyOfRange(order, from, to)), 1);
    Fit fit =
        Estimator.fit(
            part.apply(0, FITTED),
            spec,
            Settings.of(taus).with(FitMethod.EXACT, 0, ErrorMethod.NONE));
    Conformal conformal = new Conformal(COVERAGES, Side.BOTH, List.of());
    Calibration calibration =
        conformal.calibrate(part.apply(FITTED, FITTED + CALIBRATED), fit, Progress.silent());
    Outputs quantiles = conformal.outputs(fit);
    List<List<IntervalScores>> scores =
        Stream.of(
                Predictor.of(fit, quantiles),
                Predictor.of(fit.with(calibration), new Outputs(new double[0], COVERAGES, true)))
            .map(
                forecast ->
                    IntervalScores.of(
                        part.apply(FITTED + CALIBRATED, order.length),
                        new Residuals(
                            forecast, quantiles.taus(), spec.constant(""), List.of(), List.of()),
                        Progress.silent()))
            .toList();
    return IntStream.range(0, 2 * COVERAGES.length)
        .mapToDouble(j -> scores.get(j % 2).get(j / 2).inside())
        .toArray();
  }
}
