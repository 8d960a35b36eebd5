package dev.qrp.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.matrix.Block;
import dev.qrp.matrix.GramSum;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.testing.Data;
import dev.qrp.testing.Oracle;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

/** The solver on its own, against brute force and the optimality condition. */
class SolverTest {
  private record Rows(double[][] design, double[] response, double[] weights) {
    /** Whole numbers give many ties. The first rows make sure of full rank. */
    static Rows of(Random random, int size, int width) {
      boolean whole = random.nextBoolean();
      double[][] design = new double[size][];
      Arrays.setAll(
          design,
          i ->
              Data.column(
                  width,
                  j ->
                      j == 0 || j == i
                          ? 1
                          : i < width ? 0 : whole ? random.nextInt(3) : random.nextGaussian()));
      return new Rows(
          design,
          Data.column(size, i -> whole ? random.nextInt(5) : random.nextGaussian()),
          Data.column(size, i -> 1 + random.nextInt(3)));
    }

    Problem problem(Objective objective) {
      Block block =
          new Block(
              RowMatrix.ofColumns(Arithmetic.transpose(design)),
              response,
              weights,
              new Random(1).doubles(response.length).toArray());
      Geometry geometry =
          new Geometry(
              Arithmetic.scaled(
                  1 / Arithmetic.sum(weights),
                  new GramSum(design[0].length).add(block.design(), weights).total()));
      return objective.problem(geometry.measure(block), geometry, 1);
    }

    double[] fitted(Solution solution) {
      return Arithmetic.times(design, solution.plane().coefficients());
    }
  }

  @Property(tries = 300, seed = "1")
  void aLevelReachesTheLeastLossFromAnyStart(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 3) int width) {
    Random random = new Random(seed);
    Rows rows = Rows.of(random, width + random.nextInt(18), width);
    double tau = 0.02 + 0.96 * random.nextDouble();
    Plane start =
        new Plane(Data.column(width, j -> 100 * random.nextGaussian()), new double[width]);
    Solution solution = LevelSolver.solve(rows.problem(Objective.of(tau)), tau, start);
    assertThat(solution.optimal()).isTrue();
    assertThat(Oracle.loss(rows.response, rows.fitted(solution), rows.weights, tau))
        .isCloseTo(Oracle.bruteForce(rows.design, rows.response, rows.weights, tau), within(1e-9));
  }

  @Property(tries = 12, seed = "2")
  void aScreenedPathMeetsTheConditionAtEveryLevel(@ForAll long seed) {
    Rows rows = Rows.of(new Random(seed), 8000, 4);
    double[] taus = Data.column(33, k -> (k + 1) / 34.0);
    List<Solution> path = PathSolver.solve(rows.problem(Objective.of(taus)), taus, false);
    for (int k = 0; k < taus.length; k++) {
      assertThat(
              Oracle.subgradientGap(
                  rows.design, rows.response, rows.fitted(path.get(k)), rows.weights, taus[k]))
          .isLessThan(1e-2);
    }
  }

  @Property(tries = 8, seed = "5")
  void aSmoothedStartLeadsToTheLossOfThePlainSimplex(@ForAll long seed) {
    Random random = new Random(seed);
    Rows rows = Rows.of(random, 500 + random.nextInt(1000), 130);
    double tau = 0.05 + 0.9 * random.nextDouble();
    Problem problem = rows.problem(Objective.of(tau));
    Solution plain = Simplex.solve(problem, tau, new Position(problem, Plane.zero(130)));
    double least = Oracle.loss(rows.response, rows.fitted(plain), rows.weights, tau);
    Solution start =
        new Solution(
            SmoothedStart.from(problem, tau, LevelSolver.solve(problem, 0.5).plane()), false);
    Solution solution = LevelSolver.solve(problem, tau);
    assertThat(plain.optimal() && solution.optimal()).isTrue();
    assertThat(Oracle.loss(rows.response, rows.fitted(solution), rows.weights, tau))
        .isCloseTo(least, within(1e-9 * least));
    assertThat(Oracle.loss(rows.response, rows.fitted(start), rows.weights, tau))
        .isBetween(least * (1 - 1e-9), least * 1.02);
  }

  @Property(tries = 6, seed = "3")
  void sharingAPathAmongCoresChangesNoDigit(@ForAll long seed) {
    double[] taus = Data.column(33, k -> (k + 1) / 34.0);
    Problem problem = Rows.of(new Random(seed), 8000, 4).problem(Objective.of(taus));
    assertThat(PathSolver.solve(problem, taus, true))
        .map(each -> each.plane().coefficients())
        .containsExactlyElementsOf(
            PathSolver.solve(problem, taus, false).stream()
                .map(each -> each.plane().coefficients())
                .toList());
  }

  @Test
  void theProofAcceptsTheOptimumAndNoOtherVertex() {
    Problem problem = Rows.of(new Random(4096), 400, 3).problem(Objective.of(0.3));
    Plane optimum = LevelSolver.solve(problem, 0.3).plane();
    assertThat(Simplex.certificate(problem, 0.3, optimum)).isPresent();
    assertThat(Simplex.certificate(problem, 0.3, LevelSolver.solve(problem, 0.6).plane()))
        .isEmpty();
  }

  @Test
  void aLinearTermSteeperThanTheLossIsUnbounded() {
    Rows rows = Rows.of(new Random(1), 50, 1);
    double weight = Arithmetic.sum(rows.weights);
    assertThat(
            LevelSolver.solve(
                    rows.problem(Objective.of(0.5).withLinear(new double[] {0.49 * weight})), 0.5)
                .optimal())
        .isTrue();
    assertThat(
            LevelSolver.solve(
                    rows.problem(Objective.of(0.5).withLinear(new double[] {0.51 * weight})), 0.5)
                .optimal())
        .isFalse();
  }

  @Test
  void aOneSidedRowActsAsAnInequality() {
    Rows rows = Rows.of(new Random(1), 500, 2);
    for (double bound : new double[] {3, -3}) {
      Objective atLeast =
          Objective.of(0.5)
              .withExtraRows(List.of(new ExtraRow(new double[] {0, 1}, bound, 1e5, 0)));
      double free =
          LevelSolver.solve(rows.problem(Objective.of(0.5)), 0.5).plane().coefficients()[1];
      assertThat(LevelSolver.solve(rows.problem(atLeast), 0.5).plane().coefficients()[1])
          .isCloseTo(Math.max(bound, free), within(1e-12));
    }
  }

  @Test
  void aZoneHoldsTheRowsThatSomeMixtureBringsNear() {
    double[] first = {5, -5, 0.5, 3, -1e300};
    double[] second = {-5, -3, 9, 4, -0.9};
    assertThat(new NearZone(-1, 1).rowsBetween(first, second, new double[] {1, 1, 1, 3, 1}, 0))
        .containsExactly(0, 2, 3, 4);
  }
}
