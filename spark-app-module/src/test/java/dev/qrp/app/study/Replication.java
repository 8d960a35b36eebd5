package dev.qrp.app.study;

import dev.qrp.app.simulate.Simulation;
import dev.qrp.common.Progress;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.estimators.Estimator;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Curves;
import dev.qrp.inference.DistributionFunctions;
import dev.qrp.inference.Functionals;
import dev.qrp.inference.Interval;
import dev.qrp.inference.ProcessTests;
import dev.qrp.inference.Query;
import dev.qrp.model.Fit;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One sample of a coverage study: whether each interval covered, and whether each test rejected.
 */
final class Replication {
  private static final double[] TAUS =
      IntStream.rangeClosed(1, 19).mapToDouble(k -> k / 20.0).toArray();
  private static final int POINTS = 19;

  private final Simulation truth;
  private final Fit fit;
  private final Bands bands;
  private final double[][] points;
  private final Map<String, Double> outcomes = new HashMap<>();
  private final Progress progress = Progress.silent();

  private Replication(CoverageStudy.Cell cell, int seed, double coverage) {
    truth = new Simulation(cell.shape(), cell.errors(), cell.predictors(), seed);
    fit =
        Estimator.fit(
            Samples.draw(truth, cell.rows()),
            Samples.spec(truth, truth.formula().replace("auto", cell.df())),
            Settings.of(TAUS)
                .with(FitMethod.EXACT, 0, cell.se())
                .with(Options.REFITS, cell.se() == ErrorMethod.AUTO ? 100 : 0));
    bands = new Bands(fit, new Confidence(coverage, 2000, seed));
    Simulation fixed = new Simulation(cell.shape(), cell.errors(), cell.predictors(), -1);
    points = IntStream.range(0, POINTS).mapToObj(fixed::row).toArray(double[][]::new);
    for (int p = 0; p < POINTS; p++) {
      points[p][points[p].length - 1] = (p + 1.0) / (POINTS + 1);
    }
  }

  static Map<String, Double> run(CoverageStudy.Cell cell, int seed, double coverage) {
    Replication replication = new Replication(cell, seed, coverage);
    replication.curves();
    replication.distribution();
    if (cell.shape() == Simulation.Shape.NONPARAMETRIC) {
      replication.contrastTests();
    } else {
      replication.coefficients();
    }
    return replication.outcomes;
  }

  private Table at(double[]... rows) {
    return LocalTable.of(Samples.frame(truth, rows), 1);
  }

  private double slope(double[] point, int column, double tau) {
    double[] moved = point.clone();
    moved[column] += 1e-6;
    return (truth.quantile(moved, tau) - truth.quantile(point, tau)) / 1e-6;
  }

  /**
   * x1 to x4 are the model's columns 1 to 4. x4 has no effect, x3 a constant one and x2 the effect
   * τ.
   */
  private void coefficients() {
    Interval[][] intervals =
        bands.of(
            IntStream.rangeClosed(1, 4).mapToObj(fit::loadingsOf).toArray(double[][]::new),
            Bands.Uniformity.TAU);
    score("coefficient", intervals, false, (j, k) -> slope(points[0], j + 1, TAUS[k]));
    List<ProcessTests.Outcome> zero =
        tests(ProcessTests.Null.ZERO).ofCoefficients(new int[] {4, 2});
    List<ProcessTests.Outcome> constant =
        tests(ProcessTests.Null.CONSTANT).ofCoefficients(new int[] {3, 2});
    List<ProcessTests.Outcome> sign =
        tests(ProcessTests.Null.NONPOSITIVE).ofCoefficients(new int[] {4, 2});
    for (int alternative = 0; alternative < 2; alternative++) {
      String kind = alternative == 0 ? "" : " power";
      reject("zero" + kind, zero.get(alternative));
      reject("constant" + kind, constant.get(alternative));
      reject("dominance" + kind, sign.get(alternative));
    }
  }

  /** The design's scale is symmetric about 1/2, and its centre is 0 at every quarter. */
  private void contrastTests() {
    reject("zero", contrast(ProcessTests.Null.ZERO, "0.25", "0.75"));
    reject("constant", contrast(ProcessTests.Null.CONSTANT, "0.125", "0.875"));
    reject("dominance", contrast(ProcessTests.Null.NONPOSITIVE, "0.25", "0.75"));
    reject("zero power", contrast(ProcessTests.Null.ZERO, "0.22", "0.75"));
    reject("constant power", contrast(ProcessTests.Null.CONSTANT, "0.5", "0.1"));
    reject("dominance power", contrast(ProcessTests.Null.NONPOSITIVE, "0.22", "0.75"));
  }

  private ProcessTests.Outcome contrast(ProcessTests.Null hypothesis, String first, String second) {
    return tests(hypothesis)
        .ofTarget(at(points[0]), Query.QUANTILE.contrast("w", first, second), progress);
  }

  private void curves() {
    score(
        "curve",
        Curves.estimate(bands, at(points), Query.QUANTILE, Bands.Uniformity.BOTH, false, progress),
        true,
        (p, k) -> truth.quantile(points[p], TAUS[k]));
    int column = truth.columns().contains("w") ? truth.columns().indexOf("w") : 1;
    double[][] where = truth.columns().contains("w") ? points : new double[][] {points[0]};
    score(
        "derivative",
        Curves.estimate(
            bands,
            at(where),
            Query.QUANTILE.derivative(truth.columns().get(column), 1),
            Bands.Uniformity.BOTH,
            false,
            progress),
        true,
        (p, k) -> slope(points[p], column, TAUS[k]));
  }

  private void distribution() {
    double[] point = points[POINTS / 3];
    double[] levels = IntStream.range(0, 20).mapToDouble(i -> 0.12 + 0.04 * i).toArray();
    score(
        "cdf",
        DistributionFunctions.estimate(
            bands,
            at(point),
            Query.QUANTILE,
            Arrays.stream(levels).map(tau -> truth.quantile(point, tau)).toArray(),
            progress),
        true,
        (p, i) -> levels[i]);
    double[] expected = {
      IntStream.range(0, 900)
          .mapToDouble(i -> truth.quantile(point, 0.0505 + i / 1000.0))
          .average()
          .orElseThrow(),
      truth.quantile(point, 0.75) - truth.quantile(point, 0.25)
    };
    score(
        "functional",
        Stream.of(Functionals.Name.TRIMMED_MEAN, Functionals.Name.INTERQUARTILE_RANGE)
            .map(
                name ->
                    Functionals.estimate(
                            bands,
                            at(point),
                            Query.QUANTILE,
                            new Functionals.Wanted(name, 0.95, null),
                            progress)
                        .toArray(Interval[]::new))
            .toArray(Interval[][]::new),
        true,
        (f, p) -> expected[f]);
  }

  private ProcessTests tests(ProcessTests.Null hypothesis) {
    return new ProcessTests(fit, bands.confidence(), hypothesis);
  }

  private void reject(String name, ProcessTests.Outcome outcome) {
    outcomes.put(name + " ks", outcome.ksP() <= 0.05 ? 1.0 : 0.0);
    outcomes.put(name + " cvm", outcome.cvmP() <= 0.05 ? 1.0 : 0.0);
  }

  /** An empty interval counts as a miss. */
  private void score(
      String name,
      Interval[][] intervals,
      boolean oneBand,
      ToDoubleBiFunction<Integer, Integer> expected) {
    int rowsInBand = 0;
    int columns = intervals[0].length;
    for (int row = 0; row < intervals.length; row++) {
      boolean inBand = true;
      for (int k = 0; k < columns; k++) {
        Interval interval = intervals[row][k];
        double value = expected.applyAsDouble(row, k);
        double covered =
            interval.lower() <= value && value <= interval.upper() ? 1.0 / intervals.length : 0;
        outcomes.merge(name, covered / columns, Double::sum);
        outcomes.merge(name + " at " + k, covered, Double::sum);
        inBand &= interval.bandLower() <= value && value <= interval.bandUpper();
      }
      rowsInBand += inBand ? 1 : 0;
    }
    outcomes.put(
        name + " band",
        oneBand
            ? (rowsInBand == intervals.length ? 1 : 0)
            : (double) rowsInBand / intervals.length);
  }
}
