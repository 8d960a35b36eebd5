package dev.qrp.covariance.bootstrap;

import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.covariance.Bundles;
import dev.qrp.covariance.CovarianceFactor;
import dev.qrp.covariance.CoverageWarnings;
import dev.qrp.covariance.EffectiveSample;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.FittedRows;
import dev.qrp.covariance.Pooled;
import dev.qrp.covariance.sandwich.Pooling;
import dev.qrp.covariance.sandwich.WindowDensity;
import dev.qrp.numeric.Selection;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.Options;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Errors that hold when the model is only an approximation: a window with the rows' own scores, or
 * the bootstrap. One pooling pass serves both, and tells whether the window has enough rows.
 */
public final class RobustErrors {
  /** With fewer of some coefficient's rows in a window, the coverage study finds refits better. */
  private static final double FEWEST_IN_WINDOW = 200;

  /**
   * With fewer, a window's errors stray from the bootstrap's, as the study of shortcuts finds. One
   * that is used all the same gets a warning.
   */
  private static final double THIN_WINDOW = 50;

  /**
   * A refit costs about columns³, and beyond this, summed over the levels, they take many minutes.
   */
  private static final double MOST_WORK = 2e7;

  /** Beyond that, thin windows still give way to so many refits × columns³: a minute or two. */
  private static final double MOST_WORK_WHERE_THIN = 2e10;

  /** A window that stands in for refits is widened to hold this many of a coefficient's rows. */
  private static final double WIDENED_WINDOW = 80;

  /** Set by the coverage study. */
  private static final double REFIT_DEGREES = 4;

  /** Student's quantile cannot be computed for far fewer. */
  private static final double FEWEST_DEGREES = 1;

  /**
   * A band over a curve reaches far into the tail of t, which is much heavier there than that of a
   * studentised quantile. The study of bands set this.
   */
  private static final double CURVE_DEGREES = 20;

  private static final int FEWEST_REFITS = 100;
  private static final int MOST_CHEAP_REFITS = 400;

  /** Refits × levels × columns² × √rows that take a fraction of a second. */
  private static final double CHEAP_WORK = 1e7;

  private final FittedRows fitted;
  private final List<EffectiveSample> supports;
  private final Bundles bundles;
  private final WindowDensity window;
  private final List<Pooled> pooled;
  private final int[] freeColumns;

  private RobustErrors(
      FittedRows fitted,
      List<EffectiveSample> supports,
      Bundles bundles,
      WindowDensity window,
      List<Pooled> pooled) {
    this.fitted = fitted;
    this.supports = supports;
    this.bundles = bundles;
    this.window = window;
    this.pooled = pooled;
    freeColumns = IntStream.range(0, pooled.size()).map(fitted::freeColumns).toArray();
  }

  public static RobustErrors pool(FittedRows fitted, List<EffectiveSample> supports) {
    return pool(fitted, supports, 0);
  }

  private static RobustErrors pool(
      FittedRows fitted, List<EffectiveSample> supports, double leastShare) {
    Bundles bundles = Bundles.of(fitted);
    WindowDensity window = WindowDensity.of(fitted, leastShare);
    List<Pooled> pooled = Pooling.of(fitted, window, bundles);
    return new RobustErrors(
        fitted, supports, bundles.tunedTo(pooled, supports, fitted), window, pooled);
  }

  /** TiedValues make the density too uneven for a window to measure. */
  public static Errors auto(FittedRows fitted, List<EffectiveSample> supports, boolean heaped) {
    double work = Math.pow(fitted.rows().width(), 3);
    if (fitted.levels().size() * work <= MOST_WORK) {
      RobustErrors errors = pool(fitted, supports);
      return heaped || supports.stream().anyMatch(errors::hasThinWindow)
          ? errors.boot()
          : errors.window();
    }
    // The lower quartile, so that a rare category does not set every term's window.
    double rows =
        Selection.ranked(
            supports.stream()
                .mapToDouble(
                    support -> support.rowsBehindResults(fitted.rows(), fitted.rows().width()))
                .toArray(),
            supports.size() / 4);
    RobustErrors errors = pool(fitted, supports, WIDENED_WINDOW / rows);
    List<Integer> thinnest =
        errors.thinnest(rows, (long) (MOST_WORK_WHERE_THIN / work / errors.refits()));
    return thinnest.isEmpty() ? errors.window() : errors.boot(thinnest::contains);
  }

  /**
   * Up to so many levels whose windows are thin, for a coefficient with so many rows. Under a
   * penalty all count as thin, since a sandwich cannot see that other bends might have been freed.
   */
  private List<Integer> thinnest(double rows, long most) {
    double[] shares = window.shares();
    return IntStream.range(0, shares.length)
        .filter(k -> fitted.isPenalised() || rows * shares[k] < THIN_WINDOW)
        .boxed()
        .sorted(Comparator.comparingDouble(k -> -Math.abs(fitted.taus()[k] - 0.5)))
        .limit(most)
        .toList();
  }

  public Errors window() {
    warnOfThinWindows(level -> true);
    return Errors.of(
            ErrorMethod.WINDOW,
            false,
            fitted.taus(),
            k ->
                (bundles.dependent()
                        ? pooled.get(k).ofDependent(bundles, supports)
                        : pooled.get(k).ofRows())
                    .map(
                        spread ->
                            spread.withNoise(
                                each(support -> penalised(support, windowDegrees(support, k))))))
        .about(supports);
  }

  public Errors boot() {
    return boot(level -> true);
  }

  /** At the other levels, a replicate is one Newton step with the window's J. */
  private Errors boot(IntPredicate refitted) {
    warnOfThinWindows(refitted.negate());
    List<Optional<CovarianceFactor>> spreads =
        new Bootstrap(fitted, bundles, pooled, refits()).of(refitted);
    List<Optional<CovarianceFactor>> finished =
        IntStream.range(0, spreads.size())
            .parallel()
            .mapToObj(
                k ->
                    spreads
                        .get(k)
                        .map(
                            spread ->
                                floored(spread, k)
                                    .withNoise(bundleDegrees(k))
                                    .withNoise(replicateDegrees(k, refitted.test(k)))))
            .toList();
    return Errors.of(ErrorMethod.BOOT, false, fitted.taus(), finished::get).about(supports);
  }

  private CovarianceFactor floored(CovarianceFactor spread, int level) {
    return supports.stream().anyMatch(EffectiveSample::smooth)
        ? new CovarianceFactor(
            new VarianceFloor(fitted, level).raise(spread.factor()), spread.degreesOfFreedom())
        : spread;
  }

  /**
   * A whole term's test inverts a covariance of the refits, so by default they outnumber the
   * coefficients twice. A penalised curve has no such test.
   */
  private int refits() {
    int wanted = fitted.settings().get(Options.REFITS);
    return wanted > 0
        ? wanted
        : Math.max(cheapRefits(), fitted.isPenalised() ? 0 : 2 * supports.size());
  }

  /** More refits mean less noise. Groups may be very many, so theirs are never cheap. */
  private int cheapRefits() {
    double work =
        pooled.size()
            * Math.pow(fitted.rows().width(), 2)
            * Math.sqrt((double) fitted.rows().count());
    return fitted.settings().isDefault(Options.GROUPS)
        ? (int) Math.max(FEWEST_REFITS, Math.min(MOST_CHEAP_REFITS, CHEAP_WORK / work))
        : FEWEST_REFITS;
  }

  private double[] replicateDegrees(int level, boolean refitted) {
    return each(
        support ->
            Math.max(
                support.inCurve() ? CURVE_DEGREES : FEWEST_DEGREES,
                penalised(
                    support,
                    refitted
                        ? refitDegrees(fitted.taus()[level], rows(support, level))
                        : windowDegrees(support, level))));
  }

  /** The choice of λ and of the bends adds noise to a variance, however many rows there are. */
  private double penalised(EffectiveSample support, double degrees) {
    return support.inCurve() && fitted.isPenalised() ? Math.min(CURVE_DEGREES, degrees) : degrees;
  }

  /**
   * However many refits there are, their variance has a relative error of order n^(−1/4) (Hall and
   * Martin, 1988).
   */
  public static double refitDegrees(double tau, double rows) {
    return Math.max(FEWEST_DEGREES, REFIT_DEGREES * Math.sqrt(tau * (1 - tau) * rows));
  }

  /**
   * A density from n rows has a relative variance of 1/n, as a χ² with n/2 degrees of freedom gives
   * its square.
   */
  private double windowDegrees(EffectiveSample support, int level) {
    return Math.max(4, rows(support, level) * shareInWindow(support, level) / 2);
  }

  private double[] bundleDegrees(int level) {
    return (bundles.dependent()
            ? pooled.get(level).ofDependent(bundles, supports)
            : Optional.<CovarianceFactor>empty())
        .map(CovarianceFactor::degreesOfFreedom)
        .orElseGet(() -> each(support -> bundles.count() - 1.0));
  }

  private void warnOfThinWindows(IntPredicate used) {
    List<EffectiveSample> thin =
        supports.stream().filter(support -> thinLevels(support).anyMatch(used)).toList();
    List<String> terms = CoverageWarnings.terms(thin);
    List<Double> levels =
        thin.stream()
            .flatMapToInt(support -> thinLevels(support))
            .filter(used)
            .distinct()
            .sorted()
            .mapToObj(k -> fitted.levels().get(k).tau())
            .toList();
    if (!thin.isEmpty()) {
      fitted
          .progress()
          .warn(
              Warning.of(
                      Warning.Kind.THIN_WINDOW,
                      "intervals and bands for %s may cover too seldom at %s, where few rows lie"
                          + " near the fit. Ask for the standard errors \"boot\", which take"
                          + " longer.",
                      Text.quoted(terms),
                      Text.levels(levels))
                  .about(terms)
                  .at(levels));
    }
  }

  private boolean hasThinWindow(EffectiveSample support) {
    return IntStream.range(0, pooled.size())
        .anyMatch(k -> !(support.rows() * shareInWindow(support, k) >= FEWEST_IN_WINDOW));
  }

  private IntStream thinLevels(EffectiveSample support) {
    return IntStream.range(0, pooled.size())
        .filter(k -> !(rows(support, k) * shareInWindow(support, k) >= THIN_WINDOW));
  }

  private double[] each(ToDoubleFunction<EffectiveSample> value) {
    return supports.stream().mapToDouble(value).toArray();
  }

  private double rows(EffectiveSample support, int level) {
    return support.rowsBehindResults(fitted.rows(), freeColumns[level]);
  }

  private double shareInWindow(EffectiveSample support, int level) {
    return window.shareOf(support, level, pooled.get(level).bread(), fitted.rows().weight());
  }
}
