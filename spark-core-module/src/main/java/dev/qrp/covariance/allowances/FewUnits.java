package dev.qrp.covariance.allowances;

import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.covariance.CovarianceFactor;
import dev.qrp.covariance.CoverageWarnings;
import dev.qrp.covariance.EffectiveSample;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.FittedRows;
import dev.qrp.data.Field;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Normal;
import dev.qrp.numeric.Runs;
import dev.qrp.numeric.Selection;
import dev.qrp.options.ErrorMethod;
import dev.qrp.shards.Pilot;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Beta;

/**
 * A floor under the variance of a coefficient that rests on a few rows or clusters. The fit passes
 * through those, so their own residuals show too little of their error. The floor takes it from all
 * the others, as Conley and Taber (2011) do for a few treated groups.
 *
 * @param shares for each such coefficient, Σ A² over rows or clusters, where a shift of one unit's
 *     responses by 1 moves the coefficient by A
 */
public record FewUnits(
    FittedRows fitted, Map<EffectiveSample, Double> shares, Map<Double, int[]> clusters) {
  /** With more, the study of few units finds that the usual intervals cover. */
  private static final double FEW_CLUSTERS = 7;

  private static final double FEW_ROWS = 20;

  /** The others must be at least so many times as many, to stand in. */
  private static final int OTHERS = 3;

  /** A part is small if the data have so many times its rows. */
  private static final double SMALL_PART = 5;

  private static final double COVERAGE = 0.95;

  /** A smaller rise of a standard error is within the bootstrap's own noise, and gets no note. */
  private static final double NOTABLE = 1.1;

  /** A named method does what it states, and a panel's pilot holds differences of rows. */
  public static FewUnits of(FittedRows fitted, List<EffectiveSample> supports) {
    Pilot pilot = fitted.pilot();
    // Without clusters, a term may rest on all the rows of one period.
    boolean inPeriods =
        pilot.rows().clusters().length == 0
            && supports.stream()
                .anyMatch(
                    support -> support.periods() < FEW_CLUSTERS && support.rows() >= FEW_ROWS);
    double[] keys = inPeriods ? pilot.rows().carried(Field.Role.TIME, 0) : pilot.rows().clusters();
    Map<EffectiveSample, Double> shares = new LinkedHashMap<>();
    Map<Double, int[]> clusters = new TreeMap<>();
    if (fitted.settings().errors() != ErrorMethod.AUTO
        || fitted.rows().encoder().design().isPanel()) {
      return new FewUnits(fitted, shares, clusters);
    }
    List<EffectiveSample> few =
        supports.stream()
            .filter(
                support ->
                    !support.inCurve()
                        && (keys.length > 0
                            ? Math.min(
                                    support.clusters(),
                                    inPeriods ? support.periods() : FEW_CLUSTERS)
                                < FEW_CLUSTERS
                            : Arrays.stream(fitted.taus())
                                .anyMatch(tau -> hasFewRows(fitted, support, tau))))
            .toList();
    if (!few.isEmpty()) {
      IntStream.range(0, keys.length)
          .boxed()
          .collect(Collectors.groupingBy(i -> keys[i]))
          .forEach(
              (key, rows) ->
                  clusters.put(key, rows.stream().mapToInt(Integer::intValue).toArray()));
    }
    for (EffectiveSample support : few) {
      double[] moves =
          Arithmetic.scaled(
              1 / fitted.rows().weight(),
              Arithmetic.multiply(
                  pilot.rows().design().times(fitted.rows().geometry().solve(support.loadings())),
                  pilot.rows().weights()));
      if (keys.length > 0
          && clusters.size()
              >= OTHERS * Math.max(2, inPeriods ? support.periods() : support.clusters())) {
        shares.put(
            support,
            clusters.values().stream()
                .mapToDouble(
                    rows ->
                        Math.pow(Arithmetic.sum(Arithmetic.gather(moves, rows, rows.length)), 2))
                .sum());
      } else if (keys.length == 0
          && fitted.rows().effectiveCount() - fitted.rows().width() >= OTHERS * FEW_ROWS) {
        shares.put(
            support,
            support.rows()
                * IntStream.range(0, moves.length)
                    .mapToDouble(i -> moves[i] * moves[i] / pilot.standsFor(i))
                    .sum());
      }
    }
    return new FewUnits(fitted, shares, clusters);
  }

  /** Few in all, or a small part of the data that has hardly a row beyond the level. */
  private static boolean hasFewRows(FittedRows fitted, EffectiveSample support, double tau) {
    return support.rows() < FEW_ROWS
        || (support.rows() * Math.min(tau, 1 - tau) < CoverageWarnings.FEWEST_FOR_BOOTSTRAP
            && support.rows() * SMALL_PART <= fitted.rows().effectiveCount());
  }

  private boolean appliesTo(EffectiveSample support, double tau) {
    return !clusters.isEmpty() || hasFewRows(fitted, support, tau);
  }

  /** The floor has been studied only without weights, so a weighted fit keeps its warning. */
  public boolean covers(EffectiveSample support) {
    return shares.containsKey(support)
        && fitted.rows().encoder().design().spec().weights().isEmpty();
  }

  public Errors raise(Errors errors) {
    if (shares.isEmpty()) {
      return errors;
    }
    Map<Double, Optional<CovarianceFactor>> raised = new TreeMap<>(errors.spreads());
    for (MeasuredPlane level : fitted.levels()) {
      double[] residuals = level.plane().residuals(fitted.pilot().rows(), fitted.rows().geometry());
      raised.computeIfPresent(
          level.tau(),
          (tau, spread) ->
              spread.map(own -> steadied(raised(own, tau, residuals), tau, errors.columns())));
    }
    List<String> terms =
        CoverageWarnings.terms(
            shares.keySet().stream()
                .filter(
                    support ->
                        !clusters.isEmpty() || isNotablyRaised(support, errors.spreads(), raised))
                .toList());
    Errors wider = new Errors(errors.kind(), errors.bridge(), raised, errors.columns());
    if (terms.isEmpty()) {
      return wider;
    }
    String units =
        clusters.isEmpty()
            ? "rows"
            : fitted.pilot().rows().clusters().length > 0 ? "clusters" : "periods";
    fitted
        .progress()
        .warn(
            Warning.of(
                    Warning.Kind.FEW_UNITS_ALLOWED_FOR,
                    "the estimates of %1$s rest on few %2$s, so their standard errors take those"
                        + " %2$s to vary at least as much as the others do.",
                    Text.quoted(terms),
                    units)
                .about(terms));
    return wider;
  }

  private static boolean isNotablyRaised(
      EffectiveSample support,
      Map<Double, Optional<CovarianceFactor>> before,
      Map<Double, Optional<CovarianceFactor>> after) {
    ToDoubleFunction<Optional<CovarianceFactor>> error =
        spread ->
            spread.map(own -> CovarianceFactor.error(own.factor(), support.loadings())).orElse(0.0);
    return after.entrySet().stream()
        .anyMatch(
            level ->
                error.applyAsDouble(level.getValue())
                    > NOTABLE
                        * error.applyAsDouble(
                            before.getOrDefault(level.getKey(), Optional.empty())));
  }

  /** Each coefficient gets a source of noise that moves only the rows on which it rests. */
  private CovarianceFactor raised(CovarianceFactor spread, double tau, double[] residuals) {
    double ofClusters = clusters.isEmpty() ? 0 : ofClusters(tau, residuals);
    double[] sorted = clusters.isEmpty() ? ranked(residuals) : residuals;
    CovarianceFactor wider = spread;
    for (Map.Entry<EffectiveSample, Double> share : shares.entrySet()) {
      double[] loadings = share.getKey().loadings();
      if (!appliesTo(share.getKey(), tau)) {
        // A column is the same source of noise at every level.
        wider = wider.plus(new double[wider.factor().length]);
        continue;
      }
      double floor =
          share.getValue()
              * (clusters.isEmpty() ? ofRows(tau, sorted, share.getKey().rows()) : ofClusters);
      double lacking =
          Math.max(0, floor - Math.pow(CovarianceFactor.error(wider.factor(), loadings), 2));
      double[] direction = fitted.rows().geometry().solve(loadings);
      wider =
          wider.plus(
              Arithmetic.scaled(
                  Math.sqrt(lacking) / Arithmetic.dot(loadings, direction), direction));
    }
    return wider;
  }

  /** The floor covers by itself, so the noise in the few units' own spread does not count. */
  private CovarianceFactor steadied(CovarianceFactor spread, double tau, int[] columns) {
    double[] degrees = spread.degreesOfFreedom().clone();
    for (int at = 0; at < columns.length; at++) {
      int column = columns[at];
      if (shares.keySet().stream()
          .anyMatch(support -> support.column() == column && appliesTo(support, tau))) {
        degrees[at] =
            Math.max(degrees[at], clusters.isEmpty() ? OTHERS * FEW_ROWS : clusters.size() / 2.0);
      }
    }
    return new CovarianceFactor(spread.factor(), degrees);
  }

  /** The mean square of the clusters' own quantiles of the residuals. */
  private double ofClusters(double tau, double[] residuals) {
    return clusters.values().stream()
            .mapToDouble(
                rows ->
                    Math.pow(
                        Selection.ranked(
                            Arithmetic.gather(residuals, rows, rows.length),
                            (int) Math.ceil(tau * rows.length) - 1),
                        2))
            .sum()
        / Math.max(1, clusters.size() - 1 - Math.min(shares.size(), clusters.size() / 2));
  }

  /**
   * The residuals at evenly spaced ranks among all weighted rows, without those that the fit passes
   * through.
   */
  private double[] ranked(double[] residuals) {
    int[] free = IntStream.range(0, residuals.length).filter(i -> residuals[i] != 0).toArray();
    Runs runs =
        Runs.of(
            Arithmetic.gather(residuals, free, free.length),
            Arithmetic.gather(fitted.pilot().rows().weights(), free, free.length),
            0);
    double step = Arithmetic.sum(runs.weights()) / free.length;
    double[] ranked = new double[free.length];
    double passed = 0;
    for (int at = 0, run = -1; at < ranked.length; at++) {
      while (passed < (at + 0.5) * step && run + 1 < runs.values().length) {
        passed += runs.weights()[++run];
      }
      ranked[at] = runs.values()[run];
    }
    return ranked;
  }

  /**
   * The variance at which a normal interval would cover the τ-quantile of so many rows. That is an
   * order statistic, whose rank has a beta law.
   */
  private static double ofRows(double tau, double[] sorted, double rows) {
    long count = Math.max(1, Math.round(rows));
    double rank = Math.ceil(tau * count);
    DoubleUnaryOperator below =
        value -> {
          int place = Arrays.binarySearch(sorted, value);
          return Beta.regularizedBeta(
              (place >= 0 ? place + 0.5 : -place - 1.0) / sorted.length, rank, count - rank + 1);
        };
    double low = 0;
    double high = sorted.length == 0 ? 0 : Math.max(-sorted[0], sorted[sorted.length - 1]);
    for (int halving = 0; halving < 40 && high > 0; halving++) {
      double middle = (low + high) / 2;
      boolean holds = below.applyAsDouble(middle) - below.applyAsDouble(-middle) >= COVERAGE;
      low = holds ? low : middle;
      high = holds ? middle : high;
    }
    return Math.pow(high / Normal.quantile((1 + COVERAGE) / 2), 2);
  }
}
