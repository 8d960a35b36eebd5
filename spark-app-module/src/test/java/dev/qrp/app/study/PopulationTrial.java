package dev.qrp.app.study;

import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.data.Frame;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.estimators.Estimator;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Curves;
import dev.qrp.inference.DistributionFunctions;
import dev.qrp.inference.Interval;
import dev.qrp.inference.ProcessTests;
import dev.qrp.inference.Query;
import dev.qrp.model.Calibration;
import dev.qrp.model.Fit;
import dev.qrp.model.Particulars;
import dev.qrp.model.PooledShape;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.terms.Design;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;

/** Fits samples of one population, and compares their intervals and tests with its truth. */
final class PopulationTrial {
  static final double[] TAUS = IntStream.rangeClosed(1, 9).mapToDouble(k -> k / 10.0).toArray();
  static final List<String> TARGETS = List.of("curve", "contrast", "derivative", "cdf");
  private static final int POINTS = 10;

  /** One row of intervals against the truth. Levels without an interval are left out. */
  record Score(double pointwise, boolean band, double[] errors, double[] widths) {
    static Score of(Interval[] intervals, double[] truth) {
      int[] given =
          IntStream.range(0, truth.length)
              .filter(k -> !Double.isNaN(intervals[k].lower() + truth[k]))
              .toArray();
      return new Score(
          Arrays.stream(given)
              .mapToDouble(
                  k -> intervals[k].lower() <= truth[k] && truth[k] <= intervals[k].upper() ? 1 : 0)
              .average()
              .orElse(Double.NaN),
          Arrays.stream(given)
              .allMatch(
                  k ->
                      intervals[k].bandLower() <= truth[k] && truth[k] <= intervals[k].bandUpper()),
          IntStream.range(0, truth.length)
              .mapToDouble(k -> intervals[k].estimate() - truth[k])
              .toArray(),
          Arrays.stream(intervals)
              .mapToDouble(interval -> interval.upper() - interval.lower())
              .toArray());
    }
  }

  /**
   * One sample.
   *
   * @param rejections the share of terms for which each test rejects a true null
   */
  record Result(
      String errors,
      Map<String, Score> terms,
      Set<String> warned,
      Map<String, List<Score>> targets,
      Map<String, Double> rejections) {}

  private final PopulationCase subject;
  private final Population population;
  private final Fit truth;
  private final Frame points;
  private final double[] ys;
  private final Map<String, Interval[][]> trueTargets;

  PopulationTrial(PopulationCase subject) {
    this.subject = subject;
    population = subject.population().get();
    truth = population.truth(TAUS);
    points =
        population
            .rows()
            .select(new SplittableRandom(0).ints(POINTS, 0, population.rows().rows()).toArray());
    Bands bands = new Bands(truth, new Confidence(0.95, 100, 0));
    Interval[] quantiles =
        Curves.estimate(
            bands, first(), Query.QUANTILE, Bands.Uniformity.TAU, false, Progress.silent())[0];
    ys =
        IntStream.rangeClosed(1, 6)
            .mapToDouble(k -> (quantiles[k].estimate() + quantiles[k + 1].estimate()) / 2)
            .toArray();
    trueTargets = targets(bands);
  }

  Population population() {
    return population;
  }

  Design design() {
    return truth.design();
  }

  List<String> terms() {
    return truth.design().names();
  }

  double[] truth(String term) {
    return Arithmetic.times(truth.coefficients(), truth.loadingsOf(terms().indexOf(term)));
  }

  private Table first() {
    return LocalTable.of(points.select(new int[] {0}), 1);
  }

  private Map<String, Interval[][]> targets(Bands bands) {
    Progress quiet = Progress.silent();
    String[] contrast = subject.contrast();
    return Map.of(
        "curve",
            Curves.estimate(
                bands,
                LocalTable.of(points, 1),
                Query.QUANTILE,
                Bands.Uniformity.BOTH,
                false,
                quiet),
        "contrast",
            Curves.estimate(
                bands,
                first(),
                Query.QUANTILE.contrast(contrast[0], contrast[1], contrast[2]),
                Bands.Uniformity.BOTH,
                false,
                quiet),
        "derivative",
            Curves.estimate(
                bands,
                LocalTable.of(points, 1),
                Query.QUANTILE.derivative(subject.slope(), 1),
                Bands.Uniformity.BOTH,
                false,
                quiet),
        "cdf", DistributionFunctions.estimate(bands, first(), Query.QUANTILE, ys, quiet));
  }

  Fit fit(int rows, ErrorMethod errors, int seed) {
    return Estimator.fit(
        LocalTable.of(population.sample(rows, seed), 1),
        population.spec(),
        Settings.of(TAUS)
            .with(FitMethod.EXACT, 0, errors)
            .with(Options.SEED, (long) seed)
            .with(Options.REFITS, errors == ErrorMethod.AUTO ? 100 : 0));
  }

  Result judge(Fit fit, int seed) {
    Confidence confidence = new Confidence(0.95, 1000, seed);
    Bands bands = new Bands(fit, confidence);
    Interval[][] coefficients = bands.ofCoefficients();
    List<String> names = fit.design().names();
    Map<String, Score> terms = new LinkedHashMap<>();
    IntStream.range(0, names.size())
        .filter(j -> !fit.isDropped(j))
        .forEach(j -> terms.put(names.get(j), Score.of(coefficients[j], truth(names.get(j)))));
    Set<String> warned =
        terms.keySet().stream().filter(term -> warns(fit, term)).collect(Collectors.toSet());
    // A sample that lacks a category has other columns than the truth.
    boolean whole = List.copyOf(terms.keySet()).equals(terms());
    Map<String, List<Score>> targets = new HashMap<>();
    (whole ? targets(bands) : Map.<String, Interval[][]>of())
        .forEach(
            (name, intervals) ->
                targets.put(
                    name,
                    IntStream.range(0, intervals.length)
                        .mapToObj(
                            p ->
                                Score.of(
                                    intervals[p],
                                    Arrays.stream(trueTargets.get(name)[p])
                                        .mapToDouble(Interval::estimate)
                                        .toArray()))
                        .toList()));
    int[] tested =
        IntStream.range(0, names.size()).filter(j -> !warned.contains(names.get(j))).toArray();
    return new Result(
        Names.word(fit.diagnostics().errors()),
        terms,
        warned,
        targets,
        whole && tested.length > 0
            ? rejections(new Bands(lessTruth(fit), confidence), tested)
            : Map.of());
  }

  private static boolean warns(Fit fit, String term) {
    int column = fit.design().names().indexOf(term);
    List<String> labels =
        Stream.concat(
                Stream.of(term),
                fit.design().spans().stream()
                    .filter(span -> span.smooth() && span.from() <= column && column < span.to())
                    .map(Design.Span::label))
            .toList();
    return fit.diagnostics().warnings().stream()
        .anyMatch(
            warning ->
                warning.kind().doubtsCoverage()
                    && (warning.terms().isEmpty()
                        || !Collections.disjoint(labels, warning.terms())));
  }

  /** The fit to the responses less their true quantiles, for which every null hypothesis holds. */
  private Fit lessTruth(Fit fit) {
    DecompositionSolver toWorking =
        new LUDecomposition(
                MatrixUtils.createRealMatrix(
                    IntStream.range(0, terms().size())
                        .mapToObj(fit::loadingsOf)
                        .toArray(double[][]::new)),
                0)
            .getSolver();
    double[][] byLevel =
        Arithmetic.transpose(terms().stream().map(this::truth).toArray(double[][]::new));
    double[][] errors = new double[TAUS.length][];
    Arrays.setAll(
        errors,
        k ->
            Arithmetic.combine(
                1,
                fit.coefficients()[k],
                -1,
                toWorking.solve(new ArrayRealVector(byLevel[k])).toArray()));
    return new Fit(
        fit.design(),
        fit.coordinates(),
        fit.grid(),
        errors,
        fit.leastSquares(),
        fit.covariance(),
        fit.variables(),
        fit.diagnostics(),
        fit.penalties(),
        Calibration.NONE,
        Particulars.NONE,
        PooledShape.NONE);
  }

  private static Map<String, Double> rejections(Bands bands, int[] columns) {
    Map<String, Double> rates = new HashMap<>();
    for (ProcessTests.Null hypothesis :
        List.of(ProcessTests.Null.ZERO, ProcessTests.Null.CONSTANT)) {
      List<ProcessTests.Outcome> outcomes =
          new ProcessTests(bands, hypothesis).ofCoefficients(columns);
      rates.put(
          Names.word(hypothesis) + " ks",
          outcomes.stream().filter(outcome -> outcome.ksP() <= 0.05).count()
              / (double) columns.length);
      rates.put(
          Names.word(hypothesis) + " cvm",
          outcomes.stream().filter(outcome -> outcome.cvmP() <= 0.05).count()
              / (double) columns.length);
    }
    return rates;
  }
}
