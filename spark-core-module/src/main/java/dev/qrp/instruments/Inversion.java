package dev.qrp.instruments;

import static java.util.Objects.requireNonNull;

import dev.qrp.covariance.Equation;
import dev.qrp.covariance.EquationSums;
import dev.qrp.covariance.Influences;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.exact.Refinement;
import dev.qrp.formula.Parts;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Problem;
import dev.qrp.solver.Reweighting;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One level of Chernozhukov and Hansen's (2006) estimator: the α at which the instruments have no
 * coefficient in the fit of y − αd. The fits that all levels want next share their passes.
 */
public final class Inversion {
  private static final int MOST_ROUNDS = 25;

  /** In standard errors. */
  private static final double TOLERANCE = 0.01;

  /**
   * With fewer rows in the window, times the instruments' partial R², the sandwich cannot be
   * trusted.
   */
  private static final double THIN = 45;

  private final FirstStage stage;
  private final MeasuredPlane ordinary;
  private final NavigableMap<Double, MeasuredPlane> fits = new TreeMap<>();

  /** A rough standard error of α, and the α that moves the response by its own spread. */
  private final double roughError;

  private final double range;
  private double best;
  private boolean thin;

  /** The ordinary fit is on the structural columns. */
  private Inversion(FirstStage stage, MeasuredPlane ordinary) {
    this.stage = stage;
    this.ordinary = ordinary;
    double spread =
        2
            * stage
                .pilot()
                .with(FirstStage.less(start()))
                .distanceHolding(0.5, guess(start()), stage.reduced().geometry(), false);
    roughError = spread / Math.sqrt(stage.reduced().effectiveCount() * stage.explained());
    range = spread / Math.sqrt(stage.explained() + stage.unexplained());
  }

  public static List<Inversion> solve(FirstStage stage, Refinement refinement, Outcome ordinary) {
    List<Inversion> levels =
        ordinary.levels().stream().map(level -> new Inversion(stage, level)).toList();
    for (int round = 0; round < MOST_ROUNDS; round++) {
      fit(refinement, levels, Inversion::next);
    }
    return levels;
  }

  static void fit(
      Refinement refinement, List<Inversion> levels, Function<Inversion, DoubleStream> wanted) {
    List<Map.Entry<Inversion, Double>> trials =
        levels.stream()
            .flatMap(
                level ->
                    wanted
                        .apply(level)
                        .distinct()
                        .filter(alpha -> !level.fits.containsKey(alpha))
                        .mapToObj(alpha -> Map.entry(level, alpha)))
            .toList();
    List<MeasuredPlane> found =
        refinement.each(
            trials.stream()
                .map(
                    trial ->
                        Objective.of(trial.getKey().tau())
                            .withWeights(FirstStage.less(trial.getValue())))
                .toList(),
            trials.stream().map(trial -> trial.getKey().guess(trial.getValue())).toList());
    IntStream.range(0, found.size())
        .forEach(at -> trials.get(at).getKey().fits.put(trials.get(at).getValue(), found.get(at)));
  }

  public double tau() {
    return ordinary.tau();
  }

  MeasuredPlane ordinary() {
    return ordinary;
  }

  /** The coefficient that takes d for exogenous. */
  double start() {
    return stage.effect(ordinary.plane().coefficients());
  }

  double range() {
    return range;
  }

  private Plane guess(double alpha) {
    int width = stage.reduced().width();
    if (fits.isEmpty()) {
      return new Plane(
          Arrays.copyOf(
              Arrays.copyOf(
                  Arithmetic.combine(
                      1, ordinary.plane().coefficients(), -alpha, stage.asStructural()),
                  stage.exogenous()),
              width),
          new double[width]);
    }
    double nearest =
        Collections.min(
            fits.keySet(), Comparator.comparingDouble(other -> Math.abs(other - alpha)));
    return new Plane(
        Arithmetic.combine(
            1, at(nearest).plane().coefficients(), nearest - alpha, stage.regression()),
        new double[width]);
  }

  MeasuredPlane at(double alpha) {
    return requireNonNull(fits.get(alpha));
  }

  /** About how far the root lies above an α. */
  private double miss(double alpha) {
    return Arithmetic.dot(stage.index(), at(alpha).plane().coefficients());
  }

  /** The root, or else the α that comes nearest. */
  double alpha() {
    return best;
  }

  /** Neighbouring trials between which the miss changes its sign. */
  private List<double[]> brackets() {
    List<Double> tried = List.copyOf(fits.keySet());
    return IntStream.range(1, tried.size())
        .filter(at -> miss(tried.get(at - 1)) > 0 != miss(tried.get(at)) > 0)
        .mapToObj(at -> new double[] {tried.get(at - 1), tried.get(at)})
        .toList();
  }

  public boolean hasRoot() {
    return Math.abs(miss(best)) <= TOLERANCE * roughError || !brackets().isEmpty();
  }

  /** Those among all trials that lie further apart than a distance. */
  int roots(double apart) {
    int count = 0;
    double last = Double.NEGATIVE_INFINITY;
    for (double[] bracket : brackets()) {
      count += bracket[0] - last > apart ? 1 : 0;
      last = bracket[1];
    }
    return Math.max(count, hasRoot() ? 1 : 0);
  }

  /**
   * Secants, which keep off the ends of a bracket. Without one, the search widens on both sides.
   */
  private DoubleStream next() {
    if (fits.isEmpty()) {
      return DoubleStream.of(start());
    }
    Comparator<Double> byMiss = Comparator.comparingDouble(alpha -> Math.abs(miss(alpha)));
    best = Collections.min(fits.keySet(), byMiss);
    if (Math.abs(miss(best)) <= TOLERANCE * roughError) {
      return DoubleStream.empty();
    }
    Optional<double[]> bracket =
        brackets().stream()
            .min(Comparator.comparingDouble(ends -> Math.abs(ends[0] + ends[1] - 2 * start())));
    if (bracket.isPresent()) {
      double low = bracket.get()[0];
      double high = bracket.get()[1];
      best = Collections.min(List.of(low, high), byMiss);
      double share = miss(low) / (miss(low) - miss(high));
      double edge = fits.size() % 3 == 0 ? 0.2 : 0;
      return high - low <= TOLERANCE * roughError
          ? DoubleStream.empty()
          : DoubleStream.of(low + (high - low) * Math.max(edge, Math.min(1 - edge, share)));
    }
    if (fits.size() <= 4) {
      return DoubleStream.of(best + Math.max(-range, Math.min(range, fits.size() * miss(best))));
    }
    double reach =
        2 * Math.max(range / 4, Math.max(fits.lastKey() - start(), start() - fits.firstKey()));
    return reach > 50 * range
        ? DoubleStream.empty()
        : DoubleStream.of(start() - reach, start() + reach);
  }

  /** The fit at the root, on the structural columns. */
  public MeasuredPlane structural() {
    double[] coefficients = structuralAt(best);
    return at(best).describing(new Plane(coefficients, new double[coefficients.length]));
  }

  double[] structuralAt(double alpha) {
    return Arithmetic.combine(
        1,
        Arithmetic.weightedSum(at(alpha).plane().coefficients(), stage.exogenousPart()),
        alpha,
        stage.asStructural());
  }

  /** That of the fit at an α, with its derivative in α. */
  Equation equation(double alpha) {
    double tau = tau();
    Plane plane = at(alpha).plane();
    Geometry geometry = stage.reduced().geometry();
    Reweighting less = FirstStage.less(alpha);

    // The derivative in α rests on few of the rows in a window, so that is wider than usual.
    double window = 1.6 * Influences.window(tau, plane, stage.reduced(), stage.pilot().with(less));
    return (block, sums) -> {
      double[] residuals = plane.residuals(less.apply(block), geometry);
      double[] densities = Equation.densities(block, residuals, window);
      sums.addScores(block, Problem.scores(block, residuals, tau));
      sums.addBread(block, densities);
      block
          .design()
          .addTransposeTimes(
              Arithmetic.multiply(densities, block.carried(Parts.ENDOGENOUS)), sums.slope);
    };
  }

  /**
   * On the structural coefficients. A bundle moves the instruments' coefficients, and α moves to
   * bring them back.
   */
  Optional<Influences.Pulls> pulls(EquationSums sums) {
    double[][] exogenous = stage.exogenousPart();
    double share = stage.explained() / (stage.explained() + stage.unexplained());
    thin = sums.inWindow() * share < THIN;
    return sums.pulls()
        .map(
            pulls -> {
              double[] fall = new Geometry(sums.bread.total()).solve(sums.slope);
              return new Influences.Pulls(
                  Stream.of(pulls)
                      .map(
                          pull -> {
                            double moved =
                                Arithmetic.dot(stage.index(), pull)
                                    / Arithmetic.dot(stage.index(), fall);
                            return Arithmetic.combine(
                                1,
                                Arithmetic.weightedSum(
                                    Arithmetic.combine(1, pull, -moved, fall), exogenous),
                                moved,
                                stage.asStructural());
                          })
                      .toArray(double[][]::new),
                  support ->
                      sums.inWindow() * (support.term().equals(stage.term()) && !thin ? share : 1));
            });
  }

  /** Whether the last {@link #pulls} found that the coefficient needs its robust set. */
  boolean isThin() {
    return thin;
  }
}
