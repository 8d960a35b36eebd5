package dev.qrp.estimators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.exact.Outcome;
import dev.qrp.inference.Kernel;
import dev.qrp.model.Fit;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.shards.ShardAverage;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Reweighting;
import dev.qrp.testing.Data;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ReweightedErrorsTest {
  /** The errors of an objective that leaves rows out and weighs the rest are those of such data. */
  @ParameterizedTest
  @EnumSource(names = {"WINDOW", "BOOT"})
  void errorsFollowTheObjectivesWeights(ErrorMethod method) {
    Random random = new Random(4);
    double[] z = Data.column(6000, i -> i % 3 == 0 ? 0 : i % 3 == 1 ? 1 : 4);
    double[] x = Data.column(6000, i -> random.nextGaussian());
    Data data =
        new Data()
            .with("x", x)
            .with("z", z)
            .with("y", Data.column(6000, i -> x[i] + (z[i] == 0 ? 20 : 1) * random.nextGaussian()));
    Settings settings =
        Settings.of(0.3)
            .with(FitMethod.EXACT, 1, method)
            .with(Options.REFITS, method == ErrorMethod.BOOT ? 400 : 0);
    FitJob job = data.job("y ~ x", settings);
    Set<Double> light =
        IntStream.range(0, 6000)
            .filter(i -> z[i] == 1)
            .mapToObj(i -> data.frame().numbers("y")[i])
            .collect(Collectors.toSet());
    Set<Double> absent =
        IntStream.range(0, 6000)
            .filter(i -> z[i] == 0)
            .mapToObj(i -> data.frame().numbers("y")[i])
            .collect(Collectors.toSet());
    double scale = job.rows().encoder().responseScale();
    Objective objective =
        job.objective()
            .withWeights(
                Reweighting.by(
                    (rows, i) ->
                        absent.contains(rows.response()[i] / scale)
                            ? 0
                            : light.contains(rows.response()[i] / scale) ? 1 : 4));
    ShardAverage start = job.average(objective);
    Outcome optimum = job.refinement(start).from(start, objective);
    Fit found =
        Assembly.fit(
            job,
            start,
            optimum,
            Uncertainty.estimate(job, new Minimum(job, start, optimum, objective::at)));
    Fit expected = data.weightedBy("z").fit("y ~ x", settings);
    assertThat(new Kernel(found).error(found.loadingsOf(1), 0))
        .isCloseTo(
            new Kernel(expected).error(expected.loadingsOf(1), 0),
            withinPercentage(method == ErrorMethod.BOOT ? 20 : 1e-6));
  }
}
