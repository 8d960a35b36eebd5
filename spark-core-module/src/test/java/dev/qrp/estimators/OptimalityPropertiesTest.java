package dev.qrp.estimators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Options;
import dev.qrp.shards.Budget;
import dev.qrp.testing.Data;
import dev.qrp.testing.Oracle;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

/** The solver and the sharded estimator against brute force and an independent optimality check. */
class OptimalityPropertiesTest {
  /** A seeded problem that mixes ties, duplicates, a point mass and weights. */
  private record Case(double[][] rows, double[] response, double[] weights, double[] taus) {
    static Case of(Random random, int size, int width) {
      int grid = random.nextInt(3) * 2;
      double zeros = random.nextInt(3) * 0.3;
      boolean whole = random.nextBoolean();
      boolean weighted = random.nextBoolean();
      double[][] rows = new double[size][width];
      double[] response = new double[size];
      for (int i = 0; i < size; i++) {
        for (int j = 0; j < width; j++) {
          // The first rows make sure of full rank.
          rows[i][j] =
              j == 0
                  ? 1
                  : i < width
                      ? (i == j ? 1 : 0)
                      : grid == 0 ? random.nextGaussian() : random.nextInt(grid);
        }
        double value = rows[i][width - 1] + random.nextGaussian();
        response[i] = random.nextDouble() < zeros ? 0 : whole ? Math.rint(value) : value;
      }
      double[] taus =
          DoubleStream.generate(() -> (1 + random.nextInt(19)) / 20.0)
              .limit(1 + random.nextInt(random.nextBoolean() ? 7 : 25))
              .sorted()
              .distinct()
              .toArray();
      return new Case(
          rows, response, Data.column(size, i -> weighted ? 1 + random.nextInt(5) : 1), taus);
    }

    Data data(double scale, double shift) {
      Data data =
          new Data()
              .with("y", Data.column(response.length, i -> scale * response[i] + shift))
              .with("w", weights)
              .weightedBy("w");
      for (int j = 1; j < rows[0].length; j++) {
        data.with("x" + j, Arithmetic.transpose(rows)[j]);
      }
      return data;
    }

    String formula() {
      return "y ~ 1"
          + IntStream.range(1, rows[0].length)
              .mapToObj(j -> " + x" + j)
              .collect(Collectors.joining());
    }
  }

  @Property(tries = 400, seed = "1")
  void smallProblemsEqualBruteForce(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 3) int width,
      @ForAll @IntRange(min = 1, max = 6) int shards) {
    Random random = new Random(seed);
    Case problem = Case.of(random, width + random.nextInt(20), width);
    Data data = problem.data(1, 0);
    Fit fit =
        data.fit(problem.formula(), Data.exact(shards, problem.taus).with(Options.REFITS, 100));
    assertThat(fit.diagnostics().optimal()).containsOnly(true);
    for (int k = 0; k < problem.taus.length; k++) {
      double least =
          Oracle.bruteForce(problem.rows, problem.response, problem.weights, problem.taus[k]);
      assertThat(fit.diagnostics().losses()[k]).isCloseTo(least, within(1e-9));
      assertThat(
              Oracle.loss(problem.response, data.fitted(fit, k), problem.weights, problem.taus[k]))
          .isCloseTo(least, within(1e-9));
    }
  }

  /** Rounding in a shifted predictor leaves a mass of tied responses 10⁻¹³ off the plane. */
  @Example
  void aMassJustOffThePlaneStillSettles() {
    mixedKindsMeetTheOptimalityCondition(29705, 2, 1);
  }

  @Property(tries = 250, seed = "2")
  void mixedKindsMeetTheOptimalityCondition(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 6) int width,
      @ForAll @IntRange(min = 1, max = 30) int shards) {
    Random random = new Random(seed);
    Case problem = Case.of(random, 200 + random.nextInt(5000), width);
    double scale = Math.pow(10, random.nextInt(25) - 12);
    double unit = Math.pow(10, random.nextInt(25) - 12);
    double origin = random.nextInt(2) * 1000;
    Data data =
        problem
            .data(scale, 0)
            .with("x1", Data.column(problem.rows.length, i -> unit * (problem.rows[i][1] + origin)))
            .with("copy", Data.column(problem.rows.length, i -> 3 * problem.rows[i][1] - 1));
    Fit fit =
        Estimator.fit(
            data.job(
                    problem.formula() + " + copy",
                    Data.exact(shards, problem.taus).with(Options.REFITS, 100))
                .withBudget(new Budget(100 + random.nextInt(3000), 40.0 * width, 100.0 * width)));
    assertThat(fit.diagnostics().optimal())
        .as("%s", fit.diagnostics().messages())
        .containsOnly(true);
    assertThat(fit.isDropped(width)).isTrue();
    for (int k = 0; k < problem.taus.length; k++) {
      assertThat(
              Oracle.subgradientGap(
                  problem.rows,
                  problem.response,
                  Arithmetic.scaled(1 / scale, data.fitted(fit, k)),
                  problem.weights,
                  problem.taus[k]))
          .isLessThan(1e-2);
    }
  }

  @Property(tries = 60, seed = "3")
  void fitsAreEquivariant(@ForAll long seed, @ForAll @IntRange(min = 1, max = 9) int shards) {
    Random random = new Random(seed);
    double[] x = Data.column(401, i -> random.nextGaussian());
    double[] y = Data.column(401, i -> x[i] + random.nextGaussian());
    double tau = 0.05 + 0.9 * random.nextDouble();
    Data data = new Data().with("x", x).with("y", y);
    double[] plain =
        Data.coefficients(data.fit("y ~ x", Data.exact(shards, tau).with(Options.REFITS, 100)), 0);
    assertThat(
            Data.coefficients(
                data.fit(
                    "I(7 * y + 3 ) ~ I(x / 2)", Data.exact(shards, tau).with(Options.REFITS, 100)),
                0))
        .containsExactly(new double[] {7 * plain[0] + 3, 14 * plain[1]}, within(1e-9));
    assertThat(
            Data.coefficients(
                data.fit("I(y - 2 * x) ~ x", Data.exact(shards, tau).with(Options.REFITS, 100)), 0))
        .containsExactly(new double[] {plain[0], plain[1] - 2}, within(1e-9));
    assertThat(
            Data.coefficients(
                data.fit("I(-y) ~ x", Data.exact(shards, 1 - tau).with(Options.REFITS, 100)), 0))
        .containsExactly(Arithmetic.scaled(-1, plain), within(1e-9));
  }

  @Test
  void theOptimalityCheckRejectsAWrongPlane() {
    Case problem = Case.of(new Random(5), 500, 3);
    assertThat(
            Oracle.subgradientGap(
                problem.rows, problem.response, Arithmetic.filled(500, 0.4), problem.weights, 0.2))
        .isGreaterThan(1);
  }
}
