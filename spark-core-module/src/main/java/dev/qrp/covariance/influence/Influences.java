package dev.qrp.covariance.influence;

import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.covariance.Bundles;
import dev.qrp.covariance.CovarianceFactor;
import dev.qrp.covariance.CoverageWarnings;
import dev.qrp.covariance.EffectiveSample;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.FittedRows;
import dev.qrp.covariance.Periods;
import dev.qrp.covariance.Pooled;
import dev.qrp.covariance.PooledSums;
import dev.qrp.covariance.sandwich.Density;
import dev.qrp.covariance.sandwich.WindowDensity;
import dev.qrp.data.Pass;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.ErrorMethod;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.Plane;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The errors of any estimator that is linear, to first order, in the scores of some {@link
 * Equation}s. It sums them by bundle, the estimator turns them into each bundle's pull on its
 * coefficients, and the spread of the pulls is their covariance at all levels.
 */
public final class Influences {
  /**
   * With fewer of a coefficient's rows in the window, its degrees of freedom no longer allow for
   * them.
   */
  private static final double THIN_WINDOW = 8;

  /** With fewer, the noise of the density makes a band a tenth wider than the bootstrap's. */
  private static final double BOOTSTRAP_BELOW = 60;

  private final FittedRows fitted;
  private final List<EffectiveSample> supports;
  private Bundles bundles;

  /**
   * At one level: each bundle's influence on the coefficients, and the rows on which each one's
   * density rests.
   */
  public record AtLevel(double[][] byBundle, ToDoubleFunction<EffectiveSample> inWindow) {
    public AtLevel(double[][] byBundle, double inWindow) {
      this(byBundle, support -> inWindow);
    }
  }

  /** The equations are about as many as will be summed. */
  public Influences(FittedRows fitted, List<EffectiveSample> supports, int equations) {
    this.fitted = fitted;
    this.supports = supports;
    bundles = Bundles.of(fitted, equations);
  }

  Bundles bundles() {
    return bundles;
  }

  public List<EffectiveSample> supports() {
    return supports;
  }

  /** Hall and Sheather's, in τ. */
  public static double bandwidth(double tau, double rows) {
    return Density.hallSheather(tau, rows);
  }

  /** The half-width that holds Hall and Sheather's share of the rows that a sample stands for. */
  public static double window(double tau, Plane plane, Conditioned rows, Pilot pilot) {
    return pilot.distanceHolding(
        WindowDensity.share(
            tau,
            rows.effectiveCount() * Arithmetic.sum(pilot.rows().weights()) / rows.weight(),
            rows.width()),
        plane,
        rows.geometry(),
        false);
  }

  /**
   * The rows are the fit's, on any columns. As many equations share a pass as its result has room
   * for.
   */
  public List<EquationSums> sum(Conditioned rows, List<Equation> equations) {
    int step =
        (int) Math.max(1, Errors.PASS_BYTES / PooledSums.bytes(rows.width(), bundles.count()));
    List<EquationSums> sums = new ArrayList<>();
    for (int from = 0; from < equations.size(); from += step) {
      Summing pass =
          new Summing(
              List.copyOf(equations.subList(from, Math.min(equations.size(), from + step))),
              rows.width(),
              rows.encoder().design().regressors(),
              bundles);
      sums.addAll(List.of(rows.run("pooling the covariance kernel", pass)));
    }
    return sums;
  }

  /** An equation's derivatives alone. */
  public static EquationSums derivatives(String task, Conditioned rows, Equation equation) {
    return rows.run(
            task,
            new Summing(
                List.of(equation),
                rows.width(),
                rows.encoder().design().regressors(),
                Bundles.none()))[0];
  }

  /** By level of the fit; empty where the pulls could not be found. It also calls {@link #tune}. */
  public Errors errors(List<Optional<AtLevel>> pulls) {
    List<Optional<Pooled>> pooled = pulls.stream().map(level -> level.map(this::pooled)).toList();
    tune(pulls);
    return Errors.of(
            ErrorMethod.WINDOW,
            false,
            fitted.taus(),
            k ->
                pooled
                    .get(k)
                    .flatMap(level -> level.ofDependent(bundles, supports))
                    .map(
                        spread ->
                            spread.withNoise(
                                supports.stream()
                                    .mapToDouble(
                                        support ->
                                            Math.max(
                                                4,
                                                inWindow(support, pulls.get(k).orElseThrow()) / 2))
                                    .toArray())))
        .about(supports);
  }

  /** Settles how far in time rows count as dependent. */
  public void tune(List<Optional<AtLevel>> pulls) {
    bundles =
        bundles.tunedTo(
            pulls.stream().flatMap(Optional::stream).map(this::pooled).toList(), supports, fitted);
  }

  private Pooled pooled(AtLevel pulls) {
    double[][] gram = fitted.rows().geometry().gram();
    return new Pooled(gram, Arithmetic.product(pulls.byBundle, gram), new double[0][]);
  }

  /** For each coefficient, the degrees of freedom that the bundles leave its variance. */
  double[] bundleDegrees(Optional<AtLevel> pulls) {
    return pulls
        .filter(level -> bundles.dependent())
        .flatMap(level -> pooled(level).ofDependent(bundles, supports))
        .map(CovarianceFactor::degreesOfFreedom)
        .orElseGet(() -> Arithmetic.filled(supports.size(), degreesOfFreedom()));
  }

  boolean hasThinWindow(List<Optional<AtLevel>> pulls) {
    return pulls.stream()
        .anyMatch(
            level ->
                level.isEmpty()
                    || supports.stream()
                        .anyMatch(support -> inWindow(support, level.get()) < BOOTSTRAP_BELOW));
  }

  /** For each column of some pulls, its weights on independent standard normals. */
  public double[][] noise(double[][] pulls) {
    List<double[][]> parts =
        IntStream.range(0, bundles.layers().size())
            .mapToObj(at -> bundles.layers().get(at).noise(bundles.part(pulls, at)))
            .toList();
    return IntStream.range(0, pulls[0].length)
        .mapToObj(j -> Arithmetic.joined(parts.stream().map(part -> part[j]).toList()))
        .toArray(double[][]::new);
  }

  /** Those of a variance, from the layer that has the fewest. */
  public double degreesOfFreedom() {
    return bundles.layers().stream()
        .mapToDouble(
            layer -> layer instanceof Periods periods ? periods.cosines() : layer.count() - 1)
        .min()
        .orElseThrow();
  }

  private double inWindow(EffectiveSample support, AtLevel pulls) {
    return support.rowsBehindResults(fitted.rows(), fitted.rows().width())
        * pulls.inWindow.applyAsDouble(support)
        / fitted.rows().count();
  }

  void warnOfThinWindows(List<Optional<AtLevel>> pulls) {
    BiPredicate<EffectiveSample, Integer> isThin =
        (support, k) ->
            pulls.get(k).filter(level -> inWindow(support, level) < THIN_WINDOW).isPresent();
    List<String> terms =
        CoverageWarnings.terms(
            supports.stream()
                .filter(
                    support ->
                        IntStream.range(0, pulls.size()).anyMatch(k -> isThin.test(support, k)))
                .toList());
    List<Double> levels =
        IntStream.range(0, pulls.size())
            .filter(k -> supports.stream().anyMatch(support -> isThin.test(support, k)))
            .mapToObj(k -> fitted.taus()[k])
            .toList();
    if (!terms.isEmpty()) {
      fitted
          .progress()
          .warn(
              Warning.of(
                      Warning.Kind.THIN_WINDOW,
                      "intervals and bands for %s may cover too seldom at %s, where few rows lie"
                          + " near the fit. Use fewer terms, or levels that have more rows around"
                          + " them.",
                      Text.quoted(terms),
                      Text.levels(levels))
                  .about(terms)
                  .at(levels));
    }
  }

  private record Summing(List<Equation> equations, int width, int regressors, Bundles bundles)
      implements Pass<Block, EquationSums[]> {
    @Override
    public EquationSums[] over(int partition, Iterator<Block> blocks) {
      EquationSums.Shared shared = new EquationSums.Shared();
      EquationSums[] sums =
          equations.stream()
              .map(equation -> new EquationSums(width, regressors, bundles.count(), shared))
              .toArray(EquationSums[]::new);
      blocks.forEachRemaining(
          block -> {
            shared.turnTo(bundles.in(block));
            for (int at = 0; at < sums.length; at++) {
              equations.get(at).add(block, sums[at]);
            }
          });
      return sums;
    }

    @Override
    public long resultBytes() {
      return equations.size() * PooledSums.bytes(width, bundles.count());
    }

    @Override
    public EquationSums[] merge(EquationSums[] left, EquationSums[] right) {
      IntStream.range(0, left.length).forEach(at -> left[at].merge(right[at]));
      return left;
    }
  }
}
