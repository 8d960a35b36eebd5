package dev.qrp.instruments;

import static java.util.Objects.requireNonNull;

import dev.qrp.conditioning.Conditioned;
import dev.qrp.covariance.Equation;
import dev.qrp.covariance.EquationSums;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.Influences;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Refinement;
import dev.qrp.formula.Parts;
import dev.qrp.model.Particulars;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import dev.qrp.numeric.Normal;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.shards.Pilot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.FDistribution;

/**
 * The errors of a fit with instruments, and what goes with them: the first stage's strength, the
 * confidence set that holds however weak that is (Chernozhukov and Hansen, 2008), and a test of
 * exogeneity.
 */
public final class InstrumentTests {
  /** From this F on, the set's statistic is so smooth that a few α find its ends. */
  private static final double STRONG = 100;

  /**
   * The α that are tried, in standard errors from the root, and in spreads of the response from the
   * ordinary fit.
   */
  private static final double[] FEW_ERRORS = {1.5, 2, 2.5, 3.5, 6};

  private static final double[] MANY_ERRORS = {0.5, 1, 1.5, 2, 2.5, 3, 4, 6, 10};
  private static final double[] SPREADS = {0.15, 0.3, 0.5, 0.75, 1, 1.5, 2, 4, 16};

  private final FirstStage stage;
  private final Refinement refinement;
  private final List<Inversion> all;
  private final Settings settings;
  private double strength;
  private double exogeneity = Double.NaN;

  /** By level, and NaN without errors. The ends of the set are in the response's units. */
  private final double[] lower;

  private final double[] upper;
  private final double[] roots;
  private final double[] pValues;

  public InstrumentTests(
      FirstStage stage, Refinement refinement, List<Inversion> all, Settings settings) {
    this.stage = stage;
    this.refinement = refinement;
    this.all = all;
    this.settings = settings;
    strength = stage.plainStrength();
    lower = Arithmetic.filled(all.size(), Double.NaN);
    upper = lower.clone();
    pValues = lower.clone();
    roots = all.stream().mapToDouble(level -> level.hasRoot() ? 1 : 0).toArray();
  }

  /** Finds all the rest on the way. The pilot is on the structural columns. */
  public Errors errors(Influences influences, List<MeasuredPlane> wanted, Pilot pilot) {
    List<Inversion> levels =
        all.stream()
            .filter(level -> wanted.stream().anyMatch(other -> other.tau() == level.tau()))
            .toList();
    List<EquationSums> sums =
        influences.sum(
            stage.reduced(),
            Stream.concat(
                    levels.stream().map(level -> level.equation(level.alpha())),
                    Stream.of(leastSquares(stage.regression())))
                .toList());
    List<Optional<Influences.Pulls>> pulls =
        IntStream.range(0, levels.size()).mapToObj(k -> levels.get(k).pulls(sums.get(k))).toList();
    Errors errors = influences.errors(pulls);
    strength = wald(influences, sums.get(levels.size()), stage.regression()) / stage.instruments();
    Map<Inversion, double[]> noise = new LinkedHashMap<>();
    IntStream.range(0, levels.size())
        .forEach(
            k ->
                pulls
                    .get(k)
                    .ifPresent(
                        found -> noise.put(levels.get(k), ofEffect(influences, found.byBundle()))));
    findSets(influences, noise);
    testExogeneity(influences, noise, pilot);
    return errors;
  }

  private static Equation leastSquares(double[] regression) {
    return (block, sums) -> {
      sums.addScores(
          block,
          Arithmetic.multiply(
              block.weights(),
              Arithmetic.combine(
                  1, block.design().times(regression), -1, block.carried(Parts.ENDOGENOUS))));
      sums.addBread(block, block.weights());
    };
  }

  private double[] ofEffect(Influences influences, double[][] pulls) {
    return influences
        .noise(
            Stream.of(pulls)
                .map(pull -> new double[] {stage.effect(pull)})
                .toArray(double[][]::new))[0];
  }

  private static double length(double[] weights) {
    return Math.sqrt(Arithmetic.dot(weights, weights));
  }

  /**
   * That the instruments' coefficients are all zero. What cannot be measured is not rejected,
   * unless it has no error at all.
   */
  private double wald(Influences influences, EquationSums sums, double[] coefficients) {
    int from = stage.exogenous();
    double[] tested = Arrays.copyOfRange(coefficients, from, coefficients.length);
    return sums.pulls()
        .map(
            pulls ->
                influences.noise(
                    Stream.of(pulls)
                        .map(pull -> Arrays.copyOfRange(pull, from, pull.length))
                        .toArray(double[][]::new)))
        .map(
            noise ->
                Factorisations.inverse(Arithmetic.product(noise, Arithmetic.transpose(noise)))
                    .map(inverse -> Arithmetic.dot(tested, Arithmetic.times(inverse, tested)))
                    .orElse(length(noise[0]) == 0 ? Double.POSITIVE_INFINITY : 0))
        .orElse(0.0);
  }

  private void findSets(Influences influences, Map<Inversion, double[]> noise) {
    Map<Inversion, double[]> grids = new LinkedHashMap<>();
    noise.forEach((level, weights) -> grids.put(level, grid(level, length(weights))));
    Inversion.fit(
        refinement,
        List.copyOf(grids.keySet()),
        level -> Arrays.stream(requireNonNull(grids.get(level))));
    int count = stage.instruments();
    double left = Math.max(1, influences.degreesOfFreedom() - count + 1);
    double critical =
        Math.sqrt(
            count
                * (left + count - 1)
                / left
                * new FDistribution(null, count, left)
                    .inverseCumulativeProbability(settings.get(Options.CONFIDENCE)));
    grids.forEach(
        (level, grid) -> {
          List<EquationSums> sums =
              influences.sum(
                  stage.reduced(), Arrays.stream(grid).mapToObj(level::equation).toList());
          double[] excess =
              IntStream.range(0, grid.length)
                  .mapToDouble(
                      at ->
                          Math.sqrt(
                                  wald(
                                      influences,
                                      sums.get(at),
                                      level.at(grid[at]).plane().coefficients()))
                              - critical)
                  .toArray();
          int[] inside = IntStream.range(0, grid.length).filter(at -> excess[at] <= 0).toArray();
          int k = all.indexOf(level);
          double scale = stage.reduced().encoder().responseScale();
          roots[k] = level.roots(2 * length(requireNonNull(noise.get(level))));
          if (inside.length > 0) {
            lower[k] = end(grid, excess, inside[0], -1) / scale;
            upper[k] = end(grid, excess, inside[inside.length - 1], 1) / scale;
          }
        });
  }

  private double[] grid(Inversion level, double error) {
    boolean strong = strength >= STRONG;
    return Stream.of(
            DoubleStream.of(level.alpha()),
            around(
                level.alpha(), Math.min(error, level.range()), strong ? FEW_ERRORS : MANY_ERRORS),
            around(level.start(), level.range(), strong ? new double[0] : SPREADS))
        .flatMapToDouble(alphas -> alphas)
        .filter(Double::isFinite)
        .sorted()
        .distinct()
        .toArray();
  }

  private static DoubleStream around(double centre, double unit, double[] steps) {
    return Arrays.stream(steps)
        .flatMap(step -> DoubleStream.of(centre - step * unit, centre + step * unit));
  }

  /**
   * Between the outermost α that is not rejected and its neighbour, or without end if it has none.
   */
  private static double end(double[] grid, double[] excess, int last, int side) {
    int next = last + side;
    return next < 0 || next == grid.length
        ? side * Double.POSITIVE_INFINITY
        : grid[last] + (grid[next] - grid[last]) * excess[last] / (excess[last] - excess[next]);
  }

  /**
   * Compares d's coefficient with that of the ordinary fit, at each level and by the largest t of
   * all.
   */
  private void testExogeneity(Influences influences, Map<Inversion, double[]> noise, Pilot pilot) {
    Conditioned rows = stage.structural();
    List<Inversion> levels = List.copyOf(noise.keySet());
    List<EquationSums> sums =
        influences.sum(
            rows,
            levels.stream()
                .map(Inversion::ordinary)
                .map(
                    fit ->
                        Equation.ofFit(
                            fit.tau(),
                            fit.plane(),
                            rows.geometry(),
                            Influences.window(fit.tau(), fit.plane(), rows, pilot)))
                .toList());
    List<double[]> standardised = new ArrayList<>();
    double largest = 0;
    for (int k = 0; k < levels.size(); k++) {
      Inversion level = levels.get(k);
      Optional<double[]> gap =
          sums.get(k)
              .pulls()
              .map(
                  pulls ->
                      Arithmetic.combine(
                          1, requireNonNull(noise.get(level)), -1, ofEffect(influences, pulls)))
              .filter(weights -> length(weights) > 0);
      if (gap.isPresent() && level.hasRoot()) {
        double t = Math.abs(level.alpha() - level.start()) / length(gap.get());
        pValues[all.indexOf(level)] = Normal.studentPValue(t, influences.degreesOfFreedom());
        largest = Math.max(largest, t);
        standardised.add(Arithmetic.scaled(1 / length(gap.get()), gap.get()));
      }
    }
    if (!standardised.isEmpty()) {
      SplittableRandom random = new SplittableRandom(settings.seed());
      double[][] weights = standardised.toArray(double[][]::new);
      int draws = settings.get(Options.DRAWS);
      int beyond = 1;
      for (int draw = 0; draw < draws; draw++) {
        double[] normals =
            DoubleStream.generate(random::nextGaussian).limit(weights[0].length).toArray();
        double ratio =
            Math.sqrt(
                DoubleStream.generate(random::nextGaussian)
                    .limit((long) influences.degreesOfFreedom())
                    .map(z -> z * z)
                    .average()
                    .orElse(1));
        beyond +=
            Arrays.stream(Arithmetic.times(weights, normals)).map(Math::abs).max().orElseThrow()
                    >= largest * ratio
                ? 1
                : 0;
      }
      exogeneity = beyond / (draws + 1.0);
    }
  }

  public double strength() {
    return strength;
  }

  /** The p-value over all levels. */
  public double exogeneity() {
    return exogeneity;
  }

  /** The levels whose number of roots passes a test. */
  public List<Double> levelsWithRoots(DoublePredicate wanted) {
    return IntStream.range(0, roots.length)
        .filter(k -> wanted.test(roots[k]))
        .mapToObj(k -> all.get(k).tau())
        .toList();
  }

  /**
   * The levels whose set is without end on some side, or else those at which every α is rejected.
   */
  public List<Double> levelsWithSets(boolean endless) {
    return IntStream.range(0, roots.length)
        .filter(
            k ->
                endless
                    ? Double.isInfinite(upper[k] - lower[k])
                    : Double.isNaN(lower[k]) && !Double.isNaN(pValues[k]))
        .mapToObj(k -> all.get(k).tau())
        .toList();
  }

  public List<Particulars.Measure> measures() {
    String term = stage.term();
    return List.of(
        new Particulars.Measure("first-stage-f", term, strength),
        new Particulars.Measure("roots", term, roots),
        new Particulars.Measure("set-lower", term, lower),
        new Particulars.Measure("set-upper", term, upper),
        new Particulars.Measure("exogeneity-p", term, pValues),
        new Particulars.Measure("exogeneity-p-all", term, exogeneity));
  }
}
