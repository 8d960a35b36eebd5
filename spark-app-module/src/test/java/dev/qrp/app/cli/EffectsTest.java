package dev.qrp.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.app.testing.Run;
import dev.qrp.ml.Coefficient;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.QuantileTreatmentEffects;
import dev.qrp.ml.TreatmentEffect;
import dev.qrp.numeric.Hashing;
import dev.qrp.numeric.IntList;
import dev.qrp.numeric.Normal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Treatment effects, from the command line. */
class EffectsTest {
  private static final Path WAGES = Run.ROOT.resolve("examples/data/cps1988.csv");

  @TempDir Path folder;
  private String said = "";

  private Path file(String header, int rows, IntFunction<String> line) throws IOException {
    return Files.write(
        Files.createTempFile(folder, "rows", ".csv"),
        Stream.concat(Stream.of(header), IntStream.range(0, rows).mapToObj(line)).toList());
  }

  private Run run(Path input, String formula, Object... flags) {
    return Run.of(
        ArrayUtils.addAll(
            new Object[] {
              "qte",
              "--input",
              input,
              "--formula",
              formula,
              "--overwrite",
              "--output",
              folder.resolve("out")
            },
            flags));
  }

  private Map<String, double[]> qte(Path input, String formula, Object... flags)
      throws IOException {
    Run run = run(input, formula, flags);
    assertThat(run.status()).as(run.err()).isZero();
    said = run.err();
    Map<String, double[]> columns = new HashMap<>();
    for (String name :
        "tau control estimate std_error lower upper band_lower band_upper p_value p_adjusted lift lift_lower lift_upper detectable"
            .split(" ", -1)) {
      columns.put(name, numbers("qte.csv", name));
    }
    return columns;
  }

  private double[] numbers(String table, String column) throws IOException {
    return Run.column(folder.resolve("out").resolve(table), column).stream()
        .mapToDouble(cell -> cell.isEmpty() ? Double.NaN : Double.parseDouble(cell))
        .toArray();
  }

  private static double noise(int row, int salt) {
    return Normal.quantile(Hashing.uniform(row, salt));
  }

  private static double latency(int i) {
    return Math.exp(3 + 0.1 * (i % 3) + 0.5 * noise(i, 1));
  }

  /** Each arm has an odd number of rows in each page, so its quantiles are unique. */
  private Path log() throws IOException {
    return file(
        "arm,page,ms,bytes",
        3 * 1333 * 3,
        i -> "abc".charAt(i % 3) + ",p" + i / 3 % 3 + "," + latency(i) + "," + (100 + noise(i, 2)));
  }

  private static double quantile(IntStream rows, double tau) {
    double[] sorted = rows.mapToDouble(EffectsTest::latency).sorted().toArray();
    return sorted[(int) Math.ceil(tau * sorted.length) - 1];
  }

  @ParameterizedTest
  @ValueSource(strings = {"--quiet", "--master=local[2]"})
  void effectsAreDifferencesOfOrderStatistics(String where) throws IOException {
    Map<String, double[]> found =
        qte(
            log(),
            "cbind(ms, bytes) ~ arm",
            "--taus",
            "0.5,0.9",
            "--segments",
            "page",
            "--control",
            "b",
            where);
    assertThat(said).isEmpty();
    assertThat(Files.readAllLines(folder.resolve("out/qte.csv")))
        .hasSize(1 + 2 * 4 * 2 * 2)
        .first()
        .isEqualTo(
            "response,segment,arm,tau,control,estimate,std_error,lower,upper,band_lower,band_upper,p_value,p_adjusted,lift,lift_lower,lift_upper,detectable");
    assertThat(Files.readAllLines(folder.resolve("out/qte.csv")).get(12))
        .startsWith("ms,page=p1,c,0.9,");
    double control = quantile(IntStream.range(0, 11_997).filter(i -> i % 9 == 4), 0.9);
    double treated = quantile(IntStream.range(0, 11_997).filter(i -> i % 9 == 5), 0.9);
    assertThat(
            new double[] {
              found.get("control")[11], found.get("estimate")[11], found.get("lift")[11]
            })
        .containsExactly(
            new double[] {control, treated - control, treated / control - 1}, within(1e-9));
  }

  /**
   * A lognormal's median has the variance (π/2)σ²Q²/n, and the logarithm of a ratio of two has
   * πσ²/n.
   */
  @Test
  void standardErrorsAndLiftsHaveTheirKnownSizes() throws IOException {
    Map<String, double[]> found = qte(log(), "ms ~ arm", "--taus", "0.5");
    double error = Math.sqrt(Math.PI / 2 * 0.25 / 3999 * (Math.exp(6) + Math.exp(6.2)));
    assertThat(found.get("std_error")[0]).isCloseTo(error, withinPercentage(15));
    assertThat(found.get("detectable")[0])
        .isCloseTo(2.8 * found.get("std_error")[0], withinPercentage(2));
    assertThat(Math.log((1 + found.get("lift_upper")[0]) / (1 + found.get("lift_lower")[0])))
        .isCloseTo(3.92 * Math.sqrt(Math.PI * 0.25 / 3999), withinPercentage(15));
  }

  /** Dunnett's value for two arms and one control is 2.21, against 1.96 for one. */
  @Test
  void theBandIsDunnettsAndAgreesWithTheAdjustedPValue() throws IOException {
    Map<String, double[]> found = qte(log(), "bytes ~ arm", "--taus", "0.5", "--draws", 20_000);
    assertThat(
            (found.get("band_upper")[0] - found.get("estimate")[0])
                / (found.get("upper")[0] - found.get("estimate")[0]))
        .isCloseTo(2.212 / 1.96, within(0.015));
    Map<String, double[]> many = qte(log(), "cbind(ms, bytes) ~ arm", "--segments", "page");
    assertThat(IntList.where(304, i -> many.get("p_adjusted")[i] < 0.05))
        .isNotEmpty()
        .isEqualTo(
            IntList.where(
                304, i -> many.get("band_lower")[i] > 0 || many.get("band_upper")[i] < 0));
  }

  /**
   * At the planned size, r = 7.94, and the normal mixture's bound is 3.035 standard errors. At a
   * tenth of it, it is 3.855, and at a hundredth 9.085.
   */
  @ParameterizedTest
  @CsvSource({"11997,3.035", "119970,3.855", "1199700,9.085"})
  void aSequentialIntervalHasTheMixturesWidth(int planned, double critical) throws IOException {
    Map<String, double[]> found =
        qte(log(), "bytes ~ arm", "--taus", "0.5", "--sequential", planned);
    assertThat((found.get("upper")[0] - found.get("estimate")[0]) / found.get("std_error")[0])
        .isBetween(critical - 0.005, (1 + 0.012 * critical) * critical);
    assertThat(found.get("band_upper")[0]).isGreaterThan(found.get("upper")[0]);
  }

  /** On a factor alone, balancing is weighting each cell up to its category's size. */
  @ParameterizedTest
  @CsvSource({"all,--quiet", "treated,--quiet", "all,--master=local[2]"})
  void balancingAFactorIsPostStratification(String population, String where) throws IOException {
    IntUnaryOperator group = i -> i % 5 < 2 ? 0 : 1;
    IntUnaryOperator arm = i -> Hashing.uniform(i, 3) < 0.3 + 0.4 * group.applyAsInt(i) ? 1 : 0;
    double[][] cells = new double[2][2];
    IntStream.range(0, 3000).forEach(i -> cells[group.applyAsInt(i)][arm.applyAsInt(i)]++);
    Path rows =
        file(
            "arm,g,y,w",
            3000,
            i -> {
              double[] own = cells[group.applyAsInt(i)];
              return arm.applyAsInt(i)
                  + ",g"
                  + group.applyAsInt(i)
                  + ","
                  + (2 * group.applyAsInt(i) + noise(i, 1))
                  + ","
                  + (own[1] + (population.equals("all") ? own[0] : 0)) / own[arm.applyAsInt(i)];
            });
    Map<String, double[]> weighted = qte(rows, "y ~ arm", "--taus", "0.3,0.7", "--weights", "w");
    Map<String, double[]> balanced =
        qte(
            rows,
            "y ~ arm",
            "--taus",
            "0.3,0.7",
            "--balance",
            "g",
            "--population",
            population,
            where);
    assertThat(balanced.get("estimate")).containsExactly(weighted.get("estimate"), within(1e-9));
    assertThat(numbers("balance.csv", "after"))
        .containsOnly(
            new double[] {
              population.equals("all") ? 0.6 : cells[1][1] / (cells[0][1] + cells[1][1])
            },
            within(1e-7));
    assertThat(numbers("balance.csv", "before")[0])
        .isCloseTo(cells[1][0] / (cells[0][0] + cells[1][0]), within(1e-9));
  }

  /**
   * The bootstrap finds the weights again in each replicate, so it is a check of the influence
   * functions.
   */
  @Test
  void theSandwichAllowsForTheWeightsAsTheBootstrapDoes() throws IOException {
    Path rows =
        file(
            "arm,x,y",
            16_000,
            i -> i % 2 + "," + noise(i, 1) + "," + (noise(i, 1) + 0.2 * noise(i, 2)));
    Object[] flags = {"--taus", "0.5", "--balance", "ns(x, df = 6)", "--se"};
    double sandwich = qte(rows, "y ~ arm", ArrayUtils.add(flags, "window")).get("std_error")[0];
    assertThat(qte(rows, "y ~ arm", ArrayUtils.add(flags, "boot")).get("std_error")[0])
        .isCloseTo(sandwich, withinPercentage(25));
    assertThat(qte(rows, "y ~ arm", "--taus", "0.5").get("std_error")[0])
        .isGreaterThan(1.8 * sandwich);
  }

  /**
   * With 2,048 users or fewer the rows are read as they are, and with more, as counts in bundles.
   */
  @ParameterizedTest
  @ValueSource(ints = {2000, 2100})
  void aLogThatRepeatsGivesTheEffectsOfAPlainFit(int users) throws IOException {
    Path rows =
        file(
            "user,arm,ms",
            150_000,
            i ->
                i % users
                    + ","
                    + i % users % 2
                    + ","
                    + Math.round(30 + i % users % 2 + 3 * noise(i % users, 1) + 3 * noise(i, 2)));
    Object[] flags = {"--taus", "0.5,0.9", "--cluster", "user", "--rounded", "1"};
    Map<String, double[]> found = qte(rows, "ms ~ arm", flags);
    Run.ok(
        ArrayUtils.addAll(
            new Object[] {
              "fit", "--input", rows, "--formula", "ms ~ arm", "--output", folder.resolve("fit")
            },
            flags));
    List<Coefficient> plain =
        QuantileRegressionModel.load(folder + "/fit/model").coefficients().rows().stream()
            .filter(row -> row.term().equals("arm"))
            .toList();
    for (int k = 0; k < 2; k++) {
      assertThat(found.get("estimate")[k])
          .isCloseTo(plain.get(k).estimate(), within(0.1 * plain.get(k).stdError()));
      assertThat(found.get("std_error")[k])
          .isCloseTo(plain.get(k).stdError(), withinPercentage(20));
    }
  }

  /** Each segment's floor is a source of noise of its own. Šidák's value for 31 effects is 3.15. */
  @Test
  void segmentsThatRestOnOneUserEachGetABandOverAll() throws IOException {
    Path rows =
        file(
            "user,arm,s,y",
            30 * 40 * 10,
            i ->
                i / 10
                    + ","
                    + (i / 10 % 40 == 0 ? "b," : "a,")
                    + i / 400
                    + ","
                    + (noise(i / 10, 1) + 0.3 * noise(i, 2)));
    Map<String, double[]> found =
        qte(rows, "y ~ arm", "--taus", "0.5", "--segments", "s", "--cluster", "user");
    assertThat((found.get("band_upper")[1] - found.get("estimate")[1]) / found.get("std_error")[1])
        .isBetween(3.15, 4.0);
    assertThat(said).contains("the arm \"b\"").doesNotContain("armb");
  }

  /** Two users whose effects have a deviation of 3 give their arm's median an error of about 2. */
  @Test
  void anArmOfTwoUsersIsNotJudgedByBundles() throws IOException {
    Path rows =
        file(
            "user,arm,y",
            2100 * 60,
            i ->
                i / 60
                    + ","
                    + (i < 120 ? "b," : "a,")
                    + Math.round(30 + 3 * noise(i / 60, 1) + noise(i, 2)));
    assertThat(
            qte(rows, "y ~ arm", "--taus", "0.5", "--cluster", "user", "--rounded", 1)
                .get("std_error")[0])
        .isBetween(1.8, 3.5);
  }

  @Test
  void copiesOfAUsersRowDoNotNarrowABalancedInterval() throws IOException {
    IntFunction<String> row =
        i ->
            i
                + ","
                + (Hashing.uniform(i, 3) < Normal.cdf(1.3 * noise(i, 1) - 0.5) ? 1 : 0)
                + ","
                + noise(i, 1)
                + ",";
    Object[] flags = {
      "--taus",
      "0.5",
      "--cluster",
      "user",
      "--balance",
      "x + I(x^2)",
      "--population",
      "treated",
      "--se",
      "window"
    };
    double once =
        qte(
                file("user,arm,x,y", 3000, i -> row.apply(i) + (noise(i, 1) + noise(i, 2))),
                "y ~ arm",
                flags)
            .get("std_error")[0];
    assertThat(
            qte(
                    file(
                        "user,arm,x,y",
                        15_000,
                        i ->
                            row.apply(i / 5)
                                + (noise(i / 5, 1) + noise(i / 5, 2) + 0.001 * noise(i, 4))),
                    "y ~ arm",
                    flags)
                .get("std_error")[0])
        .isCloseTo(once, withinPercentage(30));
  }

  @Test
  void aLiftIsInTheColumnsUnitsAndNeedsAPositiveControl() throws IOException {
    Map<String, double[]> plain = qte(log(), "ms ~ arm", "--taus", "0.5");
    Map<String, double[]> logged = qte(log(), "log(ms) ~ arm", "--taus", "0.5");
    assertThat(logged.get("lift")).containsExactly(plain.get("lift"), within(1e-9));
    assertThat(logged.get("lift_upper")).containsExactly(plain.get("lift_upper"), within(0.005));
    assertThat(
            qte(
                    file("arm,y", 2000, i -> i % 2 + "," + (0.03 + noise(i, 1))),
                    "y ~ arm",
                    "--taus",
                    "0.5")
                .get("lift")[0])
        .isNaN();
  }

  @Test
  void rowsThatOneArmLosesAreWarnedOf() throws IOException {
    Path rows =
        file(
            "arm,y,z",
            4000,
            i ->
                i % 2
                    + ","
                    + (i % 4 == 1 ? "" : latency(i))
                    + ","
                    + (i % 10 < 2 ? "" : latency(i)));
    assertThat(run(rows, "y ~ arm", "--taus", "0.5").out()).contains("in 3,000 rows");
    qte(rows, "cbind(y, z) ~ arm", "--taus", "0.5");
    assertThat(said)
        .contains("for y, the arms lose", "\"1\" loses 50.0%", "dropped 1,000", "dropped 800")
        .doesNotContain("for z, the arms");
  }

  @Test
  void countsAndASubsetGiveTheEffectsOfTheirRows() throws IOException {
    IntFunction<String> row = i -> i % 2 + "," + noise(i, 2) + "," + latency(i);
    double[] expanded =
        qte(
                file("arm,x,y", 402 + 2 * 201, i -> row.apply(i < 402 ? i : i % 201)),
                "y ~ arm",
                "--taus",
                "0.5",
                "--balance",
                "x")
            .get("estimate");
    assertThat(
            qte(
                    file(
                        "arm,x,y,n",
                        500,
                        i -> row.apply(i) + (i < 201 ? ",3" : i < 402 ? ",1" : ",9")),
                    "y ~ arm",
                    "--taus",
                    "0.5",
                    "--balance",
                    "x",
                    "--counts",
                    "n",
                    "--subset",
                    "n < 5")
                .get("estimate"))
        .containsExactly(expanded, within(1e-9));
  }

  @Test
  void faultsOfTheAssignmentAreNamed() throws IOException {
    Path rows =
        file(
            "user,arm,page,y",
            3000,
            i ->
                i % 1000
                    + ","
                    + (i == 7 ? "old" : i % 1000 % 5 < 2 ? "old" : "new")
                    + ","
                    + (i % 1000 % 5 == 4 ? "shop" : "home")
                    + ","
                    + latency(i));
    Map<String, double[]> found =
        qte(
            rows,
            "y ~ arm",
            "--taus",
            "0.5",
            "--cluster",
            "user",
            "--split",
            "1,1",
            "--segments",
            "page",
            "--control",
            "old");
    assertThat(said)
        .contains(
            "1 of the 1,000 clusters in column \"user\" is in more than one arm",
            "\"new\" has 600 for a planned 501",
            "for page=shop, no complete row is in \"old\"");
    assertThat(found.get("estimate")[2]).isNaN();
    qte(rows, "y ~ arm", "--taus", "0.5", "--split", "0.6,0.4");
    assertThat(said).isEmpty();
  }

  @Test
  void mistakesAreRefusedWithTheirCause() throws IOException {
    Path rows =
        file(
            "arm,x,g,y",
            400,
            i ->
                i % 2
                    + ","
                    + (i % 2 * 10 + noise(i, 2))
                    + ","
                    + (i % 10 == 1 ? "rare" : "usual")
                    + ","
                    + latency(i));
    run(rows, "y ~ arm + x").isRefusedWith("one column that holds the arms");
    run(rows, "y ~ arm", "--control", "2").isRefusedWith("the control arm \"2\" has no rows");
    run(rows, "y ~ arm", "--subset", "arm == 1").isRefusedWith("nothing to compare");
    run(rows, "y ~ arm", "--split", "1,1,1").isRefusedWith("3 shares, but 2 arms");
    run(rows, "y ~ arm", "--balance", "x").isRefusedWith("cannot be balanced on \"x\"");
    run(rows, "y ~ arm", "--balance", "g")
        .isRefusedWith("the arm \"0\" cannot be balanced on \"gusual\"");
    run(rows, "y ~ arm", "--balance", "log(y)").isRefusedWith("before the treatment");
    run(rows, "y ~ arm", "--population", "treated").isRefusedWith("needs terms to balance");
    run(rows, "arm ~ y").isRefusedWith("arms in column \"y\"");
  }

  @Test
  void theReportKeepsNamesAsTextAndAnOutputIsReplacedWhole() throws IOException {
    qte(WAGES, "wage ~ smsa", "--taus", "0.5", "--balance", "education");
    qte(
        file("arm,y", 2000, i -> (i % 2 == 0 ? "<b>old</b>," : "=new,") + (i % 2 + noise(i, 1))),
        "y ~ arm",
        "--taus",
        "0.1,0.5,0.9");
    assertThat(folder.resolve("out/balance.csv")).doesNotExist();
    assertThat(Files.readString(folder.resolve("out/report.html")))
        .contains("higher at p10 to p90")
        .doesNotContain("<b>old");
    assertThat(Files.readString(folder.resolve("out/qte.csv"))).doesNotContain(",=new");
  }

  @Test
  void aDatasetGivesTheCommandsEffects() throws IOException {
    Path rows = log();
    double[] ofCommand =
        qte(rows, "ms ~ arm", "--taus", "0.5", "--segments", "page").get("estimate");
    assertThat(
            new QuantileTreatmentEffects()
                    .setFormula("ms ~ arm")
                    .setQuantileProbabilities(0.5)
                    .setSegments("page")
                    .fit(
                        Run.spark()
                            .read()
                            .option("header", true)
                            .option("inferSchema", true)
                            .csv(rows.toString()))
                    .effects()
                    .rows()
                    .stream()
                    .mapToDouble(TreatmentEffect::estimate)
                    .toArray())
        .containsExactly(ofCommand, within(1e-9));
  }
}
