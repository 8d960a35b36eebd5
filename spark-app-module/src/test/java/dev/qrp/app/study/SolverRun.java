package dev.qrp.app.study;

import dev.qrp.data.Table;
import dev.qrp.estimators.Estimator;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.GramSum;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Settings;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.PathSolver;
import dev.qrp.solver.Problem;
import dev.qrp.solver.Solution;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Times qrp on one case, on one thread, and prints the line that the peers' scripts print. */
public final class SolverRun {
  private static final int RUNS = 5;

  private SolverRun() {}

  public static void main(String[] arguments) throws IOException {
    BenchmarkCase problem = BenchmarkCase.valueOf(arguments[0]);
    Supplier<Supplier<Double>> run =
        problem == BenchmarkCase.ERRORS ? estimator(problem) : solver(problem);
    double[] seconds = new double[RUNS];
    Supplier<Double> loss = () -> Double.NaN;
    for (int i = 0; i < RUNS; i++) {
      long start = System.nanoTime();
      loss = run.get();
      seconds[i] = (System.nanoTime() - start) / 1e9;
    }
    double first = seconds[0];
    Arrays.sort(seconds);
    System.out.println(seconds[RUNS / 2] + " " + loss.get() + " " + first);
  }

  /** The inner supplier sums the losses, outside the timing. */
  private static Supplier<Supplier<Double>> solver(BenchmarkCase problem) throws IOException {
    Block rows = problem.block();
    double[] taus = problem.taus();
    return () -> {
      Geometry geometry =
          new Geometry(
              Arithmetic.scaled(
                  1.0 / rows.rows(),
                  new GramSum(rows.design().width()).add(rows.design(), rows.weights()).total()));
      List<Solution> solutions =
          PathSolver.solve(Problem.of(geometry.measure(rows), geometry), taus, false);
      return () ->
          IntStream.range(0, taus.length)
              .mapToDouble(
                  k -> {
                    double[] residuals =
                        Arithmetic.combine(
                            1,
                            rows.response(),
                            -1,
                            rows.design().times(solutions.get(k).plane().coefficients()));
                    return solutions.get(k).optimal()
                        ? Arrays.stream(residuals)
                            .map(residual -> residual * (residual < 0 ? taus[k] - 1 : taus[k]))
                            .sum()
                        : Double.NaN;
                  })
              .sum();
    };
  }

  private static Supplier<Supplier<Double>> estimator(BenchmarkCase problem) throws IOException {
    Table table = problem.table();
    return () -> {
      Fit fit = Estimator.fit(table, problem.spec(), Settings.of(problem.taus()));
      return () -> Arithmetic.sum(fit.diagnostics().losses());
    };
  }
}
