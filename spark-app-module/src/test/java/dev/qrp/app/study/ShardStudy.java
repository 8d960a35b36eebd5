package dev.qrp.app.study;

import dev.qrp.app.simulate.Errors;
import dev.qrp.app.simulate.Simulation;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Table;
import dev.qrp.estimators.Estimator;
import dev.qrp.estimators.FitJob;
import dev.qrp.formula.ModelSpec;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Interval;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Settings;
import dev.qrp.shards.RemainderBound;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Coverage against the number of shards, and the remainder against its calibrated bound.
 *
 * <p>Without arguments it rewrites the tables of docs/evidence/calibration.md. With "rate" it only
 * prints the second.
 */
public final class ShardStudy {
  private static final int SHARD_ROWS = 512;
  private static final double[] TAUS = {0.5, 0.9};

  private ShardStudy() {}

  /**
   * One replication at one level. Coverage is of Q at the centre of the design, where the bias is.
   */
  record Outcome(boolean exactCovers, boolean averageCovers, boolean warned, double remainder) {}

  static List<Outcome> replicate(int columns, int shards, int seed) {
    Simulation truth = new Simulation(Simulation.Shape.LINEAR, Errors.SKEWED, columns - 1, seed);
    Table rows = Samples.draw(truth, SHARD_ROWS * shards);
    ModelSpec spec = Samples.spec(truth, truth.formula());
    Fit exact =
        Estimator.fit(
            rows, spec, Settings.of(TAUS).with(FitMethod.EXACT, shards, ErrorMethod.WINDOW));
    Fit average =
        Estimator.fit(
            rows, spec, Settings.of(TAUS).with(FitMethod.AVERAGE, shards, ErrorMethod.WINDOW));
    List<Double> warned =
        average.diagnostics().warnings().stream()
            .filter(warning -> warning.kind() == Warning.Kind.REMAINDER)
            .flatMap(warning -> warning.levels().stream())
            .toList();
    return IntStream.range(0, TAUS.length)
        .mapToObj(
            k ->
                new Outcome(
                    covers(exact, truth, k),
                    covers(average, truth, k),
                    warned.contains(TAUS[k]),
                    average.diagnostics().remainders()[k]))
        .toList();
  }

  private static boolean covers(Fit fit, Simulation truth, int level) {
    double[] centre = Arithmetic.filled(truth.predictors() + 1, 0.5);
    centre[0] = 1;
    Interval interval =
        new Bands(fit, new Confidence(0.95, 100, 1))
            .of(new double[][] {fit.loadings(centre)}, Bands.Uniformity.TAU)[0][level];
    double expected = truth.quantile(centre, TAUS[level]);
    return interval.lower() <= expected && expected <= interval.upper();
  }

  public static void main(String[] arguments) throws IOException {
    MarkdownTable rates = rates();
    if (arguments.length == 0) {
      rates.writeTo("evidence/calibration.md", "remainder");
      coverage().writeTo("evidence/calibration.md", "shards");
    }
  }

  private static MarkdownTable coverage() {
    MarkdownTable table =
        new MarkdownTable(
            "Columns",
            "Shards",
            "Replications",
            "τ = 0.5: exact",
            "average",
            "warned",
            "remainder",
            "τ = 0.9: exact",
            "average",
            "warned",
            "remainder");
    for (int columns : new int[] {4, 32}) {
      for (int shards : new int[] {1, 4, 16, 64, 256, 1024}) {
        int replications = Math.max(25, Math.min(400, (columns == 4 ? 51_200 : 4800) / shards));
        List<List<Outcome>> runs =
            IntStream.range(0, replications)
                .parallel()
                .mapToObj(seed -> replicate(columns, shards, seed))
                .toList();
        table.row(
            "" + columns,
            Stream.concat(
                Stream.of("" + shards, "" + replications),
                IntStream.range(0, TAUS.length)
                    .boxed()
                    .flatMap(
                        k -> {
                          List<Outcome> level = runs.stream().map(run -> run.get(k)).toList();
                          return Stream.of(
                              percent(level, Outcome::exactCovers),
                              percent(level, Outcome::averageCovers),
                              percent(level, Outcome::warned),
                              Text.format(
                                  "%.2f",
                                  level.stream()
                                      .mapToDouble(Outcome::remainder)
                                      .average()
                                      .orElseThrow()));
                        })));
      }
    }
    return table;
  }

  private static MarkdownTable rates() {
    MarkdownTable table =
        new MarkdownTable(
            "Model",
            "Shards",
            "Rows a shard",
            "Median remainder",
            "95th percentile",
            "Bound at 5%",
            "Share above it");
    for (String model : List.of("4 columns", "32 columns", "16 B-splines")) {
      for (int[] size : new int[][] {{8, 512}, {8, 2048}, {8, 8192}, {128, 512}}) {
        List<double[]> runs =
            IntStream.range(0, 60)
                .parallel()
                .mapToObj(seed -> remainderAndBound(model, size[0], size[1], seed))
                .toList();
        double[] remainders = runs.stream().mapToDouble(run -> run[0]).sorted().toArray();
        table.row(
            model,
            "" + size[0],
            "" + size[1],
            Text.format("%.2f", remainders[30]),
            Text.format("%.2f", remainders[56]),
            Text.format("%.2f", runs.get(0)[1]),
            percent(runs, run -> run[0] > run[1]));
      }
    }
    return table;
  }

  private static double[] remainderAndBound(String model, int shards, int rows, int seed) {
    boolean local = model.contains("spline");
    Simulation truth =
        new Simulation(
            local ? Simulation.Shape.NONPARAMETRIC : Simulation.Shape.LINEAR,
            Errors.SKEWED,
            model.startsWith("32") ? 31 : 3,
            seed);
    FitJob job =
        Estimator.prepare(
            Samples.draw(truth, shards * rows),
            Samples.spec(truth, truth.formula().replace("auto", "15")),
            Map.of(),
            Settings.of(TAUS).with(FitMethod.AVERAGE, shards, ErrorMethod.NONE),
            Progress.silent());
    return new double[] {
      Arrays.stream(Estimator.fit(job).diagnostics().remainders()).max().orElseThrow(),
      RemainderBound.of(job.sizing(), shards, 0.05)
    };
  }

  private static <T> String percent(List<T> runs, Predicate<T> happened) {
    return Text.format("%.0f%%", 100.0 * runs.stream().filter(happened).count() / runs.size());
  }
}
