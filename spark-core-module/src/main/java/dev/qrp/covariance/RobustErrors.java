package dev.qrp.covariance;

import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.Options;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Errors that hold when the model is only an approximation: a window with the rows' own scores, or
 * the bootstrap. One pooling pass serves both, and tells whether the window has enough rows.
 */
public final class RobustErrors {
  /** With fewer of some coefficient's rows in a window, the coverage study finds refits better. */
  private static final double FEWEST_IN_WINDOW = 200;

  /** With fewer, a window that is used all the same gets a warning. */
  private static final double THIN_WINDOW = 50;

  /**
   * A refit costs about columns³, and beyond this, summed over the levels, they take many minutes.
   */
  private static final double MOST_WORK = 2e7;

  /** Set by the coverage study. */
  private static final double REFIT_DEGREES = 4;

  private static final int FEWEST_REFITS = 100;
  private static final int MOST_CHEAP_REFITS = 400;

  /** Refits × levels × columns² × √rows that take a fraction of a second. */
  private static final double CHEAP_WORK = 1e7;

  private final FittedRows fitted;
  private final List<Support> supports;
  private final Bundles bundles;
  private final WindowDensity window;
  private final List<Pooled> pooled;

  private RobustErrors(
      FittedRows fitted,
      List<Support> supports,
      Bundles bundles,
      WindowDensity window,
      List<Pooled> pooled) {
    this.fitted = fitted;
    this.supports = supports;
    this.bundles = bundles;
    this.window = window;
    this.pooled = pooled;
  }

  public static RobustErrors pool(FittedRows fitted, List<Support> supports) {
    Bundles bundles = Bundles.of(fitted);
    WindowDensity window = WindowDensity.of(fitted);
    List<Pooled> pooled = Pooling.of(fitted, window, bundles);
    return new RobustErrors(
        fitted, supports, bundles.tunedTo(pooled, supports, fitted), window, pooled);
  }

  /** Heaps make the density too uneven for a window to measure. */
  public Errors auto(boolean heaped) {
    boolean affordable = pooled.size() * Math.pow(fitted.rows().width(), 3) <= MOST_WORK;
    return affordable
            && (heaped
                || supports.stream()
                    .anyMatch(support -> !thinLevels(support, FEWEST_IN_WINDOW).isEmpty()))
        ? boot()
        : window();
  }

  /**
   * A density from n rows has a relative variance of 1/n, as a χ² with n/2 degrees of freedom gives
   * its square.
   */
  public Errors window() {
    warnOfThinWindows();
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
                                each(
                                    support ->
                                        Math.max(
                                            4, rows(support) * shareInWindow(support, k) / 2)))))
        .about(supports);
  }

  /**
   * A whole term's test inverts a covariance of the refits, so by default they outnumber the
   * coefficients twice. A penalised curve has no such test.
   */
  public Errors boot() {
    int wanted = fitted.settings().get(Options.REFITS);
    int refits =
        wanted > 0
            ? wanted
            : Math.max(cheapRefits(), fitted.isPenalised() ? 0 : 2 * supports.size());
    List<Optional<Spread>> spreads = Bootstrap.of(fitted, bundles, pooled, refits);
    return Errors.of(
            ErrorMethod.BOOT,
            false,
            fitted.taus(),
            k ->
                spreads
                    .get(k)
                    .map(
                        spread ->
                            spread
                                .withNoise(bundleDegrees(k))
                                .withNoise(refitDegrees(fitted.taus()[k]))))
        .about(supports);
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

  /**
   * However many refits there are, their variance has a relative error of order n^(−1/4) (Hall and
   * Martin, 1988).
   */
  private double[] refitDegrees(double tau) {
    return each(support -> REFIT_DEGREES * Math.sqrt(tau * (1 - tau) * rows(support)));
  }

  private double[] bundleDegrees(int level) {
    return (bundles.dependent()
            ? pooled.get(level).ofDependent(bundles, supports)
            : Optional.<Spread>empty())
        .map(Spread::degreesOfFreedom)
        .orElseGet(() -> each(support -> bundles.count() - 1.0));
  }

  private void warnOfThinWindows() {
    List<Support> thin =
        supports.stream().filter(support -> !thinLevels(support, THIN_WINDOW).isEmpty()).toList();
    List<String> terms = CoverageWarnings.terms(thin);
    List<Double> levels =
        thin.stream()
            .flatMap(support -> thinLevels(support, THIN_WINDOW).stream())
            .distinct()
            .sorted()
            .toList();
    if (!thin.isEmpty()) {
      fitted
          .progress()
          .warn(
              Warning.of(
                      Warning.Kind.THIN_WINDOW,
                      "intervals and bands for %s may cover too seldom at %s, where few rows lie in"
                          + " the window. Ask for the standard errors \"boot\", which take longer.",
                      Text.quoted(terms),
                      Text.levels(levels))
                  .about(terms)
                  .at(levels));
    }
  }

  private List<Double> thinLevels(Support support, double fewest) {
    return IntStream.range(0, pooled.size())
        .filter(k -> !(support.rows() * shareInWindow(support, k) >= fewest))
        .mapToObj(k -> fitted.levels().get(k).tau())
        .toList();
  }

  private double[] each(ToDoubleFunction<Support> value) {
    return supports.stream().mapToDouble(value).toArray();
  }

  private double rows(Support support) {
    return support.rowsBehindResults(fitted.rows());
  }

  private double shareInWindow(Support support, int level) {
    return support.shareInWindow(window, level, pooled.get(level).bread(), fitted.rows().weight());
  }
}
