package dev.qrp.app.study;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.data.Cells;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.estimators.Estimator;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.DistributionFunctions;
import dev.qrp.inference.Functionals;
import dev.qrp.inference.Interval;
import dev.qrp.inference.Query;
import dev.qrp.inference.RowLimits;
import dev.qrp.model.Fit;
import dev.qrp.model.Outputs;
import dev.qrp.model.Predictor;
import dev.qrp.numeric.Normal;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.interpolation.LinearInterpolator;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.distribution.FDistribution;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.distribution.LogNormalDistribution;
import org.apache.commons.math3.distribution.LogisticDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.ParetoDistribution;
import org.apache.commons.math3.distribution.RealDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/**
 * The coverage of intervals that rest on the pooled shape, where the truth is known. The cases
 * "tuned" chose its constants, and those set "aside" give the manual's table.
 */
public final class ShapeStudy {
  private static final double AT = 0.8;
  private static final double[] FEW = {0.05, 0.5, 0.95};
  private static final List<String> TARGETS =
      List.of(
          "Q(0.75)",
          "Q(0.99)",
          "Q(0.999)",
          "F at 0.995",
          "Mean F",
          "Quartile range",
          "Mean",
          "Shortfall",
          "Gini");

  /** y = 10 + x + (1 + x)e. In a cluster of ten rows, the normal scores of e have a correlation. */
  private record Case(String name, RealDistribution error, double correlation) {}

  private static final List<Case> TUNED =
      List.of(
          new Case("Normal", new NormalDistribution(), 0),
          new Case("Lognormal(1)", new LogNormalDistribution(0, 1), 0),
          new Case("t(3)", new TDistribution(3), 0));

  private static final List<Case> ASIDE =
      List.of(
          new Case("Beta(2, 3)", new BetaDistribution(2, 3), 0),
          new Case("Logistic", new LogisticDistribution(0, 1), 0),
          new Case("Gamma(2)", new GammaDistribution(2, 1), 0),
          new Case("Lognormal(0.75)", new LogNormalDistribution(0, 0.75), 0),
          new Case("t(4)", new TDistribution(4), 0),
          new Case("Pareto(3)", new ParetoDistribution(1, 3), 0),
          new Case("F(8, 7)", new FDistribution(8, 7), 0),
          new Case("Logistic, clustered", new LogisticDistribution(0, 1), 0.3));

  private ShapeStudy() {}

  public static void main(String[] arguments) throws IOException {
    boolean aside = arguments[0].equals("aside");
    int samples = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 300;
    MarkdownTable table =
        new MarkdownTable(
            Stream.concat(Stream.of("Error", "Rows", "Levels"), TARGETS.stream())
                .toArray(String[]::new));
    for (Case known : aside ? ASIDE : TUNED) {
      Law law = Law.of(known.error);
      for (int rows : new int[] {2000, 20_000}) {
        double[] taus = rows == 2000 == aside ? Settings.DEFAULTS.taus() : FEW;
        List<Interval[]> found =
            IntStream.range(0, samples)
                .parallel()
                .mapToObj(
                    seed ->
                        estimates(law, known.correlation, rows, taus, seed + (aside ? 20_000 : 0)))
                .toList();
        double[] truths = truths(law);
        table.row(
            known.name,
            Stream.concat(
                Stream.of(Text.format("%,d", rows), "" + taus.length),
                IntStream.range(0, truths.length)
                    .mapToObj(t -> cell(found.stream().map(all -> all[t]).toList(), truths[t]))));
      }
    }
    if (aside) {
      table.writeTo("evidence/shapes.md", "coverage");
    }
  }

  /** Quantiles at normal scores from −7 to 7, which are quicker to interpolate than to find. */
  private record Law(RealDistribution error, UnivariateFunction byScore) {
    static Law of(RealDistribution error) {
      double[] scores = column(2801, i -> i / 200.0 - 7);
      return new Law(
          error,
          new LinearInterpolator()
              .interpolate(
                  scores,
                  Arrays.stream(scores)
                      .map(Normal::cdf)
                      .map(error::inverseCumulativeProbability)
                      .toArray()));
    }

    double quantile(double tau) {
      return 10 + AT + (1 + AT) * error.inverseCumulativeProbability(tau);
    }

    /** ∫ weight(τ) Q(τ) dτ from a level on. */
    double integral(double from, DoubleUnaryOperator weight) {
      double start = Math.max(-7, Normal.quantile(from));
      return IntStream.range(0, 20_000)
              .mapToDouble(i -> start + (i + 0.5) * (7 - start) / 20_000)
              .map(
                  z ->
                      weight.applyAsDouble(Normal.cdf(z))
                          * (10 + AT + (1 + AT) * byScore.value(z))
                          * Normal.density(z))
              .sum()
          * (7 - start)
          / 20_000;
    }
  }

  private static final double[] POINTS = column(20, i -> (i + 0.5) / 20);

  private static double[] truths(Law law) {
    double mean = law.integral(0, tau -> 1);
    return new double[] {
      law.quantile(0.75),
      law.quantile(0.99),
      law.quantile(0.999),
      0.995,
      Arrays.stream(POINTS)
          .map(x -> law.error.cumulativeProbability((law.quantile(0.97) - 10 - x) / (1 + x)))
          .average()
          .orElseThrow(),
      law.quantile(0.75) - law.quantile(0.25),
      mean,
      law.integral(0.95, tau -> 20),
      law.integral(0, tau -> 2 * tau - 1) / mean
    };
  }

  private static Interval[] estimates(
      Law law, double correlation, int rows, double[] taus, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] x = random.doubles(rows).toArray();
    double[] shared = column(rows / 10, i -> random.nextGaussian());
    double[] y =
        column(
            rows,
            i ->
                10
                    + x[i]
                    + (1 + x[i])
                        * law.byScore.value(
                            Math.sqrt(correlation) * shared[i / 10]
                                + Math.sqrt(1 - correlation) * random.nextGaussian()));
    Frame data =
        points(x)
            .with("y", Cells.numbers(y))
            .with(Field.cluster("c"), Cells.numbers(column(rows, i -> Math.floorDiv(i, 10))));
    Fit fit =
        Estimator.fit(
            LocalTable.of(data, 1),
            new ModelSpec(
                Formula.parse("y ~ x", List.of("x", "y")),
                Map.of("x", Kind.NUMBER, "y", Kind.NUMBER),
                "",
                correlation > 0 ? "c" : ""),
            Settings.of(taus).with(Options.REFITS, 100));
    Bands bands = new Bands(fit, new Confidence(0.95, 100, 1));
    Frame point = points(AT);
    Outputs outputs =
        new Outputs(new double[] {0.75, 0.99, 0.999}, new double[0], true, List.of(), 0.95);
    double[] scored = RowLimits.added(fit, Predictor.of(fit, outputs)).quantilesOfRow(point);
    Progress silent = Progress.silent();
    return Stream.of(
            IntStream.range(0, 3)
                .mapToObj(
                    t -> new Interval(scored[t], 0, scored[3 + 2 * t], scored[4 + 2 * t], 0, 0)),
            Stream.of(
                DistributionFunctions.estimate(
                    bands,
                    LocalTable.of(point, 1),
                    Query.QUANTILE,
                    new double[] {law.quantile(0.995)},
                    silent)[0][0],
                DistributionFunctions.estimate(
                    bands,
                    LocalTable.of(points(POINTS), 1),
                    Query.QUANTILE.averaged(""),
                    new double[] {law.quantile(0.97)},
                    silent)[0][0]),
            Stream.of(
                    Functionals.Name.INTERQUARTILE_RANGE,
                    Functionals.Name.MEAN,
                    Functionals.Name.SHORTFALL,
                    Functionals.Name.GINI)
                .map(
                    name ->
                        Functionals.estimate(
                                bands,
                                LocalTable.of(point, 1),
                                Query.QUANTILE,
                                new Functionals.Wanted(name, 0.95, null),
                                silent)
                            .get(0)))
        .flatMap(some -> some)
        .toArray(Interval[]::new);
  }

  /** The percentage covered, and the median width over that of the central 95% of the estimates. */
  private static String cell(List<Interval> found, double truth) {
    DescriptiveStatistics estimates =
        new DescriptiveStatistics(found.stream().mapToDouble(Interval::estimate).toArray());
    return Text.format(
        "%.0f (%.2f)",
        100.0
            * found.stream().filter(each -> each.lower() <= truth && truth <= each.upper()).count()
            / found.size(),
        new Median()
                .evaluate(found.stream().mapToDouble(each -> each.upper() - each.lower()).toArray())
            / (estimates.getPercentile(97.5) - estimates.getPercentile(2.5)));
  }

  private static double[] column(int rows, IntToDoubleFunction value) {
    return IntStream.range(0, rows).mapToDouble(value).toArray();
  }

  private static Frame points(double... x) {
    return Frame.of(0, x.length, Map.of("x", Cells.numbers(x)));
  }
}
