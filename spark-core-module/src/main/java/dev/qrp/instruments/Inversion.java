package dev.qrp.instruments;

import static java.util.Objects.requireNonNull;

import dev.qrp.covariance.EffectiveSample;
import dev.qrp.covariance.influence.Equation;
import dev.qrp.covariance.influence.EquationSums;
import dev.qrp.covariance.influence.Influences;
import dev.qrp.covariance.influence.Regression;
import dev.qrp.exact.Approach;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.exact.Start;
import dev.qrp.exact.Surrogate;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import dev.qrp.solver.LevelSolver;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Problem;
import dev.qrp.solver.Solution;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One level of Chernozhukov and Hansen's (2006) estimator: the α at which the instruments have no
 * coefficient in the fit of y − d′α. The fits that all levels want next share their passes.
 */
final class Inversion {
  private static final int MOST_ROUNDS = 25;

  /** The derivative in α rests on few of the rows in a window, so that is wider than usual. */
  private static final double WIDER_WINDOW = 1.6;

  private final FirstStage stage;
  private final Regression reduced;
  private final MeasuredPlane start;
  private final NavigableMap<double[], MeasuredPlane> fits = new TreeMap<>(Arrays::compare);

  /** About the interquartile range of the residuals. */
  private final double spread;

  private RootSearch search;

  /**
   * Null unless surrogates have brought the search near the root: the α there, and the start of its
   * fit.
   */
  private @Nullable Near near;

  private record Near(double[] alpha, Start start) {}

  /** An α that a level wants fitted. */
  record Trial(Inversion level, double[] alpha) {
    MeasuredPlane fit() {
      return level.at(alpha);
    }

    /** With its derivatives in α. */
    Equation equation() {
      return level.reduced.equation(fit(), FirstStage.less(alpha), WIDER_WINDOW);
    }
  }

  /** The start is on the structural columns. */
  private Inversion(FirstStage stage, Regression reduced, MeasuredPlane start) {
    this.stage = stage;
    this.reduced = reduced;
    this.start = start;
    spread =
        2
            * reduced
                .pilot()
                .with(FirstStage.less(start()))
                .distanceHolding(0.5, guess(start()), reduced.varying().geometry(), false);
    search = searchFrom(start());
  }

  private RootSearch searchFrom(double[] alpha) {
    return stage.terms().size() == 1
        ? new SecantSearch(alpha[0], roughError(stage.terms().get(0)), range(stage.terms().get(0)))
        : new BroydenSearch(
            alpha, metric(), stage.terms().stream().mapToDouble(this::range).toArray());
  }

  static List<Inversion> solve(FirstStage stage, Regression reduced, Outcome starts) {
    List<Inversion> levels =
        starts.levels().stream().map(level -> new Inversion(stage, reduced, level)).toList();
    Approach approach = new Approach(reduced.refinement());
    if (approach.pays()
        && !reduced.rows().encoder().design().isPanel()
        && stage.isStrongIn(
            reduced.pilot().rows().rows()
                * reduced.rows().effectiveCount()
                / reduced.rows().count())) {
      approach(approach, levels);
    }
    for (int round = 0; round < MOST_ROUNDS; round++) {
      fit(
          reduced,
          levels.stream()
              .flatMap(level -> level.search.next().map(alpha -> new Trial(level, alpha)))
              .toList());
    }
    return levels;
  }

  /**
   * Finds each root on the sample, and then on surrogates. If any has none there, all searches
   * begin at the ordinary fit.
   */
  private static void approach(Approach approach, List<Inversion> levels) {
    levels.parallelStream()
        .forEach(
            level ->
                level.near =
                    level.seek(
                        new Near(
                            level.start(),
                            approach.sampled(level.tau(), level.guess(level.start()))),
                        (alpha, guess) -> level.onSample(approach, alpha, guess)));
    BooleanSupplier rooted = () -> levels.stream().allMatch(level -> level.near != null);
    Supplier<List<Near>> nears =
        () ->
            rooted.getAsBoolean()
                ? levels.stream().map(level -> requireNonNull(level.near)).toList()
                : List.of();
    approach.from(
        nears.get().stream().map(Near::start).toList(),
        starts -> {
          List<Near> last = nears.get();
          IntFunction<Surrogate> surrogates =
              approach.survey(
                  last.stream()
                      .map(
                          own ->
                              Objective.of(own.start.tau()).withWeights(FirstStage.less(own.alpha)))
                      .toList(),
                  starts);
          IntStream.range(0, last.size())
              .parallel()
              .forEach(k -> levels.get(k).step(last.get(k), surrogates.apply(k)));
          return nears.get().stream().map(Near::start).toList();
        });
    boolean found = rooted.getAsBoolean();
    for (Inversion level : levels) {
      level.near = found ? level.near : null;
      level.search = level.searchFrom(level.near == null ? level.start() : level.near.alpha);
    }
  }

  private Optional<Start> onSample(Approach approach, double[] alpha, Plane guess) {
    return Optional.of(
            LevelSolver.solve(
                Problem.of(
                    reduced.pilot().with(FirstStage.less(alpha)).rows(), reduced.rows().geometry()),
                tau(),
                guess))
        .filter(Solution::optimal)
        .map(solution -> approach.sampled(tau(), solution.plane()));
  }

  private void step(Near from, Surrogate surrogate) {
    near =
        seek(
            from,
            (alpha, guess) ->
                surrogate.minimum(
                    FirstStage.less(Arithmetic.combine(1, alpha, -1, from.alpha)),
                    new double[reduced.rows().width()],
                    guess));
  }

  /** The search, with fits that need no pass. Null if one fails. */
  private @Nullable Near seek(Near from, BiFunction<double[], Plane, Optional<Start>> fitting) {
    RootSearch rough = searchFrom(from.alpha);
    Map<double[], Start> found = new TreeMap<>(Arrays::compare);
    Near last = from;
    for (int round = 0; round < MOST_ROUNDS; round++) {
      for (double[] alpha : rough.next().toList()) {
        Optional<Start> fit = fitting.apply(alpha, moved(last.start.plane(), last.alpha, alpha));
        if (fit.isEmpty()) {
          return null;
        }
        last = new Near(alpha, fit.get());
        found.put(alpha, last.start);
        rough.record(alpha, Arithmetic.times(stage.index(), last.start.plane().coefficients()));
      }
    }
    return new Near(rough.best(), requireNonNull(found.get(rough.best())));
  }

  /** Whether the instruments are so strong that the sample alone finds the root. */
  boolean isApproached() {
    return near != null;
  }

  static void fit(Regression reduced, List<Trial> wanted) {
    List<Trial> trials =
        wanted.stream().filter(trial -> !trial.level.fits.containsKey(trial.alpha)).toList();
    List<MeasuredPlane> found =
        reduced
            .refinement()
            .each(
                trials.stream()
                    .map(
                        trial ->
                            Objective.of(trial.level.tau())
                                .withWeights(FirstStage.less(trial.alpha)))
                    .toList(),
                trials.stream().map(trial -> trial.level.startAt(trial.alpha)).toList());
    for (int at = 0; at < found.size(); at++) {
      Inversion level = trials.get(at).level;
      level.fits.put(trials.get(at).alpha, found.get(at));
      level.search.record(
          trials.get(at).alpha,
          Arithmetic.times(level.stage.index(), found.get(at).plane().coefficients()));
    }
  }

  double tau() {
    return start.tau();
  }

  /** Where the search began. */
  double[] start() {
    return stage.translation().alpha(start.plane().coefficients());
  }

  /** The root, or else the α that comes nearest. */
  Trial root() {
    return new Trial(this, search.best());
  }

  /** Those among all trials that lie further apart than a distance. */
  int roots(double apart) {
    return search.roots(apart);
  }

  boolean hasRoot() {
    return roots(0) > 0;
  }

  private double roughError(FirstStage.Endogenous term) {
    return spread / Math.sqrt(reduced.varying().effectiveCount() * term.explained());
  }

  /** The α that moves the response by its own spread. */
  double range(FirstStage.Endogenous term) {
    return spread / Math.sqrt(term.explained() + term.unexplained());
  }

  /** About the inverse of α's covariance. */
  private double[][] metric() {
    return Arithmetic.scaled(
        reduced.varying().effectiveCount() / (spread * spread),
        Arithmetic.product(
            Arithmetic.product(stage.ownPart(), reduced.varying().geometry().gram()),
            Arithmetic.transpose(stage.ownPart())));
  }

  /** Near an approached root, a guess is off by a small part of the step in α. */
  private Start startAt(double[] alpha) {
    Start usual = reduced.refinement().start(tau(), guess(alpha));
    if (near == null) {
      return usual;
    }
    double steps =
        distance(near.alpha, alpha)
            / stage.terms().stream()
                .mapToDouble(term -> roughError(term) / range(term) * spread)
                .sum();
    return new Start(
        tau(),
        fits.isEmpty() ? near.start.plane() : usual.plane(),
        near.start.shift() + usual.shift() * Math.min(1, steps / 4));
  }

  private Plane guess(double[] alpha) {
    return fits.keySet().stream()
        .min(Comparator.comparingDouble(other -> distance(other, alpha)))
        .map(nearest -> moved(at(nearest).plane(), nearest, alpha))
        .orElseGet(() -> reduced.plane(stage.translation().reduced(start.plane().coefficients())));
  }

  /** The fit at one α, moved to another as least squares would move. */
  private Plane moved(Plane fit, double[] from, double[] to) {
    return reduced.plane(
        Arithmetic.combine(
            1,
            fit.coefficients(),
            1,
            Arithmetic.weightedSum(Arithmetic.combine(1, from, -1, to), stage.regression())));
  }

  private double distance(double[] first, double[] second) {
    return stage.terms().stream()
        .mapToDouble(
            term ->
                Math.abs(first[term.place()] - second[term.place()])
                    * Math.sqrt(term.explained() + term.unexplained()))
        .sum();
  }

  private MeasuredPlane at(double[] alpha) {
    return requireNonNull(fits.get(alpha));
  }

  /** The fit at the root, on the structural columns. */
  MeasuredPlane structural(Regression rows) {
    return root().fit().describing(rows.plane(structuralAt(search.best())));
  }

  double[] structuralAt(double[] alpha) {
    return stage.translation().structural(at(alpha).plane().coefficients(), alpha);
  }

  /**
   * On the structural coefficients. A bundle moves the instruments' coefficients, and α moves to
   * bring them back.
   */
  Optional<Influences.AtLevel> pulls(EquationSums sums) {
    return reduced
        .inverse(sums.bread())
        .flatMap(
            inverse -> {
              double[][] falls = Arithmetic.product(sums.slopes(), inverse);
              return Factorisations.generalInverse(
                      Arithmetic.product(stage.index(), Arithmetic.transpose(falls)))
                  .map(undoing -> Arithmetic.product(undoing, stage.index()))
                  .map(
                      moving ->
                          new Influences.AtLevel(
                              Stream.of(sums.pulls(inverse))
                                  .map(
                                      pull -> {
                                        double[] moved = Arithmetic.times(moving, pull);
                                        return stage
                                            .translation()
                                            .structural(
                                                Arithmetic.combine(
                                                    1,
                                                    pull,
                                                    -1,
                                                    Arithmetic.weightedSum(moved, falls)),
                                                moved);
                                      })
                                  .toArray(double[][]::new),
                              support -> sums.inWindow() * shareBehind(support, sums)));
            });
  }

  /**
   * Where the window is thin, the robust set checks the standard error, so the density's noise does
   * not count twice.
   */
  private double shareBehind(EffectiveSample support, EquationSums sums) {
    return stage.terms().stream()
        .filter(term -> term.column() == support.column() && !term.isThin(sums))
        .mapToDouble(FirstStage.Endogenous::partialR2)
        .findFirst()
        .orElse(1);
  }
}
