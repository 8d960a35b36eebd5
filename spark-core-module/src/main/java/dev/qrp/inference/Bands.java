package dev.qrp.inference;

import dev.qrp.model.Covariance;
import dev.qrp.model.Fit;
import dev.qrp.model.Penalties;
import dev.qrp.numeric.Arithmetic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Intervals and uniform bands, from the largest studentised deviation of simulated paths. All that
 * one instance answers shares one set of paths, so it is for one thread.
 */
public final class Bands {
  /** Numbers of suprema held at once: 80 MB. */
  private static final int HELD_SUPREMA = 10_000_000;

  /** What a band holds over at once. */
  public enum Uniformity {
    TAU,
    POINT,
    BOTH
  }

  private final Fit fit;
  private final Confidence confidence;
  private final Kernel kernel;
  private final Paths paths;
  private final Degrees ofFit;
  private final Map<Double, Double> pointwiseByDegrees = new HashMap<>();

  private @Nullable ShapeError ofShape;

  public Bands(Fit fit, Confidence confidence) {
    this.fit = fit;
    this.confidence = confidence;
    kernel = new Kernel(fit);
    paths = new Paths(fit, confidence);
    ofFit = new Degrees(fit);
  }

  public Fit fit() {
    return fit;
  }

  public Confidence confidence() {
    return confidence;
  }

  Degrees degrees() {
    return ofFit;
  }

  Paths paths() {
    return paths;
  }

  /** By row of loadings and level. */
  public Interval[][] of(double[][] loadings, Uniformity uniformity) {
    return of(LinearTarget.of(loadings), uniformity);
  }

  Interval[][] of(LinearTarget target, Uniformity uniformity) {
    int most = uniformity == Uniformity.TAU ? HELD_SUPREMA / confidence.draws() : target.rows();
    List<Interval[]> rows = new ArrayList<>();
    for (int from = 0; from < target.rows(); from += most) {
      rows.addAll(
          List.of(together(target.slice(from, Math.min(target.rows(), from + most)), uniformity)));
    }
    return rows.toArray(Interval[][]::new);
  }

  /** These bands, or else those with the errors that a question about some columns may have. */
  public Bands about(int... columns) {
    Fit allowed = fit.about(columns);
    return allowed.equals(fit) ? this : new Bands(allowed, confidence);
  }

  /**
   * Each of R's coefficients by level, with its own band. A dropped column is empty, and one that
   * the lasso left out is 0.
   */
  public Interval[][] ofCoefficients() {
    return ofCoefficients(column -> true);
  }

  /** Only the wanted ones are worked out. */
  public Interval[][] ofCoefficients(IntPredicate wanted) {
    Penalties.Lasso lasso = fit.penalties().lasso();
    Interval[][] intervals = new Interval[fit.design().shownWidth()][fit.grid().size()];
    for (int j = 0; j < intervals.length; j++) {
      Arrays.fill(
          intervals[j], lasso.shrinks(j) ? Interval.around(0, Double.NaN, 0, 0) : Interval.EMPTY);
    }
    for (boolean withErrors : new boolean[] {true, false}) {
      int[] columns =
          Arrays.stream(fit.coordinates().origins())
              .filter(
                  j -> j < intervals.length && wanted.test(j) && fit.allowsErrors(j) == withErrors)
              .toArray();
      Interval[][] found = ofColumns(columns, Uniformity.TAU);
      IntStream.range(0, columns.length).forEach(at -> intervals[columns[at]] = found[at]);
    }
    return intervals;
  }

  /** Some coefficients, by their columns among R's. */
  public Interval[][] ofColumns(int[] columns, Uniformity uniformity) {
    Interval[][] found =
        about(columns)
            .of(
                Arrays.stream(columns).mapToObj(fit::loadingsOf).toArray(double[][]::new),
                uniformity);
    Arrays.setAll(found, at -> SetIntervals.applied(fit, confidence, columns[at], found[at]));
    return found;
  }

  private Interval[][] together(LinearTarget target, Uniformity uniformity) {
    int levels = fit.grid().size();
    double[][] errors = new double[levels][];
    Arrays.setAll(errors, k -> target.errors(kernel, k));
    double[][] degrees = target.degreesOfFreedom(kernel, ofFit);
    int bands =
        switch (uniformity) {
          case TAU -> target.rows();
          case POINT -> levels;
          case BOTH -> 1;
        };
    double[][] suprema = new double[bands][paths.isEmpty() ? 0 : confidence.draws()];
    paths.walk(
        step -> {
          double[][] draws = target.draws(step);
          for (int row = 0; row < draws.length; row++) {
            raise(
                suprema[band(uniformity, row, step.level)],
                step.firstDraw,
                Arithmetic.multiply(draws[row], step.errorRatios(degrees[row][step.level], 1)),
                errors[step.level][row] * ofFit.widening(degrees[row][step.level]));
          }
        });
    double[] uniform = Arrays.stream(suprema).mapToDouble(confidence::uniform).toArray();
    Interval[][] intervals = new Interval[target.rows()][levels];
    for (int k = 0; k < levels; k++) {
      double[] estimates = target.estimates(fit, k);

      for (int row = 0; row < estimates.length; row++) {
        intervals[row][k] =
            Interval.around(
                    estimates[row],
                    errors[k][row],
                    pointwise(degrees[row][k]),
                    uniform[band(uniformity, row, k)] * ofFit.widening(degrees[row][k]))
                .withDegrees(degrees[row][k]);
      }
    }
    return intervals;
  }

  /** The critical value for one estimate. Student's quantile is a search, so it is remembered. */
  double pointwise(double degreesOfFreedom) {
    return pointwiseByDegrees.computeIfAbsent(degreesOfFreedom, confidence::pointwise);
  }

  private Estimates withShape(Estimates estimates) {
    if (!fit.shape().isLearnt()
        || Arrays.stream(estimates.statistics()).allMatch(each -> each.onShape().length == 0)) {
      return estimates;
    }
    ofShape = ofShape == null ? new ShapeError(fit) : ofShape;
    return ofShape.settled(estimates);
  }

  /** Each statistic with its interval, and no band. An error that is not finite is NaN. */
  public Interval[] pointwise(Estimates given) {
    Estimates estimates = withShape(given);
    Sampling sampling = estimates.sampling();
    Interval[] intervals = new Interval[estimates.statistics().length];
    for (int s = 0; s < intervals.length; s++) {
      Linearised statistic = estimates.statistics()[s];
      double ownError = kernel.error(statistic);
      double error = sampling.error(s, ownError);
      double[] byLevel = ofFit.of(statistic);
      // A statistic that uses several levels has at least the best one's degrees of freedom.
      double degrees =
          Arrays.stream(statistic.levels())
              .mapToDouble(k -> byLevel[k])
              .max()
              .orElse(Double.POSITIVE_INFINITY);
      intervals[s] =
          Interval.around(
              statistic.value(),
              Double.isFinite(error) ? error : Double.NaN,
              pointwise(
                  sampling.isNone()
                      ? degrees
                      : Covariance.coarse(sampling.degreesOfFreedom(s, ownError, degrees))),
              0);
    }
    return intervals;
  }

  /** The critical value that holds for all of some statistics at once, given their errors. */
  public double uniformOver(Estimates given, double[] errors) {
    Estimates estimates = withShape(given);
    Linearised[] statistics = estimates.statistics();
    Sampling sampling = estimates.sampling();
    double[] suprema = new double[confidence.draws()];
    double[][] sums = new double[statistics.length][0];
    double[][] degrees = Arrays.stream(statistics).map(ofFit::of).toArray(double[][]::new);
    paths.walk(
        step -> {
          int[] active =
              IntStream.range(0, statistics.length)
                  .filter(s -> errors[s] > 0 && statistics[s].at(step.level).length > 0)
                  .toArray();
          if (active.length > 0) {
            double[][] draws =
                step.of(
                    Arrays.stream(active)
                        .mapToObj(s -> statistics[s].at(step.level))
                        .toArray(double[][]::new));

            for (int a = 0; a < active.length; a++) {
              sums[active[a]] =
                  plus(
                      sums[active[a]],
                      draws[a],
                      step.errorRatios(degrees[active[a]][step.level], 1));
            }
          }
          for (int s = 0; s < sums.length && step.isLast(); s++) {
            if (!sampling.isNone()) {
              sums[s] =
                  plus(
                      sums[s],
                      sampling.draws(s, step),
                      step.errorRatios(sampling.degreesOfFreedom(), 1));
            }
            raise(suprema, step.firstDraw, sums[s], errors[s]);
            sums[s] = new double[0];
          }
        });
    return confidence.uniform(suprema);
  }

  /** An empty sum is zero. */
  private static double[] plus(double[] sum, double[] draws, double[] ratios) {
    double[] term = Arithmetic.multiply(draws, ratios);
    return sum.length == 0 ? term : Arithmetic.combine(1, sum, 1, term);
  }

  private static int band(Uniformity uniformity, int row, int level) {
    return uniformity == Uniformity.TAU ? row : uniformity == Uniformity.POINT ? level : 0;
  }

  static void raise(double[] suprema, int firstDraw, double[] path, double error) {
    double precision = error > 0 ? 1 / error : 0;
    for (int d = 0; d < path.length; d++) {
      suprema[firstDraw + d] = Math.max(suprema[firstDraw + d], Math.abs(path[d]) * precision);
    }
  }
}
