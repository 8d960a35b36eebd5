package dev.qrp.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.assessment.Scoring;
import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.model.Predictor;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Settings;
import dev.qrp.testing.Data;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

/** A model with an offset is the model of the response less that offset, moved back by it. */
class OffsetTest {
  private static final double[] TAUS = Data.column(9, k -> (k + 1) / 10.0);
  private static final Data DATA = data();
  private static final Bands WITH = bands("y ~ x + offset(log(z))");
  private static final Bands WITHOUT = bands("rest ~ x");
  private static final Table POINTS = points(2, 8);

  private final Progress progress = Progress.silent();

  private static Data data() {
    SplittableRandom random = new SplittableRandom(3);
    double[] x = Data.column(3000, i -> random.nextDouble());
    double[] z = Data.column(3000, i -> 1 + 9 * random.nextDouble());
    double[] y = Data.column(3000, i -> x[i] + Math.log(z[i]) + random.nextGaussian());
    return new Data()
        .with("x", x)
        .with("z", z)
        .with("y", y)
        .with("rest", Data.column(3000, i -> y[i] - Math.log(z[i])));
  }

  private static Bands bands(String formula) {
    return new Bands(
        DATA.fit(formula, Settings.of(TAUS).with(FitMethod.EXACT, 1, ErrorMethod.KER)),
        new Confidence(0.95, 500, 1));
  }

  private static Table points(double... z) {
    return LocalTable.of(
        new Data().with("x", Arithmetic.filled(z.length, 0.3)).with("z", z).frame(), 1);
  }

  private Interval[] curve(Bands bands, Query query) {
    return Curves.estimate(bands, POINTS, query, Bands.Uniformity.TAU, false, progress)[0];
  }

  private static void assertMoved(Interval moved, Interval original, double shift) {
    assertThat(new double[] {moved.estimate(), moved.lower(), moved.upper(), moved.bandUpper()})
        .containsExactly(
            DoubleStream.of(
                    original.estimate(), original.lower(), original.upper(), original.bandUpper())
                .map(value -> value + shift)
                .toArray(),
            within(1e-8));
  }

  @Test
  void curvesAndTheirAveragesMoveByTheOffset() {
    Interval plain = curve(WITHOUT, Query.QUANTILE)[1];
    assertMoved(curve(WITH, Query.QUANTILE)[1], plain, Math.log(2));
    assertMoved(curve(WITH, Query.QUANTILE.averaged(""))[1], plain, Math.log(4));
    // The two offsets have the mean log 4, with a standard error of log 2.
    assertThat(curve(WITH, Query.QUANTILE.averaged("").sampled(List.of()))[1].error())
        .isCloseTo(Math.hypot(plain.error(), Math.log(2)), within(1e-8));
  }

  @Test
  void theOffsetsOwnEffectIsKnownWithoutError() {
    Interval zero = Interval.around(0, 0, 0, 0);
    assertMoved(curve(WITH, Query.QUANTILE.derivative("z", 1))[0], zero, 0.5);
    assertMoved(curve(WITH, Query.QUANTILE.derivative("z", 2))[0], zero, -0.25);
    assertMoved(curve(WITH, Query.QUANTILE.contrast("z", "6", "2"))[0], zero, Math.log(3));
    assertThatThrownBy(
            () ->
                new ProcessTests(WITH, ProcessTests.Null.ZERO)
                    .ofTarget(POINTS, Query.QUANTILE.derivative("z", 1), progress))
        .hasMessageContaining("nothing to test");
  }

  @Test
  void distributionFunctionsAndFunctionalsMoveToo() {
    assertMoved(
        DistributionFunctions.estimate(
            WITH, POINTS, Query.QUANTILE, new double[] {0.5 + Math.log(8)}, progress)[1][0],
        DistributionFunctions.estimate(
            WITHOUT, POINTS, Query.QUANTILE, new double[] {0.5}, progress)[1][0],
        0);
    assertMoved(
        Functionals.estimate(
                WITH,
                POINTS,
                Query.QUANTILE,
                new Functionals.Wanted(Functionals.Name.HUBER, 0.95, null),
                progress)
            .get(1),
        Functionals.estimate(
                WITHOUT,
                POINTS,
                Query.QUANTILE,
                new Functionals.Wanted(Functionals.Name.HUBER, 0.95, null),
                progress)
            .get(1),
        Math.log(8));
  }

  @Test
  void aTestOfATermSaysThatItLeavesOutTheOffset() {
    ProcessTests tests = new ProcessTests(bands("y ~ x + offset(x)"), ProcessTests.Null.ZERO);
    assertThat(tests.ofTerm("x", progress).ks())
        .isLessThan(tests.ofTarget(POINTS, Query.QUANTILE.derivative("x", 1), progress).ks());
    assertThat(progress.messages()).singleElement().asString().contains("also in an offset");
  }

  @Test
  void scoresCountTheOffset() {
    Scoring.Score score =
        Scoring.score(
                LocalTable.of(DATA.frame(), 2),
                Predictor.of(WITH.fit(), TAUS, false),
                WITH.fit().design().spec().constant(""),
                TAUS,
                progress)
            .get(4);
    double loss = WITHOUT.fit().diagnostics().losses()[4];
    double[] y = DATA.frame().numbers("y").clone();
    Arrays.sort(y);
    double constant = Arrays.stream(y).map(value -> Math.abs(value - y[1500]) / 2).sum();
    assertThat(score.loss()).isCloseTo(loss / 3000, within(1e-10));
    assertThat(score.coverage()).isCloseTo(0.5, within(0.001));
    assertThat(score.pseudoR1()).isCloseTo(1 - loss / constant, within(1e-10));
  }

  @Test
  void aPointWithoutAFiniteOffsetIsRefused() {
    assertThatThrownBy(
            () ->
                Curves.estimate(
                    WITH, points(1, 0), Query.QUANTILE, Bands.Uniformity.TAU, false, progress))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("point 2");
  }
}
