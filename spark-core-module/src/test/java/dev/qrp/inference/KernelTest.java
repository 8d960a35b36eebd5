package dev.qrp.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.common.Progress;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.matrix.GramSum;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import dev.qrp.numeric.Normal;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Settings;
import dev.qrp.testing.Csv;
import dev.qrp.testing.Data;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Covariances and critical values against closed forms and quantreg. */
class KernelTest {
  private static final Confidence CONFIDENCE = new Confidence(0.95, 20_000, 1);

  private static Data normal(int rows) {
    Random random = new Random(5);
    double[] w = Data.column(rows, i -> random.nextDouble());
    double[] v = Data.column(rows, i -> w[i] + random.nextGaussian());
    return new Data()
        .with("w", w)
        .with("v", v)
        .with("y", Data.column(rows, i -> w[i] + random.nextGaussian()));
  }

  private static Table at(double w) {
    return LocalTable.of(new Data().with("w", w).frame(), 1);
  }

  @Test
  void theKernelApproachesTheClosedFormOfRemark26() {
    assertThat(Stream.of(kernelAndClosedForm(ErrorMethod.KER)))
        .allSatisfy(entry -> assertThat(entry[0]).isCloseTo(entry[1], withinPercentage(7)));
  }

  /**
   * The window's J is local to the point. Some 300 of its rows lie there at τ = 0.9, which gives a
   * variance a standard error of 11%.
   */
  @Test
  void theWindowsKernelIsWithinItsNoiseOfTheClosedForm() {
    assertThat(Stream.of(kernelAndClosedForm(ErrorMethod.WINDOW)))
        .allSatisfy(entry -> assertThat(entry[0]).isCloseTo(entry[1], within(0.25 * entry[2])));
  }

  /**
   * For each pair of levels: the estimate, its limit, and the product of the two true deviations.
   */
  private static double[][] kernelAndClosedForm(ErrorMethod errors) {
    double[] taus = {0.25, 0.5, 0.9};
    Data data = normal(300_000);
    Fit fit =
        data.fit(
            "y ~ bs(w, df = 12, spacing = \"uniform\")",
            Settings.of(taus).with(FitMethod.EXACT, 0, errors));
    double[] u = fit.design().rows(new Data().with("w", 0.37).frame()).row(0);
    double[][] gram =
        new GramSum(13)
            .add(fit.design().rows(data.frame()), Arithmetic.filled(300_000, 1.0 / 300_000))
            .total();
    double leverage =
        Arithmetic.dot(u, Arithmetic.times(Factorisations.inverse(gram).orElseThrow(), u))
            / Arithmetic.dot(u, u);
    double[][] kernel = new Kernel(fit).normalised(u);
    List<double[]> entries = new ArrayList<>();
    for (int k = 0; k < 3; k++) {
      for (int l = k; l < 3; l++) {
        double densities =
            Normal.density(Normal.quantile(taus[k])) * Normal.density(Normal.quantile(taus[l]));
        entries.add(
            new double[] {
              kernel[k][l] / leverage,
              taus[k] * (1 - taus[l]) / densities,
              Math.sqrt(taus[k] * (1 - taus[k]) * taus[l] * (1 - taus[l])) / densities
            });
      }
    }
    return entries.toArray(double[][]::new);
  }

  @Test
  void theCorrelationOfTheorem31FallsAsKnotsAreAdded() {
    Data data = normal(100_000);
    List<PartialLinearity> parts =
        Stream.of(4, 16, 64)
            .map(
                df ->
                    new PartialLinearity(
                        new Bands(data.fit("y ~ v + bs(w, df = " + df + ")", 0.5), CONFIDENCE),
                        at(0.6),
                        Progress.silent()))
            .toList();
    double[] sizes =
        parts.stream().mapToDouble(each -> Math.abs(each.correlations(0)[0][0])).toArray();
    assertThat(sizes[1]).isLessThan(0.7 * sizes[0]);
    assertThat(sizes[2]).isLessThan(0.7 * sizes[1]);
    // Γ₁₁ = 1 / (f² Var(V | W)).
    assertThat(parts.get(1).gamma11(0, 0)[0][0]).isCloseTo(2 * Math.PI, withinPercentage(8));
    assertThat(parts.get(1).jointRegion()[1][0].estimate()).isCloseTo(0.6, within(0.06));
  }

  @Test
  void aBandOverIndependentPointsHasSidaksCriticalValue() {
    Fit fit =
        normal(20_000)
            .with("g", IntStream.range(0, 20_000).mapToObj(i -> "g" + i % 10).toList())
            .fit("y ~ 0 + g", Settings.of(0.5).with(FitMethod.EXACT, 1, ErrorMethod.KER));
    Interval interval =
        new Bands(fit, CONFIDENCE)
            .of(
                IntStream.range(0, 10).mapToObj(fit::loadingsOf).toArray(double[][]::new),
                Bands.Uniformity.POINT)[0][0];
    assertThat((interval.bandUpper() - interval.estimate()) / interval.error())
        .isCloseTo(Normal.quantile((1 + Math.pow(0.95, 0.1)) / 2), within(0.03));
    assertThat((interval.upper() - interval.estimate()) / interval.error())
        .isCloseTo(1.959964, within(1e-6));
  }

  @Test
  void aJointTestAtOneLevelIsChiSquared() {
    Fit fit =
        normal(20_000)
            .fit("y ~ w + poly(v, 2)", Settings.of(0.5).with(FitMethod.EXACT, 1, ErrorMethod.KER));
    ProcessTests.Outcome outcome =
        new ProcessTests(fit, CONFIDENCE, ProcessTests.Null.ZERO)
            .ofTerm("poly(v,2)", Progress.silent());
    assertThat(outcome.cvmP()).isCloseTo(Math.exp(-outcome.cvm() / 2), within(0.01));
  }

  @Test
  void copiesOfARowInOneClusterAddNoPrecision() {
    Data once = normal(4000);
    Data copies = new Data().with("c", Data.column(16_000, i -> i - i % 4)).clusteredBy("c");
    Stream.of("y", "w")
        .forEach(
            name -> copies.with(name, Data.column(16_000, i -> once.frame().numbers(name)[i / 4])));
    Fit fit = copies.fit("y ~ w", 0.5);
    assertThat(new Kernel(fit).error(fit.loadingsOf(1), 0))
        .isCloseTo(Math.sqrt(Math.PI / 2 * 12 / 4000), withinPercentage(12));
  }

  @ParameterizedTest
  @CsvSource({"KER, se_ker", "NID, se_nid"})
  void weightedErrorsEqualQuantreg(ErrorMethod errors, String column) {
    Csv expected = Csv.resource("reference/engel-weighted.csv").where("term", "income");
    Fit fit =
        Csv.example("engel.csv")
            .data()
            .with("w", Data.column(235, i -> 1 + (i + 1) % 3))
            .weightedBy("w")
            .fit(
                "foodexp ~ income",
                Settings.of(expected.numbers("tau")).with(FitMethod.EXACT, 3, errors));
    assertThat(Data.column(5, k -> Data.coefficients(fit, k)[1]))
        .containsExactly(expected.numbers("estimate"), within(1e-10));
    assertThat(Data.column(5, k -> new Kernel(fit).error(fit.loadingsOf(1), k)))
        .containsExactly(expected.numbers(column), within(1e-8));
  }
}
