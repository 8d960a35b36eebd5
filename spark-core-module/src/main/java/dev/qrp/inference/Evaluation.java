package dev.qrp.inference;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Batches;
import dev.qrp.data.Conversion;
import dev.qrp.data.Frame;
import dev.qrp.data.Pass;
import dev.qrp.model.Fit;
import dev.qrp.model.Predictor;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** A query at a set of points, which are collected unless they are averaged. */
final class Evaluation {

  private final Fit fit;
  private final Batches<Frame> points;
  private final Query query;
  private final Loadings loadings;
  private final Progress progress;
  private final int eachPoint;

  Evaluation(Fit fit, Batches<Frame> points, Query query, Progress progress) {
    this(fit, points, query, 1, progress);
  }

  /** For a result that holds some estimates at each point. */
  Evaluation(Fit fit, Batches<Frame> points, Query query, int eachPoint, Progress progress) {
    this.eachPoint = eachPoint;
    this.fit = fit;
    this.points = points;
    this.query = query;
    this.progress = progress;
    loadings = new Loadings(fit, query);
    new Kernel(fit).warnOfMissingErrors(progress);
  }

  /** A linear target: a row for each point, or the one row of their average. */
  LinearTarget linear() {
    if (!query.average()) {
      List<Arm> rows = arms().stream().map(Arm::difference).toList();
      return new LinearTarget(
          rows.stream().map(Arm::loadings).toArray(double[][]::new),
          rows.stream().mapToDouble(Arm::offset).toArray(),
          Sampling.NONE);
    }
    Statistics linear = new Linear(fit.coefficients());
    Totals totals = totals(linear);
    Linearised sum = totals.sums[0];
    Arm mean =
        new Arm(Arithmetic.scaled(1 / totals.weight, sum.at(0)), sum.value() / totals.weight);
    return new LinearTarget(
        new double[][] {mean.loadings()},
        new double[] {mean.offset()},
        sampling(linear, mean.fitted(fit.coefficients()), totals.weight));
  }

  /** Each point's arms, in order. */
  List<Arm[]> arms() {
    List<Arm[]> arms = new ArrayList<>();
    long beyondKnots = 0;
    List<Frame> frames = points.run("collecting the points", new Collecting());
    long count = frames.stream().mapToLong(Frame::rows).sum();
    if (count * eachPoint > Limits.ESTIMATES) {
      throw InputException.of(
          "%,d points with %,d estimates each are more than the limit of %,d estimates. Ask about"
              + " fewer points at a time, average over them, or use prediction for every row.",
          count, eachPoint, Limits.ESTIMATES);
    }
    for (Frame frame : frames) {
      int before = arms.size();
      Loadings.Arms batch = loadings.of(frame, row -> "point " + (before + row + 1));
      beyondKnots += batch.beyondKnots();
      IntStream.range(0, frame.rows()).forEach(row -> arms.add(batch.at(row)));
    }
    if (arms.isEmpty()) {
      throw new InputException("there are no points: the table of points is empty.");
    }
    Predictor.warnBeyondKnots(beyondKnots, "point", progress);
    return arms;
  }

  /** Maps the statistics of each point, or of their average, one point at a time. */
  <T> List<T> map(Statistics statistics, Function<Estimates, T> mapper) {
    if (query.average()) {
      return List.of(mapper.apply(average(statistics)));
    }
    return arms().stream().map(arms -> mapper.apply(at(arms, statistics))).toList();
  }

  Estimates at(Arm[] arms, Statistics statistics) {
    Linearised[] sums = Linearised.zeros(statistics.count(), fit.grid().size());
    statistics.add(1, arms, sums);
    return new Estimates(sums, Sampling.NONE);
  }

  private Estimates average(Statistics statistics) {
    Totals totals = totals(statistics);
    Linearised[] means = Linearised.zeros(statistics.count(), fit.grid().size());
    for (int s = 0; s < means.length; s++) {
      means[s].add(1 / totals.weight, totals.sums[s]);
    }
    double[] values = Arrays.stream(means).mapToDouble(Linearised::value).toArray();
    return new Estimates(means, sampling(statistics, values, totals.weight));
  }

  /** A second pass, about the means, so that a large mean costs the variance no digits. */
  private Sampling sampling(Statistics statistics, double[] means, double weight) {
    if (!query.sampled()) {
      return Sampling.NONE;
    }
    Limits.check(means.length, Sampling.MOST_STATISTICS, "values in a sampled average");
    return Sampling.of(
        points,
        new Deviating(loadings, statistics, fit.grid().size(), means, weight),
        means.length,
        query.clusters().size());
  }

  private Totals totals(Statistics statistics) {
    Totals totals =
        points.run(
            "averaging over the points",
            new Averaging(loadings, statistics, fit.grid().size(), fit.coefficients()[0].length));
    if (!(totals.weight > 0)) {
      throw new InputException("there is nothing to average: no point is complete and has weight.");
    }
    if (totals.incomplete > 0) {
      progress.warn(
          Warning.Kind.DROPPED_ROWS,
          "the average leaves out %s with missing values.",
          Text.count(totals.incomplete, "point"));
    }
    Predictor.warnBeyondKnots(totals.beyondKnots, "point", progress);

    return totals;
  }

  /**
   * A linear target has the same loadings and offset at every level, so they are summed once, as
   * the first level's loadings and the value.
   */
  private record Linear(double[][] coefficients) implements Statistics {
    @Override
    public int count() {
      return 1;
    }

    @Override
    public void add(double weight, Arm[] arms, Linearised[] sums) {
      Arm arm = Arm.difference(arms);
      sums[0].add(weight, arm.offset(), new double[] {1}, arm.loadings());
    }

    @Override
    public double[] values(Arm[] arms, int levels) {
      return Arm.difference(arms).fitted(coefficients);
    }
  }

  private record Deviating(
      Loadings loadings, Statistics statistics, int levels, double[] means, double totalWeight)
      implements Conversion<Frame, Sampling.Deviations> {
    @Override
    public Sampling.Deviations apply(Frame raw) {
      Frame frame = loadings.complete(raw);
      double[] weights = loadings.weights(frame);
      Loadings.Arms arms = loadings.of(frame, row -> "one of the points");
      double[][] deviations = new double[weights.length][];
      for (int row = 0; row < weights.length; row++) {
        double share = weights[row] / totalWeight;
        double[] values = statistics.values(arms.at(row), levels);
        double[] own =
            Arrays.copyOf(Arithmetic.combine(share, values, -share, means), means.length + 1);
        own[means.length] = share;
        // A statistic that is left empty must not spoil the others.
        Arrays.setAll(own, s -> Double.isNaN(own[s]) ? 0 : own[s]);
        deviations[row] = own;
      }
      return new Sampling.Deviations(deviations, loadings.clusters(frame));
    }
  }

  static final class Totals implements Serializable {
    private static final long serialVersionUID = 1L;

    final Linearised[] sums;
    double weight;
    long incomplete;
    long beyondKnots;

    Totals(Linearised[] sums) {
      this.sums = sums;
    }
  }

  private record Averaging(Loadings loadings, Statistics statistics, int levels, int width)
      implements Pass<Frame, Totals> {
    @Override
    public long resultBytes() {
      return (long) statistics.count() * levels * width * Double.BYTES;
    }

    @Override
    public Totals over(int partition, Iterator<Frame> frames) {
      Totals totals = new Totals(Linearised.zeros(statistics.count(), levels));
      frames.forEachRemaining(
          raw -> {
            Frame frame = loadings.complete(raw);
            double[] weights = loadings.weights(frame);
            Loadings.Arms arms = loadings.of(frame, row -> "one of the points");
            totals.incomplete += raw.rows() - frame.rows();
            totals.beyondKnots += arms.beyondKnots();
            totals.weight += Arithmetic.sum(weights);
            for (int row = 0; row < weights.length; row++) {
              statistics.add(weights[row], arms.at(row), totals.sums);
            }
          });
      return totals;
    }

    @Override
    public Totals merge(Totals left, Totals right) {
      for (int s = 0; s < left.sums.length; s++) {
        left.sums[s].add(1, right.sums[s]);
      }
      left.weight += right.weight;
      left.incomplete += right.incomplete;
      left.beyondKnots += right.beyondKnots;

      return left;
    }
  }

  private record Collecting() implements Pass<Frame, ArrayList<Frame>> {
    @Override
    public ArrayList<Frame> over(int partition, Iterator<Frame> frames) {
      ArrayList<Frame> collected = new ArrayList<>();
      frames.forEachRemaining(frame -> merge(collected, new ArrayList<>(List.of(frame))));
      return collected;
    }

    @Override
    public ArrayList<Frame> merge(ArrayList<Frame> left, ArrayList<Frame> right) {
      left.addAll(right);
      if (left.stream().mapToLong(Frame::rows).sum() > Limits.POINTS) {
        throw InputException.of(
            "there are more than the limit of %,d points. Average over them, or use prediction for"
                + " every row.",
            Limits.POINTS);
      }
      return left;
    }
  }
}
