package dev.qrp.covariance;

import dev.qrp.conditioning.Conditioned;
import dev.qrp.data.Field;
import dev.qrp.matrix.Coordinates;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.Geometry;
import dev.qrp.terms.Design;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * How many rows and clusters one of R's coefficients really rests on. With u its loadings, a row
 * pulls on it in proportion to a = w·z′Σ⁻¹u, and (Σa²)²/Σa⁴ rows of equal pull would do the same.
 * That is about the rows of a rare category, and very few when some rows have most of the leverage
 * or weight.
 *
 * @param column R's
 * @param ofResults the loadings whose spread over clusters gives its degrees of freedom. For a part
 *     of a curve, they are the mean fitted value's: its own rest on a few rows, and are mostly
 *     noise.
 * @param term the name to show: the column's, or that of the smooth term it belongs to
 * @param smooth whether the column belongs to a smooth term
 * @param inCurve whether it does, or gives the height of such a term's curves
 * @param direction Σ⁻¹u
 * @param clusters the same count over the clusters' Σa²; infinite without clusters
 * @param periods the same over the rows' times
 */
public record EffectiveSample(
    int column,
    double[] loadings,
    double[] ofResults,
    String term,
    boolean smooth,
    boolean inCurve,
    double[] direction,
    double rows,
    double clusters,
    double periods) {
  /**
   * One for each wanted column that was not dropped. The pilot favours rows of high pull, so it is
   * enough.
   */
  public static List<EffectiveSample> of(FittedRows fitted, IntPredicate wanted) {
    Conditioned rows = fitted.rows();
    Pilot pilot = fitted.pilot();
    Geometry metric = Stiffness.metric(fitted);
    Design design = rows.encoder().design();
    Coordinates coordinates = rows.encoder().coordinates();
    List<int[]> clusters =
        IntStream.range(0, design.spec().columns(Field.Role.CLUSTER).size())
            .mapToObj(way -> pilot.rows().carried(Field.Role.CLUSTER, way))
            .map(EffectiveSample::numbered)
            .toList();
    int[] times = numbered(pilot.rows().carried(Field.Role.TIME, 0));
    double[] meanRow = Arithmetic.scaled(1 / rows.weight(), rows.total());
    return Arrays.stream(coordinates.origins())
        .filter(wanted)
        .parallel()
        .mapToObj(
            column -> {
              double[] loadings = coordinates.loadingsOf(column);
              double[] direction = metric.solve(loadings);
              return of(
                  design,
                  column,
                  loadings,
                  design.isPartOfCurve(column) ? meanRow : loadings,
                  Arithmetic.scaled(1 / metric.stepLength(direction), direction),
                  pilot,
                  clusters,
                  times);
            })
        .toList();
  }

  private static int[] numbered(double[] clusters) {
    double[] keys = Arrays.stream(clusters).sorted().distinct().toArray();
    return Arrays.stream(clusters).mapToInt(key -> Arrays.binarySearch(keys, key)).toArray();
  }

  private static EffectiveSample of(
      Design design,
      int column,
      double[] loadings,
      double[] ofResults,
      double[] direction,
      Pilot pilot,
      List<int[]> clusters,
      int[] times) {
    double[] pulls =
        Arithmetic.multiply(pilot.rows().design().times(direction), pilot.ownWeights());
    double unit = pilot.ownWeights().length / Arithmetic.sum(pilot.ownWeights());
    double[][] byCluster = new double[clusters.size()][pulls.length];
    double[] byTime = new double[times.length];
    double squares = 0;
    double fourths = 0;
    for (int i = 0; i < pulls.length; i++) {
      double square = (unit * pulls[i]) * (unit * pulls[i]);
      squares += pilot.standsFor(i) * square;
      fourths += pilot.standsFor(i) * square * square;
      if (times.length > 0) {
        byTime[times[i]] += pilot.standsFor(i) * square;
      }
      for (int way = 0; way < byCluster.length; way++) {
        byCluster[way][clusters.get(way)[i]] += pilot.standsFor(i) * square;
      }
    }
    Optional<String> smooth = design.smoothSpan(column).map(Design.Span::label);
    return new EffectiveSample(
        column,
        loadings,
        ofResults,
        smooth.orElse(design.names().get(column)),
        smooth.isPresent(),
        design.isPartOfCurve(column),
        direction,
        squares * squares / fourths,
        squares
            * squares
            / Arrays.stream(byCluster)
                .mapToDouble(sums -> Arithmetic.dot(sums, sums))
                .max()
                .orElse(0),
        squares * squares / Arithmetic.dot(byTime, byTime));
  }

  /**
   * The rows behind the results that users read. A spline's coefficients are measured from the
   * sparse end of its range, while its fitted values rest on about the rows for each column.
   */
  public double rowsBehindResults(Conditioned data, int freeColumns) {
    return smooth ? Math.max(rows, data.effectiveCount() / freeColumns) : rows;
  }

  /**
   * The most degrees of freedom that clusters leave it. The mean fitted value does not show that
   * one curve or one stretch has few clusters, but the column's own count does.
   */
  double mostDegrees() {
    return inCurve ? Math.max(Layer.Units.FEWEST_DEGREES, clusters) : Double.POSITIVE_INFINITY;
  }
}
