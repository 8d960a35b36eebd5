package dev.qrp.covariance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.covariance.bootstrap.NearRefits;
import dev.qrp.data.Frame;
import dev.qrp.data.LocalTable;
import dev.qrp.estimators.Estimator;
import dev.qrp.estimators.FitJob;
import dev.qrp.matrix.Block;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Normal;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.LevelSolver;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Problem;
import dev.qrp.solver.Reweighting;
import dev.qrp.testing.Data;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The window and the bootstrap, against closed forms and against refits of all rows. */
class RobustErrorsTest {
  private static Settings settings(ErrorMethod errors, int refits, double... taus) {
    return Settings.of(taus).with(FitMethod.EXACT, 0, errors).with(Options.REFITS, refits);
  }

  /** y = x² + e, fitted by a line. x is ±1 or ±2, so every true line is flat. */
  private static Data wrongModel(int rows) {
    Random random = new Random(1);
    double[] x = Data.column(rows, i -> (1 + random.nextInt(2)) * (random.nextBoolean() ? 1 : -1));
    return new Data()
        .with("x", x)
        .with("y", Data.column(rows, i -> x[i] * x[i] + 2 * random.nextGaussian()));
  }

  /**
   * The slope's variance is E[ψ²x²] / (N·E[f x²]²), where the share below the plane varies with x.
   */
  @ParameterizedTest
  @CsvSource({"WINDOW, 0, 12", "BOOT, 800, 25"})
  void aWrongModelGetsTheSandwichOfItsOwnScores(ErrorMethod errors, int refits, double percent) {
    int rows = 200_000;
    double tau = 0.2;
    double plane =
        new BrentSolver()
            .solve(100, q -> (Normal.cdf((q - 1) / 2) + Normal.cdf((q - 4) / 2)) / 2 - tau, -9, 9);
    double bread = 0;
    double meat = 0;
    for (double square : new double[] {1, 4}) {
      double below = Normal.cdf((plane - square) / 2);
      bread += square * Normal.density((plane - square) / 2) / 4;
      meat += square * (below * (1 - tau) * (1 - tau) + (1 - below) * tau * tau) / 2;
    }
    assertThat(meat)
        .as("far from the meat of a right model")
        .isLessThan(0.7 * tau * (1 - tau) * 2.5);
    assertThat(Data.variance(wrongModel(rows).fit("y ~ x", settings(errors, refits, tau)), 1, 0))
        .isCloseTo(meat / bread / bread / rows, withinPercentage(percent));
  }

  @Test
  void refitsOfNearRowsEqualRefitsOfAllRows() {
    FitJob job = wrongModel(6000).job("y ~ x", Settings.of(0.3));
    Geometry geometry = job.rows().geometry();
    Block rows = job.average(job.objective()).pilot().rows();
    Plane plane = LevelSolver.solve(Problem.of(rows, geometry), 0.3).plane();
    Bundles bundles = new Bundles(List.of(new Layer.Units(0, new double[0], 50, 9)), false);
    int[] members = bundles.in(rows)[0];
    NearRefits near =
        new NearRefits(rows, Objective.of(0.3), plane, bundles, geometry, rows.rows());
    Random random = new Random(2);
    for (int refit = 0; refit < 60; refit++) {
      // Later refits move further than the first ones taught, and must notice.
      double power = refit < 30 ? 0.3 : 2;
      double[] multipliers = Data.column(50, bundle -> Math.pow(random.nextExponential(), power));
      Problem cold =
          Objective.of(0.3)
              .withWeights(Reweighting.by((block, row) -> multipliers[members[row]]))
              .problem(rows, geometry, 1);
      double[] step = near.step(multipliers, cold.gradient(0.3, plane)).orElseThrow();
      assertThat(Arithmetic.combine(1, plane.coefficients(), 1, step))
          .containsExactly(LevelSolver.solve(cold, 0.3).plane().coefficients(), within(1e-10));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"WINDOW", "BOOT"})
  void copiesWithinClustersAddNoInformation(ErrorMethod errors) {
    Random random = new Random(3);
    double[] y = Data.column(4000, i -> random.nextGaussian());
    Data copies =
        new Data()
            .with("y", Data.column(40_000, i -> y[i % 4000]))
            .with("id", Data.column(40_000, i -> i % 4000))
            .clusteredBy("id");
    assertThat(
            Data.variance(
                copies.fit("y ~ 1", settings(errors, errors == ErrorMethod.BOOT ? 500 : 0, 0.5)),
                0,
                0))
        .isCloseTo(Math.PI / 2 / 4000, withinPercentage(35));
  }

  @ParameterizedTest
  @EnumSource(names = {"WINDOW", "BOOT"})
  void errorsDependOnTheSeedButNotOnPartitionsOrOrder(ErrorMethod errors) {
    Data data = wrongModel(30_000);
    Settings settings = settings(errors, 0, 0.3, 0.6);
    Frame reversed = data.frame().select(IntStream.range(0, 30_000).map(i -> 29_999 - i).toArray());
    double[] path =
        path(Estimator.fit(LocalTable.of(data.frame(), 1), data.spec("y ~ x"), settings));
    assertThat(
            path(
                Estimator.fit(
                    LocalTable.of(reversed, 4),
                    data.spec("y ~ x"),
                    settings.with(FitMethod.EXACT, 4, errors))))
        .containsExactly(path, within(1e-9));
    assertThat(path(data.fit("y ~ x", settings.with(Options.SEED, 2L)))[0])
        .isNotCloseTo(path[0], within(1e-6));
  }

  private static double[] path(Fit fit) {
    return Arithmetic.weightedSum(fit.loadingsOf(1), fit.covariance().factors()[1]);
  }

  @Test
  void rowsOfWeightZeroChangeNoError() {
    Frame rows = wrongModel(3000).frame();
    Data padded =
        new Data()
            .with("x", Data.column(9000, i -> i < 3000 ? rows.numbers("x")[i] : 50))
            .with("y", Data.column(9000, i -> i < 3000 ? rows.numbers("y")[i] : i))
            .with("w", Data.column(9000, i -> i < 3000 ? 1 : 0))
            .weightedBy("w");
    Fit fit = padded.fit("y ~ x", 0.3, 0.6);
    assertThat(fit.diagnostics().zeroWeightRows()).isEqualTo(6000);
    assertThat(path(fit))
        .containsExactly(
            path(
                wrongModel(3000)
                    .with("w", Arithmetic.filled(3000, 1))
                    .weightedBy("w")
                    .fit("y ~ x", 0.3, 0.6)),
            within(1e-9));
  }

  @Test
  void autoRefitsUnlessEveryTermFillsItsWindow() {
    Data data = wrongModel(100_000).with("rare", Data.column(100_000, i -> i % 200 == 0 ? 1 : 0));
    assertThat(data.fit("y ~ x", 0.3).diagnostics().errors()).isEqualTo(ErrorMethod.WINDOW);
    assertThat(data.fit("y ~ x + rare", 0.3).diagnostics().errors()).isEqualTo(ErrorMethod.BOOT);
  }

  /** A dummy with share p rests on Np(1 − p)/(p³ + (1 − p)³) rows, which is 30.6 here. */
  @Test
  void warningsNameTheTermAndTheLevels() {
    Data data =
        wrongModel(3000)
            .with("rare", Data.column(3000, i -> i % 100 == 0 ? 1 : 0))
            .with("id", Data.column(3000, i -> i % 100));
    assertThat(data.fit("y ~ x", 0.1, 0.5).diagnostics().messages()).isEmpty();
    assertThat(data.fit("y ~ x + rare", 0.1, 0.5).diagnostics().messages()).isEmpty();
    assertThat(data.fit("y ~ x + rare", 0.05, 0.5).diagnostics().messages())
        .singleElement()
        .asString()
        .contains("of \"rare\" rest on few rows");
    assertThat(
            data.fit("y ~ x + rare", Settings.of(0.05, 0.5).with(Options.ERRORS, "boot"))
                .diagnostics()
                .messages())
        .singleElement()
        .asString()
        .contains("for \"rare\" may cover too seldom at level 0.05,", "31 rows");
    assertThat(data.clusteredBy("id").fit("y ~ x + rare", 0.5).diagnostics().messages())
        .singleElement()
        .asString()
        .contains("of \"rare\" rest on few clusters");
    assertThat(
            data.clusteredBy("id")
                .fit("y ~ x + rare", Settings.of(0.5).with(Options.ERRORS, "boot"))
                .diagnostics()
                .messages())
        .singleElement()
        .asString()
        .contains("for \"rare\" may", "1 cluster.");
    Data heavy = wrongModel(3000).with("w", Data.column(3000, i -> i < 8 ? 40 : 1)).weightedBy("w");
    assertThat(heavy.fit("y ~ x", 0.05, 0.5).diagnostics().messages())
        .anyMatch(line -> line.contains("\"x\"") && line.contains("cap the weights"));
  }

  @Test
  void aSplinesSparseEndsDoNotWidenEveryInterval() {
    Random random = new Random(4);
    Fit fit =
        wrongModel(2000)
            .with("z", Data.column(2000, i -> random.nextGaussian()))
            .fit("y ~ x + bs(z, df = 8)", 0.5);
    assertThat(fit.covariance().degreesOfFreedom()[0]).isGreaterThan(20);
    assertThat(fit.diagnostics().messages()).isEmpty();
    assertThat(
            wrongModel(300)
                .with("z", Data.column(300, i -> i))
                .fit("y ~ bs(z, df = 12)", 0.03, 0.5)
                .diagnostics()
                .messages())
        .anyMatch(line -> line.contains("Give the curve fewer knots"));
  }

  @Test
  void refitsAreRefusedWhereTheyMeanNothing() {
    assertThatThrownBy(() -> settings(ErrorMethod.BOOT, 5, 0.5)).hasMessageContaining("from 20 to");
    assertThatThrownBy(() -> settings(ErrorMethod.KER, 100, 0.5).check())
        .hasMessageContaining("needs the standard errors");
  }
}
