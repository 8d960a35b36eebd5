package dev.qrp.exact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.estimators.FitJob;
import dev.qrp.matrix.Block;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Settings;
import dev.qrp.solver.Anchors;
import dev.qrp.solver.Brackets;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.NearZone;
import dev.qrp.solver.PathSolver;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Problem;
import dev.qrp.solver.Reweighting;
import dev.qrp.solver.Solution;
import dev.qrp.testing.Data;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The bracket pass against a look at every plane from every row. */
class BracketSweepTest {
  private static final double[] TAUS = Data.column(49, k -> (k + 1) / 50.0);

  private static Data data(int seed) {
    Random random = new Random(seed);
    int rows = 3000;
    double[] x =
        Data.column(rows, i -> seed % 2 == 0 ? random.nextInt(4) : random.nextExponential());
    DoubleSupplier noise =
        () ->
            seed % 3 == 0
                ? Math.tan(Math.PI * random.nextDouble())
                : seed % 3 == 1
                    ? Math.rint(20 * random.nextGaussian()) / 20
                    : random.nextExponential();
    return new Data()
        .with("x", x)
        .with("v", Data.column(rows, i -> random.nextGaussian()))
        .with("w", Data.column(rows, i -> seed % 5 == 0 ? random.nextExponential() : 1))
        .weightedBy("w")
        .with("y", Data.column(rows, i -> x[i] + (1 + x[i] / 4) * noise.getAsDouble()));
  }

  /** So few rows give planes that cross. The seeds vary ties, tails, weights and splines. */
  @Test
  void itGivesTheSumsOfThePlainLoop() {
    int bracketed = 0;
    for (int seed = 0; seed < 30; seed++) {
      FitJob job =
          data(seed)
              .job(
                  seed % 4 == 1 ? "y ~ bs(x, df = 4)" : seed % 4 == 2 ? "y ~ x" : "y ~ x + v",
                  Settings.of(TAUS));
      Geometry geometry = job.rows().geometry();
      Block rows = job.average(job.objective()).pilot().rows();
      List<Plane> planes =
          PathSolver.solve(Problem.of(rows, geometry), TAUS, false).stream()
              .map(Solution::plane)
              .toList();
      List<Candidate> candidates =
          IntStream.range(0, TAUS.length)
              .mapToObj(
                  k -> new Candidate(TAUS[k], planes.get(k), new NearZone(-0.002, 0.001), 1, 1e9))
              .toList();
      Brackets brackets =
          Brackets.of(planes, k -> 0.002, k -> 0, geometry, rows, 1_000_000).orElse(null);
      bracketed += brackets == null ? 0 : 1;
      LevelSums[] found =
          new Sweep(
                  List.of(
                      new SweepPart(
                          Reweighting.none(),
                          candidates,
                          brackets,
                          Anchors.of(planes, k -> 0.002, geometry))),
                  geometry,
                  1)
              .over(0, List.of(rows).iterator())[0]
              .levels;
      for (int k = 0; k < TAUS.length; k++) {
        Candidate candidate = candidates.get(k);
        double[] residuals = planes.get(k).residuals(rows, geometry);
        assertThat(found[k].below).containsExactly(Problem.sumBelow(rows, residuals), within(1e-8));
        assertThat(found[k].loss)
            .isCloseTo(
                IntStream.range(0, rows.rows())
                    .mapToDouble(
                        i ->
                            rows.weights()[i]
                                * residuals[i]
                                * (candidate.tau() - (residuals[i] < 0 ? 1 : 0)))
                    .sum(),
                withinPercentage(1e-8));
        assertThat((long) found[k].collected())
            .isEqualTo(
                IntStream.range(0, rows.rows())
                    .filter(i -> candidate.zone().contains(residuals[i], rows.reach()[i]))
                    .count());
      }
    }
    assertThat(bracketed).isGreaterThan(15);
  }

  /** Windows of very different sizes, as a skewed response has, and far beyond the next planes. */
  @Test
  void noRowInAWindowIsPassedOver() {
    int[] visited = new int[1];
    for (int seed = 0; seed < 12; seed++) {
      FitJob job = data(seed).job("y ~ x + v", Settings.of(TAUS));
      Geometry geometry = job.rows().geometry();
      Block rows = job.average(job.objective()).pilot().rows();
      List<Plane> planes =
          PathSolver.solve(Problem.of(rows, geometry), TAUS, false).stream()
              .map(Solution::plane)
              .toList();
      double[] windows =
          Data.column(
              TAUS.length,
              k ->
                  geometry.stepLength(
                          Arithmetic.combine(
                              1, planes.get(25).coefficients(), -1, planes.get(23).coefficients()))
                      * (k % 16 == 0 ? 2 : 0.05));
      List<double[]> residuals =
          planes.stream().map(plane -> plane.residuals(rows, geometry)).toList();
      Brackets.of(planes, k -> 0, k -> windows[k], geometry, rows, 1_000_000)
          .ifPresent(
              brackets ->
                  brackets.visit(
                      rows,
                      geometry,
                      (row, design, from, place, to, own) -> {
                        visited[0]++;
                        assertThat(
                                IntStream.range(0, TAUS.length)
                                    .allMatch(
                                        k ->
                                            k < from
                                                ? residuals.get(k)[row] > windows[k]
                                                : k < to || residuals.get(k)[row] < -windows[k]))
                            .isTrue();
                      }));
    }
    assertThat(visited[0]).isGreaterThan(5000);
  }

  /** Three levels are too few for brackets, so they are pooled by the plain loop. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void pooledErrorsDoNotDependOnTheOtherLevels(boolean skewed) {
    Random random = new Random(1);
    double[] x = Data.column(40_000, i -> random.nextDouble());
    Data data =
        new Data()
            .with("x", x)
            .with(
                "y",
                Data.column(
                    40_000,
                    i ->
                        (1 + x[i])
                            * (skewed ? Math.exp(random.nextGaussian()) : random.nextGaussian())));
    Fit many = data.fit("y ~ x", Settings.of(TAUS).with(FitMethod.EXACT, 2, ErrorMethod.WINDOW));
    Fit few =
        data.fit(
            "y ~ x",
            Settings.of(TAUS[0], TAUS[24], TAUS[48]).with(FitMethod.EXACT, 2, ErrorMethod.WINDOW));
    IntStream.range(0, 3)
        .forEach(
            k ->
                assertThat(Data.variance(many, 1, 24 * k))
                    .isCloseTo(Data.variance(few, 1, k), withinPercentage(1e-6)));
  }
}
