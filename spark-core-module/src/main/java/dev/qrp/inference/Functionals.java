package dev.qrp.inference;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import dev.qrp.data.Batches;
import dev.qrp.data.Frame;
import dev.qrp.formula.ResponseScale;
import dev.qrp.model.Distribution;
import dev.qrp.model.Fit;
import dev.qrp.model.ShapeTable;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Logits;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Functionals of the conditional distribution, with errors by the delta method (Remark 4.2). */
public final class Functionals implements Statistics {
  private static final long serialVersionUID = 1L;

  /** Huber's 1.345 standard deviations, in interquartile ranges of a normal. */
  private static final double HUBER_THRESHOLD = 1.345 / 1.349;

  /** Ranks hardly feel the shape of a tail, so this share of the levels may be guessed. */
  private static final double GUESSED_RANKS = 0.1 + 1e-9;

  /**
   * With fewer excesses, the prior rules a tail's index, so the doubt about it grows no further.
   */
  private static final double FEWEST_EXCESSES = 50;

  /** The functionals on offer. */
  public enum Name {
    TRIMMED_MEAN,
    INTERQUARTILE_RANGE,
    GINI,
    HUBER,
    WILCOXON,
    MEAN,
    SHORTFALL;

    /** Whether it is linear in the quantiles, and so has their derivatives. */
    public boolean isLinear() {
      return this != GINI && this != HUBER && this != WILCOXON;
    }
  }

  /**
   * A functional and its arguments.
   *
   * @param tail the level beyond which a shortfall is the mean
   * @param scale null for that of the formula
   */
  public record Wanted(Name name, double tail, @Nullable ResponseScale scale)
      implements Serializable {}

  private record Value(double value, double[] gradient) {
    Value unless(boolean unknown) {
      return unknown ? new Value(Double.NaN, gradient) : this;
    }
  }

  /** Quantiles on the wanted scale, with their derivatives in those on the formula's. */
  private record Scaled(Distribution distribution, double[] values, double[] slopes) {}

  private final Wanted wanted;
  private final ShapeTable table;
  private final double[][] coefficients;
  private final boolean derivative;
  private final Quadrature rule;
  private final boolean heavyBelow;
  private final boolean heavyAbove;

  private Functionals(Wanted wanted, Fit fit, boolean derivative) {
    this.wanted = wanted;
    this.derivative = derivative;
    table = (derivative ? fit.with(fit.shape().unbounded()) : fit).shapeTable();
    coefficients = fit.coefficients();
    double[] taus = fit.taus();
    rule =
        switch (wanted.name) {
          case TRIMMED_MEAN -> new Quadrature(table, taus[0], taus[taus.length - 1]);
          case SHORTFALL ->
              wanted.tail < 0.5
                  ? new Quadrature(table, 0, wanted.tail)
                  : new Quadrature(table, wanted.tail, 1);
          default -> new Quadrature(table, 0, 1);
        };
    heavyBelow = diverges(-1);
    heavyAbove = diverges(1);
    if (wanted.scale
        != null) { // The exponential of a Pareto tail outgrows any bound, where no row can bear it
      // out.
      rule.holdBeyond(Math.log((double) table.rows()) + 1);
    }
  }

  /** By point. The band equals the pointwise interval. */
  public static List<Interval> estimate(
      Bands bands, Batches<Frame> points, Query query, Wanted wanted, Progress progress) {
    Fit fit = bands.fit();
    if (wanted.name == Name.WILCOXON && query.contrast().isEmpty()) {
      throw new InputException("wilcoxon compares two distributions, so it needs a contrast.");
    } else if (query.order() > 0 && !wanted.name.isLinear()) {
      throw InputException.of(
          "%s has no derivative here; only the means, shortfall and interquartile-range do. Use a"
              + " contrast.",
          Names.word(wanted.name));
    } else if (wanted.name == Name.SHORTFALL) {
      fit.checkReach(wanted.tail);
    }
    List<Interval> values =
        new Evaluation(fit, points, query, progress)
                .map(
                    new Functionals(wanted, fit, query.order() > 0),
                    estimates -> bands.pointwise(estimates)[0])
                .stream()
                .map(each -> Double.isNaN(each.estimate()) ? Interval.EMPTY : each)
                .toList();
    if (values.contains(Interval.EMPTY)) {
      progress.warn(
          fit.shape().isLearnt()
              ? Warning.of(
                  Warning.Kind.HEAVY_TAIL,
                  "the tail is so heavy that it may have no mean, so the %s is empty. The"
                      + " trimmed-mean and huber need none.",
                  Names.word(wanted.name))
              : fit.unknown("the " + Names.word(wanted.name) + " is empty"));
    }
    return values;
  }

  @Override
  public int count() {
    return 1;
  }

  @Override
  public void add(double weight, Arm[] arms, Linearised[] sums) {
    List<Distribution> fitted =
        Arrays.stream(arms)
            .map(arm -> arm.fitted(coefficients))
            .map(
                own -> derivative ? new Distribution(table, own) : Distribution.sorting(table, own))
            .toList();
    for (int arm = 0; arm < arms.length; arm++) {
      Distribution own = fitted.get(arm);
      Value result =
          switch (wanted.name) {
            case TRIMMED_MEAN, MEAN, SHORTFALL -> mean(at(own, rule.logits()));
            case INTERQUARTILE_RANGE -> interquartileRange(own);
            case GINI -> gini(at(own, rule.logits()));
            case HUBER -> huber(at(own, rule.logits()));
            case WILCOXON -> wilcoxon(own, fitted.get(1 - arm));
          };
      // P(A > B) is not a difference, but its two arms do pull in opposite directions.
      sums[0].add(
          arm == 0 ? weight : -weight,
          wanted.name == Name.WILCOXON && arm == 1 ? 0 : result.value,
          result.gradient,
          arms[arm].loadings());
    }
  }

  private Scaled at(Distribution distribution, double... logits) {
    double[] quantiles = new double[logits.length];
    Arrays.setAll(quantiles, cell -> distribution.quantile(logits[cell]));
    ResponseScale scale = wanted.scale;
    double[][] jet =
        scale == null
            ? new double[][] {quantiles, Arithmetic.ones(logits.length)}
            : scale.undoWithSlopes(quantiles);
    return new Scaled(distribution, jet[0], jet[1]);
  }

  private double[] gradient(Scaled cells, IntToDoubleFunction slope) {
    return rule.gradient(
        cells.distribution, cell -> slope.applyAsDouble(cell) * cells.slopes[cell]);
  }

  private Value mean(Scaled cells) {
    boolean lower =
        wanted.name != Name.TRIMMED_MEAN && !(wanted.name == Name.SHORTFALL && wanted.tail >= 0.5);
    boolean upper =
        wanted.name != Name.TRIMMED_MEAN && !(wanted.name == Name.SHORTFALL && wanted.tail < 0.5);
    return new Value(rule.mean(cell -> cells.values[cell]), gradient(cells, cell -> 1))
        .unless(rule.guessed(cell -> 1) > 0 || (lower && heavyBelow) || (upper && heavyAbove));
  }

  /**
   * Whether, for all that the rows show, the mean row's quantiles grow as fast as 1/τ downwards or
   * 1/(1 − τ) upwards. Their index is taken from inside the Pareto tail's start up to the reach of
   * the rows.
   */
  private boolean diverges(int way) {
    if (derivative || !table.shape().isLearnt()) {
      return false;
    }
    double[] nodes = table.shape().logits();
    double from = Math.max(2, way * nodes[way < 0 ? 0 : nodes.length - 1] - 1.5);
    double to = Math.max(from + 1.5, Math.log((double) table.rows()));
    double[] values =
        at(
                Distribution.sorting(
                    table, Arithmetic.times(coefficients, table.shape().meanRow())),
                way * to,
                way * from,
                0)
            .values;
    double excesses =
        Math.max(FEWEST_EXCESSES, (way < 0 ? table.shape().lower() : table.shape().upper()).rows());
    return values[1] != values[2]
        && Math.log((values[0] - values[2]) / (values[1] - values[2]))
                * (1 + 4 / Math.sqrt(excesses))
            > to - from;
  }

  private Value interquartileRange(Distribution distribution) {
    double logit = Logits.of(0.75);
    Scaled quartiles = at(distribution, -logit, logit);
    double[] gradient = distribution.noGradient();
    distribution.addGradient(-logit, -quartiles.slopes[0], gradient);
    distribution.addGradient(logit, quartiles.slopes[1], gradient);
    return new Value(quartiles.values[1] - quartiles.values[0], gradient)
        .unless(!table.knows(logit) || !table.knows(-logit));
  }

  /** ∫(2s − 1)Q / ∫Q. */
  private Value gini(Scaled cells) {
    Value mean = mean(cells);
    double least = at(cells.distribution, Logits.of(table.taus()[0])).values[0];
    if ((least < 0 && table.shape().floor() < 0) || mean.value <= 0) {
      throw InputException.of(
          "a Gini index needs positive values, but a fitted quantile is %.4g.", least);
    }
    double index = rule.mean(cell -> (2 * rule.rank(cell) - 1) * cells.values[cell]) / mean.value;
    return new Value(
        index,
        Double.isNaN(index)
            ? mean.gradient
            : gradient(cells, cell -> (2 * rule.rank(cell) - 1 - index) / mean.value));
  }

  /** The θ with ∫ψ(Q − θ) = 0, where ψ clips at a threshold that is itself estimated. */
  private Value huber(Scaled cells) {
    Value range = interquartileRange(cells.distribution);
    double threshold = HUBER_THRESHOLD * range.value;
    if (Double.isNaN(threshold)) {
      return range;
    } else if (threshold <= 0) {
      throw new InputException(
          "Huber's functional needs a scale, but the fitted quartiles coincide.");
    }
    double[] values = cells.values;
    double median = at(cells.distribution, 0).values[0];
    double low = median - threshold;
    double high = median + threshold;
    for (int step = 0; step < 55; step++) {
      double middle = (low + high) / 2;
      if (rule.mean(cell -> Math.max(-threshold, Math.min(threshold, values[cell] - middle))) > 0) {
        low = middle;
      } else {
        high = middle;
      }
    }
    double centre = low;
    IntToDoubleFunction unclipped = cell -> Math.abs(values[cell] - centre) <= threshold ? 1 : 0;
    double inside = rule.mean(unclipped);
    double imbalance =
        rule.mean(cell -> (1 - unclipped.applyAsDouble(cell)) * Math.signum(values[cell] - centre));
    return new Value(
            centre,
            Arithmetic.combine(
                1 / inside,
                gradient(cells, unclipped),
                HUBER_THRESHOLD * imbalance / inside,
                range.gradient))
        .unless(rule.guessed(unclipped) > GUESSED_RANKS);
  }

  /**
   * ∫F_other(Q), with its gradient in this arm. Ties count as half. No rising change of scale
   * alters it.
   */
  private Value wilcoxon(Distribution own, Distribution other) {
    double[] values = Arrays.stream(rule.logits()).map(own::quantile).toArray();
    double tie =
        4
                * Distribution.ROUNDING
                * Arrays.stream(other.quantiles()).map(Math::abs).max().orElseThrow()
            + Double.MIN_NORMAL;
    return new Value(
            rule.mean(
                cell ->
                    (Logits.probability(other.logit(values[cell]))
                            + Logits.probability(other.logit(values[cell] - tie)))
                        / 2),
            rule.gradient(own, cell -> other.density(other.logit(values[cell]))))
        .unless(rule.guessed(cell -> 1) > GUESSED_RANKS);
  }
}
