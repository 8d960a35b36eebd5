package dev.qrp.instruments;

import static java.util.Objects.requireNonNull;

import dev.qrp.common.Progress;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.covariance.Equation;
import dev.qrp.covariance.EquationSums;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.FittedRows;
import dev.qrp.covariance.Influences;
import dev.qrp.covariance.Support;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Refinement;
import dev.qrp.formula.Parts;
import dev.qrp.inference.SetIntervals;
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
import java.util.TreeMap;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.math3.distribution.FDistribution;

/**
 * The errors of a fit with instruments, and what goes with them: the first stage's strength, the
 * confidence set that holds however weak that is (Chernozhukov and Hansen, 2008), and a test of
 * exogeneity.
 */
public final class InstrumentTests {
  /** Montiel Olea and Pflueger's (2013) limit for a bias of a tenth. */
  private static final double WEAK = 23;

  /**
   * A set that reaches so many times as far as the usual interval shows that the instruments are
   * weak at its level.
   */
  private static final double LOPSIDED = 2;

  private static final int MOST_HALVINGS = 12;
  private static final int TRIALS_AT_ONCE = 40;

  private final FirstStage stage;
  private final Refinement refinement;
  private final List<Inversion> all;
  private final Settings settings;
  private double strength;
  private double exogeneity = Double.NaN;

  /** By τ, for the levels that have errors. */
  private final Map<Double, RobustSet> sets = new TreeMap<>();

  /** The levels whose interval is their set, with the p-value of zero. */
  private final Map<Double, Double> used = new TreeMap<>();

  private final double[] pValues;

  public InstrumentTests(
      FirstStage stage, Refinement refinement, List<Inversion> all, Settings settings) {
    this.stage = stage;
    this.refinement = refinement;
    this.all = all;
    this.settings = settings;

    pValues = Arithmetic.filled(all.size(), Double.NaN);
  }

  private List<Inversion> among(List<MeasuredPlane> wanted) {
    return all.stream()
        .filter(level -> wanted.stream().anyMatch(other -> other.tau() == level.tau()))
        .toList();
  }

  public List<Optional<Influences.Pulls>> pulls(Influences influences, List<MeasuredPlane> wanted) {
    List<Inversion> levels = among(wanted);
    List<EquationSums> sums =
        influences.sum(
            stage.reduced(), levels.stream().map(level -> level.equation(level.alpha())).toList());
    return IntStream.range(0, levels.size())
        .mapToObj(k -> levels.get(k).pulls(sums.get(k)))
        .toList();
  }

  /**
   * The robust F of the first stage. It has bundles of its own, so the choice of errors does not
   * change it.
   */
  public void measureStrength(List<MeasuredPlane> levels) {
    FittedRows fitted =
        FittedRows.of(
            stage.reduced(),
            stage.pilot(),
            levels,
            settings,
            Progress.silent(),
            FittedRows.Informative.ALL);
    Influences influences = new Influences(fitted, Support.of(fitted, column -> true), 1);
    EquationSums sums =
        influences.sum(stage.reduced(), List.of(leastSquares(stage.regression()))).get(0);
    sums.pulls()
        .ifPresent(pulls -> influences.tune(List.of(Optional.of(new Influences.Pulls(pulls, 0)))));
    strength = wald(influences, sums, stage.regression()) / stage.instruments();
  }

  /** Finds the sets and tests exogeneity. The pilot is on the structural columns. */
  public void run(
      Influences influences,
      List<MeasuredPlane> wanted,
      List<Optional<Influences.Pulls>> pulls,
      Pilot pilot) {
    List<Inversion> levels = among(wanted);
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
    int count = stage.instruments();
    double left = Math.max(1, influences.degreesOfFreedom() - count + 1);
    // Hotelling's multiple of F.
    double multiple = count * (left + count - 1) / left;
    FDistribution law = new FDistribution(null, count, left);
    double critical =
        Math.sqrt(multiple * law.inverseCumulativeProbability(settings.get(Options.CONFIDENCE)));
    noise.forEach(
        (level, weights) -> sets.put(level.tau(), new RobustSet(level, length(weights), critical)));
    test(influences, List.copyOf(sets.values()), set -> set.grid(strength));
    List<RobustSet> needed =
        sets.values().stream()
            .filter(set -> !Double.isNaN(set.reach()))
            .filter(
                set ->
                    strength < WEAK
                        || set.level.isThin()
                        || set.roots() != 1
                        || set.reach() > LOPSIDED * critical * set.error)
            .toList();
    for (int round = 0; round < MOST_HALVINGS; round++) {
      test(influences, needed, RobustSet::finer);
    }
    needed.forEach(
        set ->
            used.put(
                set.level.tau(),
                1
                    - law.cumulativeProbability(
                        Math.min(Float.MAX_VALUE, Math.pow(set.statistic(0), 2) / multiple))));
  }

  /** The α that all levels want share their passes. */
  private void test(
      Influences influences, List<RobustSet> some, Function<RobustSet, DoubleStream> wanted) {
    List<Map.Entry<RobustSet, Double>> trials =
        some.stream()
            .flatMap(
                set ->
                    wanted
                        .apply(set)
                        .distinct()
                        .filter(alpha -> !set.hasTried(alpha))
                        .mapToObj(alpha -> Map.entry(set, alpha)))
            .toList();
    Inversion.fit(
        refinement,
        some.stream().map(set -> set.level).toList(),
        level ->
            trials.stream()
                .filter(trial -> trial.getKey().level.tau() == level.tau())
                .mapToDouble(Map.Entry::getValue));
    for (List<Map.Entry<RobustSet, Double>> batch : ListUtils.partition(trials, TRIALS_AT_ONCE)) {
      List<EquationSums> sums =
          influences.sum(
              stage.reduced(),
              batch.stream()
                  .map(trial -> trial.getKey().level.equation(trial.getValue()))
                  .toList());
      for (int at = 0; at < batch.size(); at++) {
        RobustSet set = batch.get(at).getKey();
        double alpha = batch.get(at).getValue();
        set.put(
            alpha,
            Math.sqrt(wald(influences, sums.get(at), set.level.at(alpha).plane().coefficients())));
      }
    }
  }

  /**
   * Where a set is the interval, the errors grow until their own interval holds it, so that bands
   * and tests are no bolder. A set without end leaves none, and neither does a level without a
   * root.
   */
  public Errors widen(Errors errors) {
    List<Double> empty =
        Stream.concat(levelsWithSets(true).stream(), levelsWithRoots(roots -> roots == 0).stream())
            .toList();
    if (used.isEmpty()) {
      return errors.without(empty);
    }
    double z = Normal.quantile((1 + settings.get(Options.CONFIDENCE)) / 2);
    return errors
        .without(empty)
        .plus(
            tau -> {
              if (!used.containsKey(tau)) {
                return new double[stage.structural().width()];
              }
              RobustSet set = requireNonNull(sets.get(tau));
              return Arithmetic.scaled(
                  Math.sqrt(Math.max(0, Math.pow(set.reach() / z, 2) - set.error * set.error)),
                  set.direction());
            });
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

  private double[] byLevel(ToDoubleFunction<RobustSet> value) {
    return all.stream()
        .mapToDouble(
            level ->
                Optional.ofNullable(sets.get(level.tau()))
                    .map(value::applyAsDouble)
                    .orElse(Double.NaN))
        .toArray();
  }

  private double roots(Inversion level) {
    return Optional.ofNullable(sets.get(level.tau()))
        .map(RobustSet::roots)
        .orElse(level.hasRoot() ? 1 : 0);
  }

  /** The levels whose number of roots passes a test. */
  public List<Double> levelsWithRoots(DoublePredicate wanted) {
    return all.stream().filter(level -> wanted.test(roots(level))).map(Inversion::tau).toList();
  }

  /**
   * The levels whose set is without end on some side, or else those at which every α is rejected.
   */
  public List<Double> levelsWithSets(boolean endless) {
    return sets.values().stream()
        .filter(set -> endless ? Double.isInfinite(set.reach()) : Double.isNaN(set.reach()))
        .map(set -> set.level.tau())
        .toList();
  }

  /** The levels whose interval is their set, and has two ends. */
  public List<Double> levelsWithRobustIntervals() {
    return used.keySet().stream().filter(tau -> !levelsWithSets(true).contains(tau)).toList();
  }

  public List<Particulars.Measure> measures() {
    String term = stage.term();
    double scale = stage.reduced().encoder().responseScale();
    return List.of(
        new Particulars.Measure("first-stage-f", term, strength),
        new Particulars.Measure("roots", term, all.stream().mapToDouble(this::roots).toArray()),
        new Particulars.Measure(SetIntervals.LOWER, term, byLevel(set -> set.end(-1) / scale)),
        new Particulars.Measure(SetIntervals.UPPER, term, byLevel(set -> set.end(1) / scale)),
        new Particulars.Measure(SetIntervals.CONFIDENCE, term, settings.get(Options.CONFIDENCE)),
        new Particulars.Measure(
            SetIntervals.P_VALUE,
            term,
            byLevel(set -> used.getOrDefault(set.level.tau(), Double.NaN))),
        new Particulars.Measure("exogeneity-p", term, pValues),
        new Particulars.Measure("exogeneity-p-all", term, exogeneity));
  }
}
