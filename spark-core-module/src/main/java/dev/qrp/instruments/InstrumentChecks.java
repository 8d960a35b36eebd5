package dev.qrp.instruments;

import static java.util.Objects.requireNonNull;

import dev.qrp.common.Progress;
import dev.qrp.covariance.EffectiveSample;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.FittedRows;
import dev.qrp.covariance.influence.Equation;
import dev.qrp.covariance.influence.EquationSums;
import dev.qrp.covariance.influence.Influences;
import dev.qrp.covariance.influence.Regression;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.solver.Reweighting;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What goes with the standard errors of a fit with instruments: their strength, the sets that hold
 * however weak they are, and tests of exogeneity.
 */
public final class InstrumentChecks {
  private final Instrumented<?> fit;
  private final Settings settings;
  private final double[] strengths;

  /** Both are empty without standard errors. */
  private Optional<RobustSets> sets = Optional.empty();

  private List<Exogeneity> exogeneity = List.of();

  public InstrumentChecks(Instrumented<?> fit, Settings settings) {
    this.fit = fit;
    this.settings = settings;
    strengths = strengths(fit, settings);
  }

  /**
   * Each column's robust F, given the others (Sanderson and Windmeijer, 2016). It has bundles of
   * its own, so the choice of errors does not change it.
   */
  private static double[] strengths(Instrumented<?> fit, Settings settings) {
    Regression reduced = fit.reduced();
    FirstStage stage = fit.stage();
    FittedRows fitted =
        FittedRows.of(
            reduced.varying(),
            reduced.pilot(),
            fit.outcome().levels(),
            settings,
            Progress.silent());
    Influences influences =
        new Influences(fitted, EffectiveSample.of(fitted, column -> true), stage.terms().size());
    double[][] directions =
        stage.terms().stream().map(FirstStage.Endogenous::direction).toArray(double[][]::new);
    double[][] regressions = Arithmetic.product(directions, stage.regression());
    List<EquationSums> sums =
        influences.sum(
            reduced.rows(),
            IntStream.range(0, directions.length)
                .mapToObj(j -> ofCombination(directions[j], reduced.leastSquares(regressions[j])))
                .toList());
    List<Optional<Influences.AtLevel>> pulls =
        sums.stream()
            .map(each -> reduced.pulls(each).map(found -> new Influences.AtLevel(found, 0)))
            .filter(Optional::isPresent)
            .toList();
    if (!pulls.isEmpty()) {
      influences.tune(pulls);
    }
    InstrumentWald test = InstrumentWald.ofAll(influences, reduced, stage);
    return IntStream.range(0, directions.length)
        .mapToDouble(j -> test.statistic(sums.get(j), regressions[j]) / test.degrees())
        .toArray();
  }

  private static Equation ofCombination(double[] weights, Equation equation) {
    return (block, sums) ->
        equation.add(block.withResponse(Arithmetic.weightedSum(weights, block.regressors())), sums);
  }

  /**
   * Runs the checks that need the influence functions, and allows for weakness. A level without a
   * root has no standard errors.
   */
  public Errors allowing(
      Errors errors,
      Influences influences,
      List<MeasuredPlane> wanted,
      List<Optional<Influences.AtLevel>> pulls) {
    List<Inversion> levels = fit.among(wanted);
    Map<Inversion, double[][]> noise = new LinkedHashMap<>();
    IntStream.range(0, levels.size())
        .forEach(
            k ->
                pulls
                    .get(k)
                    .ifPresent(
                        found -> noise.put(levels.get(k), ofAlpha(influences, found.byBundle()))));
    Map<Inversion, double[]> ofRoots = new LinkedHashMap<>();
    levels.forEach(
        level -> ofRoots.put(level, Arithmetic.filled(strengths.length, Double.POSITIVE_INFINITY)));
    noise.forEach(
        (level, rows) ->
            ofRoots.put(
                level,
                Stream.of(rows).mapToDouble(row -> Math.sqrt(Arithmetic.dot(row, row))).toArray()));
    RobustSets found =
        new RobustSets(
            fit.stage(),
            InstrumentWald.ofAll(influences, fit.reduced(), fit.stage()),
            strengths,
            ofRoots,
            settings.get(Options.CONFIDENCE));
    sets = Optional.of(found);
    exogeneity = compare(influences, noise);
    return found
        .widen(errors, fit.stage().translation().loadings())
        .without(levels.stream().filter(level -> !level.hasRoot()).map(Inversion::tau).toList());
  }

  private double[][] ofAlpha(Influences influences, double[][] pulls) {
    return influences.noise(
        Stream.of(pulls).map(fit.stage().translation()::alpha).toArray(double[][]::new));
  }

  private List<Exogeneity> compare(Influences influences, Map<Inversion, double[][]> noise) {
    Regression structural = fit.structural();
    Outcome ordinary = fit.ordinary();
    List<Inversion> levels = noise.keySet().stream().filter(Inversion::hasRoot).toList();
    List<Optional<double[][]>> others =
        influences
            .sum(
                structural.rows(),
                levels.stream()
                    .map(
                        level ->
                            structural.equation(ordinary.at(level.tau()), Reweighting.none(), 1))
                    .toList())
            .stream()
            .map(sums -> structural.pulls(sums).map(pulls -> ofAlpha(influences, pulls)))
            .toList();
    List<Exogeneity> tests = new ArrayList<>();
    for (int j = 0; j < strengths.length; j++) {
      List<Exogeneity.Gap> gaps = new ArrayList<>();
      for (int k = 0; k < levels.size(); k++) {
        Inversion level = levels.get(k);
        if (others.get(k).isPresent()) {
          gaps.add(
              new Exogeneity.Gap(
                  level.tau(),
                  level.root().alpha()[j]
                      - fit.stage()
                          .translation()
                          .alpha(ordinary.at(level.tau()).plane().coefficients())[j],
                  Arithmetic.combine(
                      1, requireNonNull(noise.get(level))[j], -1, others.get(k).get()[j])));
        }
      }
      tests.add(Exogeneity.of(gaps, influences.degreesOfFreedom(), settings));
    }
    return tests;
  }

  public InstrumentFindings findings() {
    return new InstrumentFindings(
        fit,
        strengths,
        sets,
        exogeneity.isEmpty() ? Collections.nCopies(strengths.length, Exogeneity.NONE) : exogeneity,
        settings);
  }
}
