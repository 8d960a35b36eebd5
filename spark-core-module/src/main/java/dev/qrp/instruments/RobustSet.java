package dev.qrp.instruments;

import static java.util.Objects.requireNonNull;

import dev.qrp.numeric.Arithmetic;
import java.util.Arrays;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One level's confidence set for the endogenous coefficient, which holds however weak the
 * instruments are: the α at which a test finds no coefficient on them in the fit of y − αd
 * (Chernozhukov and Hansen, 2008). Gaps are filled.
 */
final class RobustSet {
  /** From this F on, the statistic is so smooth that a few α find the ends. */
  private static final double STRONG = 100;

  /**
   * The α that are tried, in standard errors from the root, and in spreads of the response from the
   * ordinary fit.
   */
  private static final double[] FEW_ERRORS = {1.5, 2, 2.5, 3.5, 6};

  private static final double[] MANY_ERRORS = {0.5, 1, 1.5, 2, 2.5, 3, 4, 6, 10};
  private static final double[] SPREADS = {0.15, 0.3, 0.5, 0.75, 1, 1.5, 2, 4, 16};

  /** The share of its distance from the root to which an end is found. */
  private static final double TOLERANCE = 0.02;

  final Inversion level;

  /** The sandwich's, of the root. */
  final double error;

  private final double critical;

  /** The root of the Wald statistic, by α. */
  private final NavigableMap<Double, Double> statistics = new TreeMap<>();

  RobustSet(Inversion level, double error, double critical) {
    this.level = level;
    this.error = error;
    this.critical = critical;
  }

  DoubleStream grid(double strength) {
    boolean strong = strength >= STRONG;
    return Stream.of(
            DoubleStream.of(level.alpha()),
            around(
                level.alpha(), Math.min(error, level.range()), strong ? FEW_ERRORS : MANY_ERRORS),
            around(level.start(), level.range(), strong ? new double[0] : SPREADS))
        .flatMapToDouble(alphas -> alphas)
        .filter(Double::isFinite);
  }

  private static DoubleStream around(double centre, double unit, double[] steps) {
    return Arrays.stream(steps)
        .flatMap(step -> DoubleStream.of(centre - step * unit, centre + step * unit));
  }

  /** Zero, for its p-value, and the middle of each gap in which an end still lies loosely. */
  DoubleStream finer() {
    return DoubleStream.concat(
        DoubleStream.of(0),
        IntStream.of(-1, 1)
            .mapToObj(this::bracket)
            .filter(
                ends ->
                    ends.length == 2
                        && Math.abs(ends[1] - ends[0])
                            > TOLERANCE
                                * Math.max(
                                    Math.min(error, level.range()),
                                    Math.abs(ends[0] - level.alpha())))
            .mapToDouble(ends -> (ends[0] + ends[1]) / 2));
  }

  boolean hasTried(double alpha) {
    return statistics.containsKey(alpha);
  }

  void put(double alpha, double statistic) {
    statistics.put(alpha, statistic);
  }

  double statistic(double alpha) {
    return requireNonNull(statistics.get(alpha));
  }

  /**
   * On one side, the outermost α that is not rejected and then its neighbour, as far as they exist.
   */
  private double[] bracket(int side) {
    NavigableMap<Double, Double> inwards = side < 0 ? statistics : statistics.descendingMap();
    return inwards.keySet().stream()
        .filter(alpha -> statistic(alpha) <= critical)
        .findFirst()
        .map(
            last ->
                Stream.concat(Stream.of(last), Stream.ofNullable(inwards.lowerKey(last)))
                    .mapToDouble(Double::doubleValue)
                    .toArray())
        .orElse(new double[0]);
  }

  /** The lower end for −1 and the upper for 1. It is NaN if every α is rejected. */
  double end(int side) {
    double[] ends = bracket(side);
    return switch (ends.length) {
      case 0 -> Double.NaN;
      case 1 -> side * Double.POSITIVE_INFINITY;
      default ->
          ends[0]
              + (ends[1] - ends[0])
                  * (critical - statistic(ends[0]))
                  / (statistic(ends[1]) - statistic(ends[0]));
    };
  }

  /** The distance from the root to the further end. */
  double reach() {
    return Math.max(level.alpha() - end(-1), end(1) - level.alpha());
  }

  int roots() {
    return level.roots(2 * error);
  }

  /** How far the structural coefficients move for each unit of α, on the way to the further end. */
  double[] direction() {
    double[] ends = bracket(level.alpha() - end(-1) > end(1) - level.alpha() ? -1 : 1);
    double far = ends[ends.length - 1];
    return Arithmetic.scaled(
        1 / (far - level.alpha()),
        Arithmetic.combine(1, level.structuralAt(far), -1, level.structuralAt(level.alpha())));
  }
}
