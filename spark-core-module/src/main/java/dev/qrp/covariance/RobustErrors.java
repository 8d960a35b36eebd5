package dev.qrp.covariance;

import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.matrix.Recoding;
import dev.qrp.options.ErrorMethod;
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
    return new RobustErrors(fitted, supports, bundles, window, Pooling.of(fitted, window, bundles));
  }

  /** The number of refits is 0 for the default. */
  public Errors auto(int refits) {
    boolean affordable = pooled.size() * Math.pow(fitted.rows().width(), 3) <= MOST_WORK;
    return affordable
            && supports.stream()
                .anyMatch(support -> !thinLevels(support, FEWEST_IN_WINDOW).isEmpty())
        ? boot(refits)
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
        k -> {
          double rows = typicalRows(support -> shareInWindow(support, k));
          return (bundles.clustered() ? pooled.get(k).ofClusters() : pooled.get(k).ofRows())
              .map(spread -> spread.withNoise(Math.max(4, rows / 2)));
        });
  }

  /**
   * A whole term's test inverts a covariance of the refits, so by default they outnumber the
   * coefficients twice. A penalised curve has no such test.
   */
  public Errors boot(int wanted) {
    int refits =
        wanted > 0
            ? wanted
            : Math.max(FEWEST_REFITS, fitted.isPenalised() ? 0 : 2 * supports.size());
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
                            .withNoise(refitDegrees(fitted.taus()[k]))));
  }

  /**
   * However many refits there are, their variance has a relative error of order n^(−1/4) (Hall and
   * Martin, 1988).
   */
  private double refitDegrees(double tau) {
    return REFIT_DEGREES * Math.sqrt(tau * (1 - tau) * typicalRows(support -> 1));
  }

  private double bundleDegrees(int level) {
    return (bundles.clustered() ? pooled.get(level).ofClusters() : Optional.<Spread>empty())
        .map(Spread::degreesOfFreedom)
        .orElse(bundles.count() - 1.0);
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

  /** The median over coefficients of some share of their rows. */
  private double typicalRows(ToDoubleFunction<Support> share) {
    return Recoding.median(
        supports.stream()
            .mapToDouble(
                support -> support.rowsBehindResults(fitted.rows()) * share.applyAsDouble(support))
            .toArray());
  }

  private double shareInWindow(Support support, int level) {
    return support.shareInWindow(window, level, pooled.get(level).bread(), fitted.rows().weight());
  }
}
