package dev.qrp.estimators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.common.Warning;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.data.Cells;
import dev.qrp.data.Counts;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.LocalTable;
import dev.qrp.data.SplitTable;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Normal;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.testing.Data;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Fits on the distinct rows with their counts, against the same rows one by one and against closed
 * forms.
 */
class CountedRowsTest {
  private static final double[] TAUS = {0.1, 0.5, 0.93};
  private static final int ROWS = 120_000;

  /** The first two have the same hashCode. */
  private static final List<String> NAMES = List.of("Aa", "BB", "c");

  /**
   * A category, one of six doses, one of two weights, and a response in whole steps. Users share a
   * part of it.
   */
  private record Log(
      int[] category, double[] dose, double[] weight, double[] user, double[] response) {
    static Log of(int rows, long seed, double step, int users, double shared) {
      SplittableRandom random = new SplittableRandom(seed);
      double[] levels = Data.column(users, user -> shared * random.nextGaussian());
      Log log =
          new Log(
              new int[rows],
              new double[rows],
              new double[rows],
              new double[rows],
              new double[rows]);
      for (int i = 0; i < rows; i++) {
        int user = random.nextInt(users);
        log.category[i] = random.nextInt(3);
        log.dose[i] = random.nextInt(6);
        log.weight[i] = 1 + 2 * random.nextInt(2);
        log.user[i] = user;
        log.response[i] =
            step
                * Math.rint(
                    (30
                            + log.category[i]
                            + 0.37 * log.dose[i]
                            + levels[user]
                            + 4 * random.nextGaussian())
                        / step);
      }
      return log;
    }

    Data data(int[] order) {
      return new Data()
          .with("g", Arrays.stream(order).mapToObj(i -> NAMES.get(category[i])).toList())
          .with("k", Data.column(order.length, i -> category[order[i]]))
          .with("dose", Arithmetic.gather(dose, order, order.length))
          .with("w", Arithmetic.gather(weight, order, order.length))
          .with("user", Arithmetic.gather(user, order, order.length))
          .with("y", Arithmetic.gather(response, order, order.length));
    }

    Data first(int rows) {
      return data(IntStream.range(0, rows).toArray());
    }

    Data data() {
      return first(response.length);
    }
  }

  private static double error(Fit fit, int column, int level) {
    return Math.sqrt(Data.variance(fit, column, level));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "y ~ g * dose",
        "log(y) ~ g + bs(dose, df = 4)",
        "y ~ g + scale(dose) + offset(dose / 3)",
        "y ~ g + s(dose, df = 5, lambda = 0.001)"
      })
  void theLossesAreThoseOfAllRows(String formula) {
    for (long seed = 1; seed <= 3; seed++) {
      Data data = Log.of(ROWS, seed, 1.0 / seed, 10, 0).data().weightedBy(seed == 2 ? "w" : "");
      Settings settings = Settings.of(TAUS).with(Options.ERRORS, "none");
      // The kernel's standard errors need each row, so that fit is not counted.
      FitJob byRow = data.job(formula, settings.with(Options.ERRORS, "ker"));
      Fit expected =
          Estimator.fit(
              new FitJob(byRow.rows(), settings, byRow.budget(), byRow.progress(), byRow.passes()));
      Fit found = data.fit(formula, settings);
      assertThat(byRow.rows().isCounted()).isFalse();
      assertThat(found.diagnostics().passes()).isLessThanOrEqualTo(2);
      assertThat(found.diagnostics().optimal()).containsOnly(true);
      assertThat(found.diagnostics().rows()).isEqualTo(ROWS);
      assertThat(found.design().rows(data.frame()).row(7))
          .containsExactly(expected.design().rows(data.frame()).row(7), within(1e-12));
      assertThat(found.diagnostics().losses())
          .containsExactly(
              expected.diagnostics().losses(), within(1e-9 * expected.diagnostics().losses()[1]));
    }
  }

  /**
   * Spread evenly over their steps, a category's responses have a distribution function that is
   * straight within each.
   */
  @ParameterizedTest
  @ValueSource(strings = {"y", "log(y - 5)"})
  void aRoundedQuantileLiesWhereItsStepReachesTheLevel(String response) {
    Log log = Log.of(ROWS, 4, 2, 10, 0);
    Fit fit = log.data().roundedTo("y", 2).fit(response + " ~ 0 + g", TAUS);
    for (int category = 0; category < 3; category++) {
      int own = category;
      double[] sorted =
          IntStream.range(0, ROWS)
              .filter(i -> log.category[i] == own)
              .mapToDouble(i -> log.response[i])
              .sorted()
              .toArray();
      for (int k = 0; k < TAUS.length; k++) {
        double value = sorted[(int) (TAUS[k] * sorted.length)];
        long tied = Arrays.stream(sorted).filter(y -> y == value).count();
        double expected =
            value
                - 1
                + 2
                    * (TAUS[k] * sorted.length
                        - Arrays.stream(sorted).filter(y -> y < value).count())
                    / tied;
        double found = Data.coefficients(fit, k)[category];
        assertThat(response.equals("y") ? found : Math.exp(found) + 5)
            .isCloseTo(expected, within(2 * 2.0 / tied));
      }
    }
  }

  @Test
  void runsHaveTheOptimumOfTheirCopies() {
    for (long seed = 5; seed <= 7; seed++) {
      FitJob job =
          Log.of(ROWS, seed, 1, 10, 0)
              .data()
              .roundedTo("y", 1)
              .weightedBy("w")
              .job("y ~ g + dose", Settings.of(TAUS).with(Options.ERRORS, "none"));
      Conditioned copies =
          job.rows()
              .on(
                  new SplitTable(job.rows().table(), frame -> Counts.split(frame, row -> ROWS)),
                  job.rows().description())
              .weighted();
      assertThat(copies.count()).isEqualTo(ROWS);
      Fit expected = Estimator.fit(job.on(copies));
      Fit found = Estimator.fit(job);
      assertThat(found.diagnostics().losses())
          .containsExactly(expected.diagnostics().losses(), within(1e-6));
    }
  }

  /** The quantile of n normal responses has the standard error σ√(τ(1 − τ)/n) / φ. */
  @ParameterizedTest
  @ValueSource(strings = {"window", "boot"})
  void theStandardErrorsAreThoseOfTheCopies(String method) {
    Fit fit =
        Log.of(5 * ROWS, 8, 1, 10, 0)
            .data()
            .roundedTo("y", 1)
            .weightedBy("w")
            .fit("y ~ 0 + g", Settings.of(TAUS).with(Options.ERRORS, method));
    double spread = Math.sqrt(16 + 0.37 * 0.37 * 35 / 12 + 2.0 / 12);
    // Weights of 1 and 3 leave four fifths of the rows' worth.
    double rows = 0.8 * 5 * ROWS / 3;
    for (int k = 0; k < TAUS.length; k++) {
      int level = k;
      double expected =
          spread
              * Math.sqrt(TAUS[k] * (1 - TAUS[k]) / rows)
              / Normal.density(Normal.quantile(TAUS[k]));
      assertThat(
              IntStream.range(0, 3).mapToDouble(j -> error(fit, j, level)).average().orElseThrow())
          .isCloseTo(expected, withinPercentage(10));
    }
  }

  /**
   * One row fewer than 100,000 is not counted. Few users are counted with the rows, and many are
   * not; those between repeat within users.
   */
  @ParameterizedTest
  @CsvSource({"0, 1", "0, 0", "12, 1", "150, 1", "150, 0", "5000, 1", "5000, 0"})
  void theFitIsTheSameOnBothSidesOfTheThreshold(int users, double rounding) {
    Log log = Log.of(100_000, 9, 1, Math.max(1, users), users == 0 ? 0 : 0.3);
    Function<Data, FitJob> job =
        data ->
            data.clusteredBy(users == 0 ? "" : "user")
                .roundedTo("y", rounding)
                .job("y ~ g + dose", Settings.of(TAUS));
    FitJob counted = job.apply(log.data());
    FitJob byRow = job.apply(log.first(99_999));
    assertThat(List.of(counted.rows().isCounted(), byRow.rows().isCounted()))
        .containsExactly(true, false);
    Fit found = Estimator.fit(counted);
    Fit expected = Estimator.fit(byRow);
    assertThat(Warning.kinds(found.diagnostics().warnings()))
        .isEqualTo(Warning.kinds(expected.diagnostics().warnings()));
    assertThat(found.particulars().measures().get(0).values())
        .containsExactly(expected.particulars().measures().get(0).values(), within(5e-4));
    for (int k = 0; k < TAUS.length; k++) {
      for (int j = 0; j < 4; j++) {
        assertThat(Data.coefficients(found, k)[j])
            .isCloseTo(Data.coefficients(expected, k)[j], within(0.8 * error(expected, j, k)));
        assertThat(error(found, j, k) / error(expected, j, k)).isBetween(0.7, 1.4);
      }
    }
  }

  /** In the second table, rows hardly repeat within a partition. */
  @ParameterizedTest
  @ValueSource(strings = {"", "user"})
  void theOrderAndThePartitionsChangeNothing(String cluster) {
    Log log = Log.of(ROWS, 10, 0.04, 5000, 0.3);
    Settings settings = Settings.of(TAUS).with(Options.INDEPENDENT, true);
    Data data = log.data().clusteredBy(cluster).roundedTo("y", 0.04);
    Data reversed = log.data(IntStream.range(0, ROWS).map(i -> ROWS - 1 - i).toArray());
    Fit expected = data.fit("y ~ factor(k) + dose", settings);
    Fit found =
        Estimator.fit(
            LocalTable.of(reversed.frame(), 14), data.spec("y ~ factor(k) + dose"), settings);
    assertThat(found.diagnostics().passes()).isEqualTo(expected.diagnostics().passes() + 1);
    for (int k = 0; k < TAUS.length; k++) {
      assertThat(Data.coefficients(found, k))
          .containsExactly(Data.coefficients(expected, k), within(1e-9));
      assertThat(error(found, 3, k)).isCloseTo(error(expected, 3, k), withinPercentage(1e-4));
    }
  }

  @Test
  void rowsThatAreAlikeInTheirOrderAreStillFound() {
    Log log = Log.of(ROWS, 11, 1, 3000, 3);
    Data sorted =
        log.data(
                IntStream.range(0, ROWS)
                    .boxed()
                    .sorted(Comparator.comparingDouble(i -> log.user[i]))
                    .mapToInt(Integer::intValue)
                    .toArray())
            .roundedTo("y", 1);
    Fit found = sorted.fit("y ~ g", 0.5);
    assertThat(found.diagnostics().warnings())
        .extracting(Warning::kind)
        .contains(Warning.Kind.DEPENDENCE_ALLOWED_FOR);
    assertThat(error(found, 0, 0))
        .isCloseTo(error(sorted.clusteredBy("user").fit("y ~ g", 0.5), 0, 0), withinPercentage(20));
  }

  @Test
  void aRareCategoryCostsNoLevelItsStandardErrors() {
    Log log = Log.of(ROWS, 12, 1, 10, 0);
    Data data = log.data().weightedBy("w").with("rare", Data.column(ROWS, i -> i < 15 ? 1 : 0));
    Fit fit = data.fit("y ~ g + dose + rare", 0.05, 0.1, 0.5);
    Fit without = data.fit("y ~ g + dose", 0.05, 0.1, 0.5);
    for (int k = 0; k < 3; k++) {
      assertThat(error(fit, 3, k)).isCloseTo(error(without, 3, k), withinPercentage(25));
    }
  }

  /**
   * Spread over its step, a y that is 0 or ±1 in equal shares is uniform on ±1.5, and so is its
   * size on (0, 1.5).
   */
  @Test
  void aResponseThatTurnsWithinAStepIsSpreadRowByRow() {
    Fit fit =
        new Data()
            .with("y", Data.column(ROWS, i -> i % 3 - 1))
            .roundedTo("y", 1)
            .fit("abs(y) ~ 1", 0.1);
    assertThat(Data.coefficients(fit, 0)[0]).isCloseTo(0.15, within(1e-3));
  }

  @Test
  void copiesAreNotTakenForClusters() {
    SplittableRandom random = new SplittableRandom(13);
    double[] x = Data.column(9000, i -> random.nextGaussian());
    double[] y = Data.column(9000, i -> x[i] + random.nextGaussian());
    // Row j has about 1/√j of the copies.
    int[] rows =
        IntStream.range(0, ROWS)
            .map(i -> (int) (9000 * Math.pow(random.nextDouble(), 2)))
            .toArray();
    FitJob job =
        new Data()
            .with("x", Arithmetic.gather(x, rows, ROWS))
            .with("y", Arithmetic.gather(y, rows, ROWS))
            .job("y ~ x", Settings.of(0.5));
    assertThat(job.rows().isCounted()).isTrue();
    assertThat(Estimator.fit(job).diagnostics().warnings())
        .extracting(Warning::kind)
        .doesNotContain(Warning.Kind.DEPENDENCE_ALLOWED_FOR);
  }

  @Test
  void aStepOverWhichTheResponseIsUndefinedIsRefused() {
    Data data =
        new Data().with("y", Data.column(ROWS, i -> i == 77 ? 0.4 : 1 + i % 9)).roundedTo("y", 1);
    assertThatThrownBy(() -> data.fit("log(y) ~ 1", 0.5))
        .hasMessageContaining("once it is spread over its step");
  }

  @Test
  void aSampleKeepsEachCopyByItsOwnChance() {
    Frame rows =
        new Frame(
            0,
            4000,
            Map.of(
                Counts.COUNT,
                Cells.numbers(Arithmetic.filled(4000, 50)),
                Field.variable("row"),
                Cells.numbers(Data.column(4000, i -> i))));
    double[] kept = new double[4000];
    Arrays.stream(Counts.sample(rows, row -> 0.2).numbers("row")).forEach(row -> kept[(int) row]++);
    assertThat(Arithmetic.sum(kept) / 4000).isCloseTo(10, within(0.2));
    assertThat(Arithmetic.dot(kept, kept) / 4000 - Math.pow(Arithmetic.sum(kept) / 4000, 2))
        .isCloseTo(8, within(0.8));
    assertThat(Counts.sample(rows, row -> 1).rows()).isEqualTo(200_000);
  }
}
