package dev.qrp.app.study;

import dev.qrp.common.Text;
import dev.qrp.ml.Coefficient;
import dev.qrp.ml.Hypothesis;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Target;
import dev.qrp.ml.TestResult;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;

/**
 * The size and the power of the everyday tests, on real responses as they are. The arguments are
 * the folder of the data, and the replications.
 */
public final class SizeStudy {
  private record Source(String file, String response, String predictor) {}

  private static final List<Source> SOURCES =
      List.of(
          new Source("census2000", "logwk", "educ"),
          new Source("protein", "RMSD", "F3"),
          new Source("nlsy2000", "wage", "afqt"),
          new Source("census1980", "logwk", "educ"),
          new Source("pension", "inc", "age"));

  private SizeStudy() {}

  public static void main(String[] arguments) throws IOException {
    int count = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 400;
    MarkdownTable table =
        new MarkdownTable(
            "Response",
            "Rows",
            "`p_value` at 0.9",
            "Two terms",
            "A variable",
            "Two levels",
            "`--between`");
    for (Source source : SOURCES) {
      Map<String, List<String>> cells =
          Population.cells(Path.of(arguments[0], source.file + ".csv.gz"));
      double[] y = Population.typed(cells.get(source.response)).values();
      double[] x = Population.typed(cells.get(source.predictor)).values();
      for (int rows : new int[] {2000, 20_000}) {
        double[][] p =
            Arithmetic.transpose(
                IntStream.range(0, count)
                    .parallel()
                    .mapToObj(seed -> pValues(y, x, rows, seed))
                    .toArray(double[][]::new));
        IntFunction<String> rate =
            test ->
                Text.format(
                    "%.1f",
                    100.0 * Arrays.stream(p[test]).filter(value -> value < 0.05).count() / count);
        int tests = p.length / 2;
        table.row(
            "`" + source.file + "`",
            Stream.concat(
                Stream.of(Text.format("%,d", rows)),
                IntStream.range(0, tests)
                    .mapToObj(test -> rate.apply(test) + " (" + rate.apply(tests + test) + ")")));
      }
    }
    table.writeTo("evidence/placebos.md", "sizes");
  }

  /**
   * The coin d and the number u have no effect. The coin e stretches the response about its median,
   * by a few standard errors.
   */
  private static double[] pValues(double[] y, double[] x, int rows, int seed) {
    SplittableRandom random = new SplittableRandom(Hashing.mix(rows, seed));
    int[] drawn = random.ints(rows, 0, y.length).toArray();
    double[] e = random.ints(rows, 0, 2).asDoubleStream().toArray();
    double[] response = Arithmetic.gather(y, drawn, rows);
    double median = new Percentile().evaluate(response, 50);
    Arrays.setAll(response, i -> response[i] + e[i] * (response[i] - median) * 7 / Math.sqrt(rows));
    QuantileRegressionModel model =
        Samples.fit(
            new TreeMap<>(
                Map.of(
                    "y",
                    response,
                    "x",
                    Arithmetic.gather(x, drawn, rows),
                    "e",
                    e,
                    "d",
                    random.ints(rows, 0, 2).asDoubleStream().toArray(),
                    "u",
                    random.doubles(rows).toArray())),
            new QuantileRegression()
                .setFormula("y ~ x + d + e + u + I(u^2)")
                .setQuantileProbabilities(0.1, 0.5, 0.9)
                .setDraws(100)
                .setSeed(seed));
    return Stream.of("d", "e")
        .flatMapToDouble(
            coin ->
                DoubleStream.concat(
                    model.coefficients().rows().stream()
                        .filter(row -> row.term().equals(coin) && row.tau() == 0.9)
                        .mapToDouble(Coefficient::pValue),
                    Stream.of(
                            Target.ofTerms(coin, "u"),
                            coin.equals("d")
                                ? Target.ofTerms().withVariables("u")
                                : Target.ofTerms(coin).withVariables("u"),
                            Target.ofTerms(coin).atLevels(0.1, 0.9),
                            Target.ofTerms(coin).between(0.9, 0.1))
                        .mapToDouble(
                            target ->
                                model.test(target, Hypothesis.ZERO).rows().stream()
                                    .filter(row -> row.statistic().equals("wald"))
                                    .mapToDouble(TestResult::pValue)
                                    .findFirst()
                                    .orElse(Double.NaN))))
        .toArray();
  }
}
