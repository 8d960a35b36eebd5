package dev.qrp.instruments;

import static java.util.Objects.requireNonNull;

import dev.qrp.numeric.Arithmetic;
import java.util.Arrays;
import java.util.Collections;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One level's confidence set for one endogenous coefficient: the α at which a test finds no
 * coefficient on the instruments in the fit of y − d′α (Chernozhukov and Hansen, 2008).
 */
final class RobustSet {
  /**
   * The α that are tried, in standard errors from the root, and in spreads of the response from the
   * ordinary fit.
   */
  private static final double[] FEW_ERRORS = {1.5, 2, 2.5, 3.5, 6};

  private static final double[] BEYOND_USUAL = {1.3};
  private static final double[] MANY_ERRORS = {0.5, 1, 1.5, 2, 2.5, 3, 4, 6, 10};
  private static final double[] SPREADS = {0.15, 0.3, 0.5, 0.75, 1, 1.5, 2, 4, 16};

  /** The share of its distance from the root to which an end is found. */
  private static final double TOLERANCE = 0.02;

  final Inversion level;
  final FirstStage.Endogenous term;

  /** The sandwich's, of the root. */
  final double error;

  /**
   * With strong instruments the set is the stretch around the root, since far α pass only because
   * their residuals are wide. With weak ones it has its gaps filled.
   */
  private final boolean strong;

  private final double root;
  private final double critical;

  /** The square root of the Wald statistic, by α. */
  private final NavigableMap<Double, Double> statistics = new TreeMap<>();

  RobustSet(
      Inversion level, FirstStage.Endogenous term, double error, boolean strong, double critical) {
    this.level = level;
    this.term = term;
    this.error = error;
    this.strong = strong;
    this.critical = Math.sqrt(critical);
    root = level.root().alpha()[term.place()];
  }

  /**
   * The other endogenous coefficients follow along the line on which the instruments notice least.
   */
  Inversion.Trial trial(double alpha) {
    return new Inversion.Trial(
        level, Arithmetic.combine(1, level.root().alpha(), alpha - root, term.direction()));
  }

  /**
   * Where the sample alone finds the root, the statistic is nearly straight in α, and one trial
   * beyond each usual end places it.
   */
  DoubleStream first() {
    return strong && level.isApproached() && Double.isFinite(error)
        ? DoubleStream.concat(DoubleStream.of(root), around(root, critical * error, BEYOND_USUAL))
        : grid();
  }

  DoubleStream grid() {
    return Stream.of(
            DoubleStream.of(root),
            around(root, unit(), strong ? FEW_ERRORS : MANY_ERRORS),
            strong ? DoubleStream.empty() : wide())
        .flatMapToDouble(alphas -> alphas)
        .filter(Double::isFinite);
  }

  private DoubleStream wide() {
    return around(level.start()[term.place()], level.range(term), SPREADS);
  }

  private double unit() {
    return Math.min(error, level.range(term));
  }

  private static DoubleStream around(double centre, double unit, double[] steps) {
    return Arrays.stream(steps)
        .flatMap(step -> DoubleStream.of(centre - step * unit, centre + step * unit));
  }

  /**
   * Zero, for its p-value, and the middle of each gap in which an end still lies loosely. An open
   * end is sought far away.
   */
  DoubleStream finer() {
    return Stream.of(
            DoubleStream.of(0),
            isOpen() ? wide() : DoubleStream.empty(),
            IntStream.of(-1, 1)
                .mapToObj(this::bracket)
                .filter(
                    ends ->
                        ends.length == 2
                            && Math.abs(ends[1] - ends[0])
                                > TOLERANCE * Math.max(unit(), Math.abs(ends[0] - root)))
                .mapToDouble(ends -> (ends[0] + ends[1]) / 2))
        .flatMapToDouble(alphas -> alphas);
  }

  boolean hasTried(double alpha) {
    return statistics.containsKey(alpha);
  }

  void put(double alpha, double statistic) {
    statistics.put(alpha, Math.sqrt(statistic));
  }

  private double statistic(double alpha) {
    return requireNonNull(statistics.get(alpha));
  }

  private NavigableMap<Double, Double> outwards(int side) {
    return side > 0 ? statistics : statistics.descendingMap();
  }

  /** The statistic that decides whether zero is between the ends. */
  double statisticOfZero() {
    NavigableMap<Double, Double> outwards = outwards(root > 0 ? -1 : 1);
    return Math.pow(
        isConnected()
            ? Collections.max(outwards.subMap(root, true, 0.0, true).values())
            : Collections.min(outwards.tailMap(0.0).values()),
        2);
  }

  private boolean isConnected() {
    return strong && statistic(root) <= critical;
  }

  /** On one side, the last α of the set and then its neighbour, as far as they exist. */
  private double[] bracket(int side) {
    NavigableMap<Double, Double> outwards = outwards(side);
    Predicate<Double> passes = alpha -> statistic(alpha) <= critical;
    return (isConnected()
            ? outwards.tailMap(root).keySet().stream().takeWhile(passes)
            : outwards.keySet().stream().filter(passes))
        .reduce((inner, outer) -> outer)
        .map(
            last ->
                Stream.concat(Stream.of(last), Stream.ofNullable(outwards.higherKey(last)))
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
    return Math.max(root - end(-1), end(1) - root);
  }

  /** The same, as a multiple of the usual interval's. */
  double lopsidedness() {
    return reach() / (critical * error);
  }

  boolean isOpen() {
    return Double.isInfinite(reach());
  }

  int roots() {
    return level.roots(2 * error);
  }

  /** How far the structural coefficients move for each unit of α, on the way to the further end. */
  double[] direction() {
    double[] ends = bracket(root - end(-1) > end(1) - root ? -1 : 1);
    double far = ends[ends.length - 1];
    return Arithmetic.scaled(
        1 / (far - root),
        Arithmetic.combine(
            1,
            level.structuralAt(trial(far).alpha()),
            -1,
            level.structuralAt(level.root().alpha())));
  }
}
