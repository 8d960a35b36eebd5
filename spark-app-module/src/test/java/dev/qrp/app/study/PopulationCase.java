package dev.qrp.app.study;

import dev.qrp.data.Cells;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A population of the coverage study.
 *
 * @param setAside whether it was kept out of all tuning
 * @param slope the variable of the derivative
 * @param contrast a variable and two of its values
 */
record PopulationCase(
    String name,
    boolean setAside,
    Supplier<Population> population,
    String slope,
    String... contrast) {
  private static final String CENSUS = "educ + black + exper + I(exper^2)";

  /** Makes one row. The second source of randomness starts alike for all rows of a cluster. */
  private interface Generator {
    double[] row(SplittableRandom random, SplittableRandom cluster);
  }

  /** The folder holds the files that docs/evidence/calibration.md lists. */
  static List<PopulationCase> real(Path folder) {
    return List.of(
        wages(),
        new PopulationCase(
            "wages in dollars, splines",
            false,
            () ->
                Population.read(
                    wageFile(),
                    "wage",
                    y -> y,
                    "",
                    "education + ethnicity + parttime + ns(experience, knots = c(8, 16, 27),"
                        + " Boundary.knots = c(0, 50))"),
            "experience",
            "parttime",
            "yes",
            "no"),
        census(folder, 1980, true),
        census(folder, 1990, false),
        census(folder, 2000, false),
        new PopulationCase(
            "pension",
            false,
            () ->
                Population.read(
                    folder.resolve("pension.csv.gz"),
                    "net_tfa",
                    y -> y,
                    "",
                    "e401 + age + inc + fsize + educ + marr + twoearn + db + pira + hown"),
            "inc",
            "e401",
            "1",
            "0"),
        new PopulationCase(
            "protein",
            false,
            () ->
                Population.read(
                    folder.resolve("protein.csv.gz"),
                    "RMSD",
                    y -> y,
                    "",
                    "F1 + F2 + F3 + F4 + F5 + F6 + F7 + F8 + F9"),
            "F3",
            "F4",
            "120",
            "80"),
        new PopulationCase(
            "nlsy2000",
            true,
            () ->
                Population.read(
                    folder.resolve("nlsy2000.csv.gz"),
                    "wage",
                    Math::log,
                    "",
                    "age + central_city + msa + region + black + hispanic + education + afqt +"
                        + " family_responsibility + years_worked_civilian + years_worked_military +"
                        + " part_time + industry"),
            "afqt",
            "black",
            "yes",
            "no"),
        new PopulationCase(
            "india",
            true,
            () ->
                Population.read(
                    folder.resolve("india.csv.gz"),
                    "cheight",
                    y -> y,
                    "",
                    "cage + I(cage^2) + breastfeeding + csex + ctwin + mbmi + mage + medu +"
                        + " mresidence"),
            "cage",
            "csex",
            "male",
            "female"));
  }

  static PopulationCase wages() {
    return new PopulationCase(
        "wages",
        false,
        () ->
            Population.read(
                wageFile(),
                "wage",
                Math::log,
                "",
                "education + experience + I(experience^2) + ethnicity + smsa + parttime"),
        "experience",
        "parttime",
        "yes",
        "no");
  }

  private static Path wageFile() {
    return Path.of(System.getProperty("qrp.root"), "examples", "data", "cps1988.csv");
  }

  private static PopulationCase census(Path folder, int year, boolean setAside) {
    return new PopulationCase(
        "census" + year,
        setAside,
        () ->
            Population.read(
                folder.resolve("census" + year + ".csv.gz"), "logwk", y -> y, "perwt", CENSUS),
        "exper",
        "black",
        "1",
        "0");
  }

  /** All fit y ~ x + d + u, where d is 0 or 1 and u has no effect. */
  static List<PopulationCase> simulated() {
    return List.of(
        simulated(
            "scale exponential in x",
            false,
            0,
            (random, cluster) -> {
              double x = random.nextGaussian();
              double d = coin(random, 0.5);
              return new double[] {x + d + Math.exp(0.7 * x) * random.nextGaussian(), x, d};
            }),
        simulated(
            "shape differs by group",
            false,
            0,
            (random, cluster) -> {
              double x = random.nextDouble();
              double d = coin(random, 0.3);
              return new double[] {
                x + (d > 0 ? Math.exp(random.nextGaussian()) : 4 * random.nextDouble()), x, d
              };
            }),
        simulated(
            "2% treated",
            false,
            0,
            (random, cluster) -> {
              double x = random.nextGaussian();
              double d = coin(random, 0.02);
              return new double[] {x + (1 + d) * random.nextExponential(), x, d};
            }),
        skewedPredictor(),
        simulated(
            "lognormal weights",
            false,
            0,
            (random, cluster) -> {
              double x = random.nextGaussian();
              double d = coin(random, 0.4);
              return new double[] {
                x * x / 2 + d + random.nextGaussian(),
                x,
                d,
                Math.exp(0.8 * random.nextGaussian() + 0.2 * x)
              };
            }),
        simulated(
            "clusters of 20, a wrong model",
            false,
            20,
            (random, cluster) -> {
              double x = 0.7 * cluster.nextGaussian() + 0.7 * random.nextGaussian();
              double d = coin(cluster, 0.5);
              return new double[] {
                Math.abs(x) + d + 0.6 * cluster.nextGaussian() + (1 + d) * random.nextExponential(),
                x,
                d
              };
            }),
        simulated(
            "omitted curve, heavy tails",
            true,
            0,
            (random, cluster) -> {
              double x = 4 * random.nextDouble();
              double d = coin(random, x / 4);
              return new double[] {
                2 * Math.sin(2 * x)
                    + d * x
                    + 0.5 * random.nextGaussian() / Math.sqrt(random.nextExponential()),
                x,
                d
              };
            }),
        simulated(
            "5% treated, a gamma predictor, weights",
            true,
            0,
            (random, cluster) -> {
              double x = random.nextExponential() + random.nextExponential();
              double d = coin(random, 0.05);
              return new double[] {
                (1 + x + d) * Math.exp(0.6 * random.nextGaussian()) + Math.sqrt(x),
                x,
                d,
                0.3 + random.nextExponential()
              };
            }),
        simulated(
            "clusters of 10, a tenth treated",
            true,
            10,
            (random, cluster) -> {
              double x = random.nextExponential();
              double d = coin(cluster, 0.1);
              return new double[] {
                x * (1 + 0.3 * cluster.nextGaussian())
                    + d
                    + cluster.nextExponential()
                    + random.nextGaussian(),
                x,
                d
              };
            }));
  }

  static PopulationCase skewedPredictor() {
    return simulated(
        "skewed predictor, a wrong model",
        false,
        0,
        (random, cluster) -> {
          double x = Math.exp(random.nextGaussian());
          double d = coin(random, 0.5);
          return new double[] {2 * Math.log1p(x) + d + 0.4 * random.nextGaussian(), x, d};
        });
  }

  private static double coin(SplittableRandom random, double chance) {
    return random.nextDouble() < chance ? 1 : 0;
  }

  /** A generator gives y, x, d and perhaps a weight. Clusters have geometric sizes. */
  private static PopulationCase simulated(
      String name, boolean setAside, int clusterSize, Generator generator) {
    return new PopulationCase(
        name,
        setAside,
        () -> {
          SplittableRandom random = new SplittableRandom(name.hashCode());
          double[][] rows = new double[Population.SIZE][];
          double[] clusters = new double[rows.length];
          for (int i = 0; i < rows.length; i++) {
            clusters[i] =
                i == 0 ? 0 : clusters[i - 1] + coin(random, 1.0 / Math.max(1, clusterSize));
            rows[i] =
                generator.row(random, new SplittableRandom(Hashing.mix((long) clusters[i], 0)));
          }
          double[][] values = Arithmetic.transpose(rows);
          Map<String, Cells> columns =
              new HashMap<>(Map.of("u", Cells.numbers(random.doubles(rows.length).toArray())));
          IntStream.range(0, values.length)
              .forEach(
                  j -> columns.put(List.of("y", "x", "d", "w").get(j), Cells.numbers(values[j])));
          if (clusterSize > 0) {
            columns.put("cluster", Cells.numbers(clusters));
          }
          return Population.of(columns, "x + d + u");
        },
        "x",
        "d",
        "1",
        "0");
  }
}
