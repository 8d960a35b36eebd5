package dev.qrp.instruments;

import dev.qrp.covariance.Errors;
import dev.qrp.covariance.influence.EquationSums;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Normal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Finds the {@link RobustSet} of each endogenous coefficient at each level, and chooses those that
 * take the place of the usual interval.
 */
final class RobustSets {
  /** Montiel Olea and Pflueger's (2013) limit on F for a bias of a tenth. */
  static final double WEAK = 23;

  /**
   * A set that reaches so many times as far as the usual interval shows that the instruments are
   * weak at its level. The study of instruments set this.
   */
  private static final double LOPSIDED = 2;

  private static final int MOST_HALVINGS = 12;
  private static final int TRIALS_AT_ONCE = 60;

  private final InstrumentWald ofAll;

  /** Strong instruments need only their index tested, which gives a shorter set. */
  private final InstrumentWald deciding;

  private final double confidence;
  private final List<RobustSet> sets = new ArrayList<>();
  private final List<RobustSet> used;

  /**
   * The sets that have a thin window at their root, and those with some α at which no instrument
   * has a coefficient.
   */
  private final Set<RobustSet> thin = new HashSet<>();

  private final Set<RobustSet> agreeing = new HashSet<>();

  /**
   * Each level comes with the standard errors of its α, which are infinite if the sandwich failed.
   */
  RobustSets(
      FirstStage stage,
      InstrumentWald ofAll,
      double[] strengths,
      Map<Inversion, double[]> errors,
      double confidence) {
    this.ofAll = ofAll;
    this.confidence = confidence;
    boolean strong = Arrays.stream(strengths).allMatch(strength -> strength >= WEAK);
    deciding =
        strong
            ? new InstrumentWald(ofAll.influences(), ofAll.reduced(), stage.index(), ofAll.free())
            : ofAll;
    double critical = deciding.critical(confidence);
    errors.forEach(
        (level, own) ->
            stage
                .terms()
                .forEach(
                    term ->
                        sets.add(new RobustSet(level, term, own[term.place()], strong, critical))));
    test(sets, RobustSet::first);
    test(
        sets.stream().filter(set -> !Double.isFinite(set.reach()) || thin.contains(set)).toList(),
        RobustSet::grid);
    used =
        sets.stream()
            .filter(set -> !Double.isNaN(set.reach()))
            .filter(
                set ->
                    strengths[set.term.place()] < WEAK
                        || set.roots() != 1
                        || !Double.isFinite(set.error)
                        || set.lopsidedness() > LOPSIDED)
            .toList();
    for (int round = 0; round < MOST_HALVINGS; round++) {
      test(used, RobustSet::finer);
    }
  }

  private record Asked(RobustSet set, double alpha) {
    Inversion.Trial trial() {
      return set.trial(alpha);
    }
  }

  /** The α that all sets want share their passes. */
  private void test(List<RobustSet> some, Function<RobustSet, DoubleStream> wanted) {
    List<Asked> all =
        some.stream()
            .flatMap(
                set ->
                    wanted
                        .apply(set)
                        .distinct()
                        .filter(alpha -> !set.hasTried(alpha))
                        .mapToObj(alpha -> new Asked(set, alpha)))
            .toList();
    Inversion.fit(ofAll.reduced(), all.stream().map(Asked::trial).toList());
    double critical = ofAll.critical(confidence);
    for (List<Asked> batch : ListUtils.partition(all, TRIALS_AT_ONCE)) {
      List<EquationSums> sums =
          ofAll
              .influences()
              .sum(
                  ofAll.reduced().rows(),
                  batch.stream().map(asked -> asked.trial().equation()).toList());
      for (int at = 0; at < batch.size(); at++) {
        record(batch.get(at), sums.get(at), critical);
      }
    }
  }

  private void record(Asked asked, EquationSums sums, double critical) {
    RobustSet set = asked.set;
    double[] coefficients = asked.trial().fit().plane().coefficients();
    double[][] others = ArrayUtils.remove(sums.slopes(), set.term.place());
    double statistic = deciding.statistic(sums, coefficients, others);
    set.put(asked.alpha, statistic);
    if (!agreeing.contains(set) && ofAll.statistic(sums, coefficients, others) <= critical) {
      agreeing.add(set);
    }
    if (Arrays.equals(asked.trial().alpha(), set.level.root().alpha()) && set.term.isThin(sums)) {
      thin.add(set);
    }
  }

  /**
   * Where a set is the interval, or the sandwich rests on few rows, the errors grow until their own
   * interval holds the set. So bands and tests are no bolder. A set without end leaves its level
   * none.
   */
  Errors widen(Errors errors, double[][] loadings) {
    Errors wider =
        errors.without(
            sets.stream().filter(RobustSet::isOpen).map(set -> set.level.tau()).toList());
    double z = Normal.quantile((1 + confidence) / 2);
    List<RobustSet> held =
        sets.stream()
            .filter(set -> used.contains(set) || (thin.contains(set) && !Double.isNaN(set.reach())))
            .toList();
    for (FirstStage.Endogenous term : held.stream().map(set -> set.term).distinct().toList()) {
      wider =
          wider.plus(
              tau ->
                  at(term, tau)
                      .filter(held::contains)
                      .map(
                          set -> {
                            double error = errors.error(tau, loadings[term.place()]);
                            return Arithmetic.scaled(
                                Math.sqrt(
                                    Math.max(0, Math.pow(set.reach() / z, 2) - error * error)),
                                set.direction());
                          })
                      .orElse(new double[loadings[0].length]));
    }
    return wider;
  }

  /** Nothing at a level that can have no standard errors. */
  Optional<RobustSet> at(FirstStage.Endogenous term, double tau) {
    return sets.stream()
        .filter(set -> set.term.place() == term.place() && set.level.tau() == tau)
        .findFirst();
  }

  boolean isUsed(RobustSet set) {
    return used.contains(set);
  }

  /** Whether the instruments disagree, so that every α leaves some of them a coefficient. */
  boolean rejectsAll(RobustSet set) {
    return !agreeing.contains(set);
  }

  double pValueOfZero(RobustSet set) {
    return deciding.pValue(set.statisticOfZero());
  }
}
