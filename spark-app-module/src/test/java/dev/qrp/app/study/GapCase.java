package dev.qrp.app.study;

import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.numeric.Hashing;
import dev.qrp.numeric.Normal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.distribution.TDistribution;

/**
 * Two groups in which y = intercept + slope · x + scale · noise, with quantiles that have a closed
 * form or are those of a mixture of four. The group a has more x, a steeper slope and more noise.
 */
enum GapCase {
  NORMAL("Normal x and noise"),
  SKEWED("Four values of x; exponential noise that grows with x"),
  HEAVY("Four values of x; t noise with 3 degrees of freedom"),
  WEIGHTED("Normal; high x is sampled three times as often, and weighted back"),
  CLUSTERED("Normal; clusters of 10 span both groups, and share half of x and of the noise");

  static final List<String> GROUPS = List.of("a", "b");

  private static final double[] INTERCEPTS = {0.3, 0};
  private static final double[] SLOPES = {1, 0.6};
  private static final double[] SCALES = {1, 0.7};
  private static final double[] MEANS = {0.5, 0};
  private static final double[][] SHARES = {{0.1, 0.2, 0.3, 0.4}, {0.4, 0.3, 0.2, 0.1}};
  private static final TDistribution STUDENT = new TDistribution(null, 3);

  final String label;

  GapCase(String label) {
    this.label = label;
  }

  private boolean isNormal() {
    return this != SKEWED && this != HEAVY;
  }

  /** Q(model, population), with groups numbered from 0. */
  double quantile(int model, int population, double tau) {
    if (isNormal()) {
      return INTERCEPTS[model]
          + SLOPES[model] * MEANS[population]
          + Math.hypot(SLOPES[model], SCALES[model]) * Normal.quantile(tau);
    }
    return new BrentSolver(1e-12)
        .solve(
            1000,
            y ->
                IntStream.range(0, 4)
                        .mapToDouble(
                            x ->
                                SHARES[population][x]
                                    * cdf(
                                        (y - INTERCEPTS[model] - SLOPES[model] * x)
                                            / scale(model, x)))
                        .sum()
                    - tau,
            -100,
            100);
  }

  private double scale(int group, double x) {
    return SCALES[group] * (this == SKEWED ? 1 + x / 3 : 1);
  }

  private double cdf(double noise) {
    return this == SKEWED ? -Math.expm1(-Math.max(0, noise)) : STUDENT.cumulativeProbability(noise);
  }

  ModelSpec spec(String formula) {
    return new ModelSpec(
        Formula.parse(formula, List.of()),
        Map.of("y", Kind.NUMBER, "x", Kind.NUMBER, "g", Kind.TEXT),
        this == WEIGHTED ? "w" : "",
        this == CLUSTERED ? "cluster" : "");
  }

  /** With one group, all rows are in the first. */
  Frame draw(int rows, int groups, long seed) {
    SplittableRandom random = new SplittableRandom(Hashing.mix(seed, label.length()));
    double[][] columns = new double[5][rows];
    double[] shared = new double[2];
    for (int i = 0; i < rows; i++) {
      if (i % 10 == 0) {
        Arrays.setAll(shared, j -> random.nextGaussian());
      }
      int group = random.nextInt(groups);
      double x =
          isNormal()
              ? MEANS[group] + normal(random, shared[0])
              : category(random.nextDouble(), SHARES[group]);
      while (this == WEIGHTED && x < 0 && random.nextInt(3) > 0) {
        x = MEANS[group] + random.nextGaussian();
      }
      double noise =
          isNormal()
              ? normal(random, shared[1])
              : this == SKEWED
                  ? random.nextExponential()
                  : STUDENT.inverseCumulativeProbability(random.nextDouble());
      columns[0][i] = INTERCEPTS[group] + SLOPES[group] * x + scale(group, x) * noise;
      columns[1][i] = x;
      columns[2][i] = group;
      columns[3][i] = x < 0 ? 3 : 1;
      columns[4][i] = Math.floorDiv(i, 10);
    }
    return Samples.frame(
        rows,
        Map.of(
            "y",
            Cells.numbers(columns[0]),
            "x",
            Cells.numbers(columns[1]),
            "g",
            Cells.coded(columns[2], GROUPS.toArray(String[]::new)),
            "w",
            Cells.numbers(columns[3]),
            "cluster",
            Cells.numbers(columns[4])));
  }

  private double normal(SplittableRandom random, double shared) {
    return this == CLUSTERED
        ? (shared + random.nextGaussian()) / Math.sqrt(2)
        : random.nextGaussian();
  }

  private static int category(double uniform, double[] shares) {
    int category = 0;
    for (double sum = shares[0]; sum < uniform && category < shares.length - 1; ) {
      sum += shares[++category];
    }
    return category;
  }
}
