package dev.qrp.covariance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.covariance.sandwich.Pooling;
import dev.qrp.covariance.sandwich.WindowDensity;
import dev.qrp.estimators.FitJob;
import dev.qrp.matrix.Block;
import dev.qrp.options.Settings;
import dev.qrp.solver.Anchors;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.PathSolver;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Problem;
import dev.qrp.solver.Solution;
import dev.qrp.testing.Data;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PoolingTest {
  @Test
  void screenedLevelsGetTheSumsOfPlainLoops() {
    Random random = new Random(1);
    int count = 4000;
    double[] x = Data.column(count, i -> random.nextExponential());
    double[] taus = Data.column(49, k -> (k + 1) / 50.0);
    FitJob job =
        new Data()
            .with("x", x)
            .with("y", Data.column(count, i -> x[i] * x[i] + random.nextGaussian()))
            .with("w", Data.column(count, i -> 1 + i % 3))
            .weightedBy("w")
            .job("y ~ x", Settings.of(taus));
    Geometry geometry = job.rows().geometry();
    Block rows = job.average(job.objective()).pilot().rows();
    List<Plane> planes =
        PathSolver.solve(Problem.of(rows, geometry), taus, false).stream()
            .map(Solution::plane)
            .toList();
    double[] halfWidths = Data.column(49, k -> 0.2 * random.nextDouble());
    Bundles bundles = new Bundles(List.of(new Layer.Units(0, new double[0], 1, 0)), false);
    PooledSums[] sums =
        new Pooling(
                planes,
                null,
                Anchors.of(planes, level -> 0, geometry),
                geometry,
                new WindowDensity(halfWidths, halfWidths),
                bundles,
                0,
                50)
            .over(0, List.of(rows).iterator());

    double[] found = new double[3];
    for (int k = 0; k < taus.length; k++) {
      double[] residuals = planes.get(k).residuals(rows, geometry);
      double[] expected = new double[3];
      for (int i = 0; i < rows.rows(); i++) {
        double term = rows.weights()[i] * rows.design().row(i)[1];
        expected[0] +=
            Math.abs(residuals[i]) <= halfWidths[k]
                ? term * rows.design().row(i)[1] / 2 / halfWidths[k]
                : 0;
        expected[1] += residuals[i] < 0 ? term : 0;
        expected[2] += residuals[i] < 0 ? term * term : 0;
      }
      found[0] = sums[k].bread.total()[1][1];
      found[1] += sums[k].belowChange[0][1];
      found[2] += sums[k].gramBelowChange.total()[1][1];
      assertThat(found).containsExactly(expected, within(1e-7));
    }
  }
}
