package dev.qrp.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.common.Progress;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.model.Calibration;
import dev.qrp.model.Covariance;
import dev.qrp.model.Fit;
import dev.qrp.model.Particulars;
import dev.qrp.model.PooledShape;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.testing.Data;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.FDistribution;
import org.apache.commons.math3.linear.MatrixUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Inference from a covariance that is a sum over a few paths, as refits give. The estimate and the
 * paths are drawn from one known Gaussian process, so any fault is in the inference alone.
 */
class FewPathsTest {
  private static final double[] TAUS = Data.column(9, k -> (k + 1) / 10.0);
  private static final int ROWS = 20_000;
  private static final Table POINT =
      LocalTable.of(new Data().with("x", 1).with("g", List.of("g1")).frame(), 1);

  /** Only a design for y ~ x + g, with the given number of columns for g. */
  private static Fit shape(int columns, double... taus) {
    SplittableRandom random = new SplittableRandom(1);
    return new Data()
        .with("x", Data.column(ROWS, i -> random.nextDouble()))
        .with("g", IntStream.range(0, ROWS).mapToObj(i -> "g" + i % (columns + 1)).toList())
        .with("y", Data.column(ROWS, i -> random.nextGaussian()))
        .fit("y ~ x + g", Settings.of(taus).with(FitMethod.EXACT, 1, ErrorMethod.NONE));
  }

  /** By level and column: correlated Brownian bridges, which a uniform response would give. */
  private static double[][] path(double[] taus, int width, SplittableRandom random) {
    double[][] path = new double[taus.length][width];
    double[] bridges = new double[width];
    for (int k = 0; k < taus.length; k++) {
      double before = k == 0 ? 0 : taus[k - 1];
      double carried = (1 - taus[k]) / (1 - before);
      for (int j = 0; j < width; j++) {
        bridges[j] =
            carried * bridges[j] + Math.sqrt((taus[k] - before) * carried) * random.nextGaussian();
        path[k][j] = (bridges[j] - (j == 0 ? 0 : 0.7 * bridges[0])) / Math.sqrt(ROWS);
      }
    }
    return path;
  }

  /** An estimate of Q = τ + x, in which g has no effect. */
  private static Fit estimate(Fit shape, int paths, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] taus = shape.taus();
    int width = shape.design().names().size();
    double[][] coefficients = path(taus, width, random);
    for (int k = 0; k < taus.length; k++) {
      coefficients[k][0] += taus[k];
      coefficients[k][1] += 1;
    }
    double[][][] factors = new double[taus.length][width][paths];
    for (int b = 0; b < paths; b++) {
      double[][] path = path(taus, width, random);
      for (int k = 0; k < taus.length; k++) {
        for (int j = 0; j < width; j++) {
          factors[k][j][b] = path[k][j] / Math.sqrt(paths);
        }
      }
    }
    double[][] loadings = new double[width][];
    Arrays.setAll(loadings, shape::loadingsOf);
    double[][] toWorking = MatrixUtils.inverse(MatrixUtils.createRealMatrix(loadings)).getData();
    Arrays.setAll(coefficients, k -> Arithmetic.times(toWorking, coefficients[k]));
    Arrays.setAll(factors, k -> Arithmetic.product(toWorking, factors[k]));
    return new Fit(
        shape.design(),
        shape.coordinates(),
        shape.grid(),
        coefficients,
        shape.leastSquares(),
        new Covariance(
            false,
            factors,
            Arithmetic.filled(taus.length, paths),
            new int[0],
            new double[taus.length][0]),
        shape.variables(),
        shape.diagnostics(),
        shape.penalties(),
        Calibration.NONE,
        Particulars.NONE,
        PooledShape.NONE);
  }

  /** Whether each 95% claim about one estimate is wrong. */
  private static Map<String, Boolean> mistakes(Bands bands) {
    Progress progress = Progress.silent();
    Map<String, Boolean> wrong = new TreeMap<>();
    Interval[] slope =
        bands.of(new double[][] {bands.fit().loadingsOf(1)}, Bands.Uniformity.TAU)[0];
    wrong.put("interval", slope[1].lower() > 1 || slope[1].upper() < 1);
    wrong.put("band", Stream.of(slope).anyMatch(at -> at.bandLower() > 1 || at.bandUpper() < 1));

    ProcessTests.Outcome joint =
        new ProcessTests(bands, ProcessTests.Null.ZERO).ofTerm("g", progress);
    ProcessTests.Outcome constant =
        new ProcessTests(bands, ProcessTests.Null.CONSTANT).ofTerm("x", progress);
    wrong.put("joint ks", joint.ksP() <= 0.05);
    wrong.put("joint cvm", joint.cvmP() <= 0.05);
    wrong.put("constant ks", constant.ksP() <= 0.05);
    wrong.put("constant cvm", constant.cvmP() <= 0.05);

    // These values of the response lie between the fitted quantiles.
    double[] ys = Data.column(7, s -> 1.17 + 0.11 * s);
    Interval[] cdf = DistributionFunctions.estimate(bands, POINT, Query.QUANTILE, ys, progress)[0];
    Interval[] gap =
        DistributionFunctions.estimate(
            bands, POINT, Query.QUANTILE.contrast("g", "g1", "g0"), ys, progress)[0];
    wrong.put("cdf interval", cdf[3].lower() > 0.5 || cdf[3].upper() < 0.5);
    wrong.put(
        "cdf band",
        IntStream.range(0, ys.length)
            .anyMatch(s -> cdf[s].bandLower() > ys[s] - 1 || cdf[s].bandUpper() < ys[s] - 1));
    wrong.put("cdf gap", Stream.of(gap).anyMatch(at -> at.bandLower() > 0 || at.bandUpper() < 0));
    Interval range =
        Functionals.estimate(
                bands,
                POINT,
                Query.QUANTILE,
                new Functionals.Wanted(Functionals.Name.INTERQUARTILE_RANGE, 0.95, null),
                progress)
            .get(0);
    wrong.put("functional", range.lower() > 0.5 || range.upper() < 0.5);
    return wrong;
  }

  /** With 1,000 replications, a rate of 0.05 has a standard error of 0.007. */
  @ParameterizedTest
  @ValueSource(ints = {30, 100})
  void eachClaimIsWrongOneTimeInTwenty(int paths) {
    Fit shape = shape(4, TAUS);
    Map<String, Double> rates = new TreeMap<>();
    for (int seed = 0; seed < 1000; seed++) {
      mistakes(new Bands(estimate(shape, paths, seed), new Confidence(0.95, 199, seed)))
          .forEach((claim, wrong) -> rates.merge(claim, wrong ? 0.001 : 0, Double::sum));
    }
    assertThat(rates)
        .hasSize(10)
        .allSatisfy((claim, rate) -> assertThat(rate).as(claim).isBetween(0.027, 0.073));
  }

  @Test
  void aJointTestAtOneLevelIsHotellings() {
    Fit fit = estimate(shape(6, 0.5), 24, 3);
    ProcessTests.Outcome outcome =
        new ProcessTests(fit, new Confidence(0.95, 50_000, 1), ProcessTests.Null.ZERO)
            .ofTerm("g", Progress.silent());
    // T² (ν − p + 1) / νp has the distribution F(p, ν − p + 1).
    assertThat(outcome.cvmP())
        .isCloseTo(
            1 - new FDistribution(6, 19).cumulativeProbability(outcome.cvm() * 19 / (24 * 6)),
            within(0.007));
  }

  @Test
  void aTermWithMoreColumnsThanPathsIsStillTested() {
    Fit shape = shape(30, TAUS);
    Progress progress = Progress.silent();
    long rejected =
        IntStream.range(0, 400)
            .mapToObj(
                seed ->
                    new ProcessTests(
                            estimate(shape, 25, seed),
                            new Confidence(0.95, 199, seed),
                            ProcessTests.Null.ZERO)
                        .ofTerm("g", progress))
            .filter(outcome -> outcome.ksP() <= 0.05)
            .count();
    assertThat(rejected).isBetween(8L, 34L);
    assertThat(progress.messages())
        .anyMatch(warning -> warning.contains("too few bootstrap replicates"));
  }

  @Test
  void aWideTermIsToldHowManyRefitsItsWaldTestNeeds() {
    SplittableRandom random = new SplittableRandom(1);
    Fit fit =
        new Data()
            .with("g", IntStream.range(0, 3000).mapToObj(i -> "g" + i % 31).toList())
            .with("y", Data.column(3000, i -> random.nextGaussian()))
            .fit(
                "y ~ g",
                Settings.of(0.5)
                    .with(FitMethod.EXACT, 1, ErrorMethod.BOOT)
                    .with(Options.REFITS, 100));
    Progress progress = Progress.silent();
    ProcessTests.Outcome outcome =
        new ProcessTests(fit, new Confidence(0.95, 199, 1), ProcessTests.Null.ZERO)
            .ofTerm("g", progress);
    assertThat(outcome.ks())
        .isCloseTo(
            IntStream.rangeClosed(1, 30)
                .mapToDouble(
                    j ->
                        Math.abs(Data.coefficients(fit, 0)[j])
                            / new Kernel(fit).error(fit.loadingsOf(j), 0))
                .max()
                .orElseThrow(),
            // Each t is scaled a little for its own degrees of freedom.
            withinPercentage(0.5));
    assertThat(progress.messages()).singleElement().asString().contains("--refits 120");
  }

  /** Refits have few degrees of freedom here, which must not all count against the inverse. */
  @Test
  void aFactorsTestFromRealRefitsHasItsSize() {
    Settings boot =
        Settings.of(0.5).with(FitMethod.EXACT, 1, ErrorMethod.BOOT).with(Options.REFITS, 100);
    double[] pValues = new double[200];
    for (int seed = 0; seed < pValues.length; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      Fit fit =
          new Data()
              .with("g", IntStream.range(0, 900).mapToObj(i -> "g" + i % 9).toList())
              .with("y", Data.column(900, i -> random.nextGaussian()))
              .fit("y ~ g", boot);
      pValues[seed] =
          new ProcessTests(fit, new Confidence(0.95, 199, seed), ProcessTests.Null.ZERO)
              .ofTerm("g", Progress.silent())
              .ksP();
    }
    assertThat(Arrays.stream(pValues).filter(p -> p <= 0.05).count()).isBetween(3L, 19L);
    assertThat(Arrays.stream(pValues).filter(p -> p <= 0.25).count()).isBetween(28L, 70L);
  }

  @Test
  void anAnswerDoesNotDependOnEarlierQuestions() {
    Fit fit = estimate(shape(4, TAUS), 100, 1);
    Confidence confidence = new Confidence(0.95, 1200, 1);
    double[][] slope = {fit.loadingsOf(1)};
    Bands used = new Bands(fit, confidence);
    assertThat(mistakes(used)).isEqualTo(mistakes(used));
    assertThat(used.of(slope, Bands.Uniformity.TAU)[0][0].bandUpper())
        .isCloseTo(
            new Bands(fit, confidence).of(slope, Bands.Uniformity.TAU)[0][0].bandUpper(),
            within(1e-12));
  }
}
