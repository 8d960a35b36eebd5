package dev.qrp.app.study;

import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.numeric.Hashing;
import dev.qrp.numeric.Normal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * A known conditional distribution on x in [0, 1], whose quantile is curve(x) + (1 + growth · x) ·
 * noise(τ).
 *
 * @param df that of a well-chosen natural spline, whose bias is small beside its standard error
 * @param place the quantile function of x
 */
record BandCase(
    String label,
    int rows,
    int df,
    Sampling sampling,
    DoubleUnaryOperator place,
    DoubleUnaryOperator curve,
    double growth,
    DoubleUnaryOperator noise) {
  /** How the rows are drawn. */
  enum Sampling {
    PLAIN,
    TWO_GROUPS,
    WEIGHTS,
    CLUSTERS
  }

  private static final int POINTS = 50;
  private static final int CLUSTER_SIZE = 10;
  private static final double CLUSTER_CORRELATION = 0.3;

  /** The constants of the bands were chosen on these. */
  static final List<BandCase> TUNED =
      List.of(
          new BandCase(
              "One wave", 1500, 6, Sampling.PLAIN, u -> u, x -> wave(1, x), 0, Normal::quantile),
          new BandCase(
              "One wave", 5000, 6, Sampling.PLAIN, u -> u, x -> wave(1, x), 0, Normal::quantile),
          new BandCase(
              "Growth in two groups",
              12_000,
              7,
              Sampling.TWO_GROUPS,
              u -> u,
              x -> 3 * Math.log(0.3 + x),
              1,
              Normal::quantile),
          new BandCase(
              "A hill, with gamma-like noise",
              20_000,
              10,
              Sampling.PLAIN,
              u -> u,
              x -> 2 * bump(0.4, 12, x),
              1,
              tau -> Math.pow(1 + Normal.quantile(tau) / 4, 3)),
          new BandCase(
              "An arch, with skewed x and heavy tails",
              30_000,
              6,
              Sampling.PLAIN,
              BandCase::skewed,
              x -> Math.sin(2.5 * x),
              0.5,
              BandCase::heavy),
          new BandCase(
              "A line, with weights and lognormal noise",
              10_000,
              3,
              Sampling.WEIGHTS,
              u -> u,
              x -> x,
              0,
              tau -> 2 * Math.exp(Normal.quantile(tau) / 2)),
          new BandCase(
              "Three waves",
              20_000,
              14,
              Sampling.PLAIN,
              u -> u,
              x -> wave(3, x),
              0,
              BandCase::logistic),
          new BandCase(
              "An exponential, in clusters",
              10_000,
              5,
              Sampling.CLUSTERS,
              BandCase::bell,
              x -> Math.exp(2 * x) / 3,
              0,
              Normal::quantile));

  static final List<BandCase> SET_ASIDE =
      List.of(
          new BandCase(
              "Growth in two groups, with skewed noise",
              30_000,
              8,
              Sampling.TWO_GROUPS,
              u -> u,
              x -> 5 * Math.sqrt(0.2 + x),
              1.5,
              tau -> 5 * Math.exp(Normal.quantile(tau) / 5)),
          new BandCase(
              "An S-curve",
              8000,
              7,
              Sampling.PLAIN,
              BandCase::bell,
              x -> 2 / (1 + Math.exp(5 - 10 * x)),
              0,
              BandCase::logistic),
          new BandCase(
              "A decay, with weights and Gumbel noise",
              15_000,
              5,
              Sampling.WEIGHTS,
              BandCase::skewed,
              x -> 2 * Math.exp(-3 * x),
              -0.5,
              tau -> -0.8 * Math.log(-Math.log(tau))),
          new BandCase(
              "Two hills, in clusters, with heavy tails",
              40_000,
              14,
              Sampling.CLUSTERS,
              u -> u,
              x -> bump(0.3, 40, x) + bump(0.7, 30, x),
              0,
              BandCase::heavy));

  private static double skewed(double u) {
    return -Math.log1p(-u * (1 - Math.exp(-3))) / 3;
  }

  private static double bell(double u) {
    return Math.acos(1 - 2 * u) / Math.PI;
  }

  private static double logistic(double tau) {
    return 0.55 * Math.log(tau / (1 - tau));
  }

  /** Tukey's law, with tails like those of Student's t on five degrees of freedom. */
  private static double heavy(double tau) {
    return 4 * (Math.pow(1 - tau, -0.12) - Math.pow(tau, -0.12));
  }

  private static double wave(int count, double x) {
    return Math.sin(2 * Math.PI * count * x);
  }

  private static double bump(double centre, double sharpness, double x) {
    return Math.exp(-sharpness * (x - centre) * (x - centre));
  }

  ModelSpec spline() {
    return spec("ns(x, df = " + df + ")");
  }

  ModelSpec smooth() {
    return spec("s(x)");
  }

  private ModelSpec spec(String term) {
    return new ModelSpec(
        Formula.parse("y ~ " + (sampling == Sampling.TWO_GROUPS ? "g * " : "") + term, List.of()),
        Map.of("x", Kind.NUMBER, "y", Kind.NUMBER, "w", Kind.NUMBER, "g", Kind.TEXT),
        sampling == Sampling.WEIGHTS ? "w" : "",
        sampling == Sampling.CLUSTERS ? "cluster" : "");
  }

  Frame draw(long seed) {
    SplittableRandom random = new SplittableRandom(Hashing.mix(seed, rows));
    Map<String, Cells> columns = predictors(random.doubles(rows).toArray());
    Frame frame = Samples.frame(rows, columns);
    double shared = sampling == Sampling.CLUSTERS ? CLUSTER_CORRELATION : 0;
    double[] y = new double[rows];
    double ofCluster = 0;
    for (int i = 0; i < rows; i++) {
      ofCluster = i % CLUSTER_SIZE == 0 ? random.nextGaussian() : ofCluster;
      double normal = Math.sqrt(shared) * ofCluster + Math.sqrt(1 - shared) * random.nextGaussian();
      y[i] = quantile(frame, i, Normal.cdf(normal));
    }
    columns.put("y", Cells.numbers(y));
    columns.put("w", Cells.numbers(random.doubles(rows).map(u -> Math.exp(2 * u)).toArray()));
    columns.put(
        "cluster",
        Cells.numbers(
            IntStream.range(0, rows).map(i -> i / CLUSTER_SIZE).asDoubleStream().toArray()));
    return Samples.frame(rows, columns);
  }

  /** Points that are spread as the rows are. */
  Frame grid() {
    return Samples.frame(
        POINTS,
        predictors(IntStream.range(0, POINTS).mapToDouble(i -> (i + 0.5) / POINTS).toArray()));
  }

  private Map<String, Cells> predictors(double[] places) {
    return new HashMap<>(
        Map.of(
            "x",
            Cells.numbers(Arrays.stream(places).map(place).toArray()),
            "g",
            Cells.text(
                IntStream.range(0, places.length).mapToObj(i -> i % 2 == 0 ? "a" : "b").toList())));
  }

  /** Odd rows are in the second group. */
  double quantile(Frame frame, int row, double tau) {
    double x = frame.numbers("x")[row];
    return curve.applyAsDouble(x)
        + (sampling == Sampling.TWO_GROUPS ? row % 2 * (0.3 + x / 2) : 0)
        + (1 + growth * x) * noise.applyAsDouble(tau);
  }
}
