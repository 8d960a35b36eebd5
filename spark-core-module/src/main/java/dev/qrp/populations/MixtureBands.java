package dev.qrp.populations;

import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Conversion;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Table;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Estimates;
import dev.qrp.inference.Interval;
import dev.qrp.inference.Kernel;
import dev.qrp.inference.Linearised;
import dev.qrp.inference.Query;
import dev.qrp.inference.Sampling;
import dev.qrp.model.Distribution;
import dev.qrp.model.Fit;
import dev.qrp.model.ShapeTable;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Logits;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Bands for the quantiles of mixtures, and for their differences. The error of a quantile q is that
 * of the points' own quantiles at q, averaged with their densities f(q | x) as weights. If the
 * points are a sample, it also has −(mean F(q | x) − τ) / f(q).
 */
final class MixtureBands {
  /**
   * A quantile may owe this share of its density to what a fit without a shape only guesses, or to
   * levels without errors.
   */
  private static final double MOST_GUESSED = 0.1;

  private static final int MOST_LOADINGS = 7_000_000;

  /** The entries of the row of sums that follows a quantile's loadings. */
  private static final int WEIGHT = 0;

  private static final int DENSITY = 1;
  private static final int GUESSED = 2;
  private static final int WITHOUT_ERRORS = 3;

  private static final int ON_SHAPE = 4;

  private final Bands bands;
  private final Mixture mixture;
  private final Table points;
  private final double[] taus;
  private final double[][] quantiles;
  private final int levels;
  private final int width;

  /**
   * By scenario. Each quantile has a row of loadings for each fitted level, and then a row of
   * totals, which ends with its gradient in the shape.
   */
  private final double[][][] sums;

  MixtureBands(Bands bands, Mixture mixture, Table points, long count, double[] taus) {
    this.bands = bands;
    this.mixture = mixture;
    this.points = points;
    this.taus = taus;
    levels = mixture.table().taus().length;
    width = bands.fit().coordinates().width();
    Limits.check(
        (long) mixture.scenarios().size() * taus.length * levels * width,
        MOST_LOADINGS,
        "loadings (quantiles × fitted levels × columns)");
    quantiles = MixtureQuantiles.of(mixture, points, count, taus);
    sums =
        mixture.sum(
            points,
            "weighing the points by their densities",
            taus.length * (levels + 1),
            Math.max(width, ON_SHAPE + mixture.table().logits().length),
            new Weighing(quantiles, nearestWithErrors(bands.fit())));
  }

  private static int[] nearestWithErrors(Fit fit) {
    int[] usable = new Kernel(fit).usableLevels();
    return IntStream.range(0, fit.grid().size())
        .map(
            k ->
                Arrays.stream(usable)
                    .boxed()
                    .min(Comparator.comparingInt(other -> Math.abs(other - k)))
                    .orElse(k))
        .toArray();
  }

  /** A level without errors borrows those of the nearest that has them. */
  private record Weighing(double[][] quantiles, int[] nearest) implements Mixture.Tally {
    @Override
    public void add(Mixture.Point point, double[][] sums) {
      for (int t = 0; t < quantiles[0].length; t++) {
        Distribution distribution = point.distribution;
        double logit = distribution.logit(quantiles[point.scenario][t]);
        double density = point.weight * distribution.density(logit);
        int first = t * (nearest.length + 1);
        double[] totals = sums[first + nearest.length];
        totals[WEIGHT] += point.weight;
        if (density > 0) {
          totals[DENSITY] += density;
          ShapeTable.Place place = distribution.table().place(logit);
          totals[GUESSED] += distribution.table().knows(logit) ? 0 : density;
          distribution
              .table()
              .addGradient(logit, density * place.unit(distribution.quantiles()), totals, ON_SHAPE);
          totals[WITHOUT_ERRORS] +=
              nearest[place.from()] != place.from() || nearest[place.to()] != place.to()
                  ? density
                  : 0;
          point.addLoadings(density * (1 - place.share()), sums[first + nearest[place.from()]]);
          point.addLoadings(density * place.share(), sums[first + nearest[place.to()]]);
        }
      }
    }
  }

  private double total(int scenario, int tau, int entry) {
    return sums[scenario][tau * (levels + 1) + levels][entry];
  }

  /** Whether some scenario's quantile owes more than a little of its density to something. */
  private boolean leansOn(int entry, int tau) {
    return IntStream.range(0, sums.length)
        .anyMatch(s -> !(total(s, tau, entry) < MOST_GUESSED * total(s, tau, DENSITY)));
  }

  /**
   * By part and level, with a band for each part that holds at all levels.
   *
   * @param parts each one's weights on the scenarios
   * @param query says whether the points are a sample, and of which clusters
   */
  Interval[][] of(double[][] parts, Query query, Progress progress) {
    Linearised[] statistics = Linearised.zeros(parts.length * taus.length, levels);
    for (int at = 0; at < statistics.length; at++) {
      for (int s = 0; s < sums.length; s++) {
        statistics[at].add(parts[at / taus.length][s], linearised(s, at % taus.length));
      }
    }
    boolean[] known = new boolean[taus.length];
    boolean hasErrors = new Kernel(bands.fit()).usableLevels().length > 0;
    IntStream.range(0, taus.length)
        .forEach(t -> known[t] = hasErrors && !leansOn(WITHOUT_ERRORS, t) && !isGuessed(t));
    warn(known, hasErrors, progress);
    Estimates estimates =
        new Estimates(
            statistics,
            query.sampled() && hasErrors ? sampling(parts, query.clusters()) : Sampling.NONE);
    Interval[] pointwise = bands.pointwise(estimates);
    Interval[][] intervals = new Interval[parts.length][taus.length];
    for (int part = 0; part < parts.length; part++) {
      int first = part * taus.length;
      double[] errors = new double[statistics.length];
      IntStream.range(0, taus.length)
          .forEach(t -> errors[first + t] = known[t] ? pointwise[first + t].error() : 0);
      double uniform = bands.uniformOver(estimates, errors);
      Arrays.setAll(
          intervals[part],
          t ->
              known[t]
                  ? pointwise[first + t].banded(uniform)
                  : Interval.around(pointwise[first + t].estimate(), Double.NaN, 0, 0));
    }
    return intervals;
  }

  private Linearised linearised(int scenario, int tau) {
    double density = total(scenario, tau, DENSITY);
    double[][] loadings = new double[levels][];
    Arrays.setAll(
        loadings,
        k ->
            Arithmetic.scaled(
                density > 0 ? 1 / density : 0,
                Arrays.copyOf(sums[scenario][tau * (levels + 1) + k], width)));
    return Linearised.of(
        isGuessed(tau) ? Double.NaN : quantiles[scenario][tau],
        loadings,
        Arithmetic.scaled(
            density > 0 ? 1 / density : 0,
            Arrays.copyOfRange(
                sums[scenario][tau * (levels + 1) + levels],
                ON_SHAPE,
                ON_SHAPE + mixture.table().logits().length)));
  }

  private boolean isGuessed(int tau) {
    return leansOn(GUESSED, tau) && total(0, tau, DENSITY) > 0;
  }

  private void warn(boolean[] known, boolean hasErrors, Progress progress) {
    List<Double> guessed =
        IntStream.range(0, taus.length).filter(this::isGuessed).mapToObj(t -> taus[t]).toList();
    if (!guessed.isEmpty()) {
      progress.warn(
          bands
              .fit()
              .unknown("the population's quantile is empty at " + Text.levels(guessed))
              .at(guessed));
    }
    List<Double> unknown =
        IntStream.range(0, taus.length)
            .filter(t -> !known[t] && !isGuessed(t))
            .mapToObj(t -> taus[t])
            .toList();
    if (!hasErrors) {
      new Kernel(bands.fit()).warnOfMissingErrors(progress);
    } else if (!unknown.isEmpty()) {
      progress.warn(
          Warning.of(
                  Warning.Kind.NO_ERRORS,
                  "there are no standard errors at %s, where the response has no density or the"
                      + " model has none.",
                  Text.levels(unknown))
              .at(unknown));
    }
  }

  private Sampling sampling(double[][] parts, List<Field> clusters) {
    Limits.check(
        (long) parts.length * taus.length, Sampling.MOST_STATISTICS, "values in a sampled average");
    double[][] densities = new double[sums.length][taus.length];
    Arrays.setAll(
        densities,
        s -> IntStream.range(0, taus.length).mapToDouble(t -> total(s, t, DENSITY)).toArray());
    double weight = IntStream.range(0, sums.length).mapToDouble(s -> total(s, 0, WEIGHT)).sum();
    return Sampling.of(
        points,
        new Deviating(mixture, clusters, parts, taus, quantiles, densities, weight),
        parts.length * taus.length,
        clusters.size());
  }

  /** The densities are sums over the points, and the weight is the sum over the scenarios too. */
  private record Deviating(
      Mixture mixture,
      List<Field> clusters,
      double[][] parts,
      double[] taus,
      double[][] quantiles,
      double[][] densities,
      double weight)
      implements Conversion<Frame, Sampling.Deviations> {
    @Override
    public Sampling.Deviations apply(Frame raw) {
      Frame frame = mixture.complete(raw);
      int count = parts.length * taus.length;
      double[][] deviations = new double[frame.rows()][count + 1];
      mixture.visit(
          frame,
          point -> {
            double[] own = deviations[point.place];
            own[count] += point.weight / weight;
            for (int t = 0; t < taus.length; t++) {
              double cdf =
                  Logits.probability(point.distribution.logit(quantiles[point.scenario][t]));
              double density = densities[point.scenario][t];
              double pull = density > 0 ? point.weight * (taus[t] - cdf) / density : 0;
              for (int part = 0; part < parts.length; part++) {
                own[part * taus.length + t] += parts[part][point.scenario] * pull;
              }
            }
          });
      return new Sampling.Deviations(
          deviations, clusters.stream().map(frame::numbers).toArray(double[][]::new));
    }
  }
}
