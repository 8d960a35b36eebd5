package dev.qrp.terms;

import dev.qrp.common.Limits;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.summary.Range;
import dev.qrp.summary.TermStatistics;
import dev.qrp.summary.TrainingRows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Places the knots of splines and piecewise polynomials. */
final class Knots {
  /** Automatic knots leave at least this many rows between them. */
  private static final int ROWS_PER_KNOT = 50;

  private static final int ROWS_PER_SMOOTH_KNOT = 10;
  private static final int MOST_SMOOTH_KNOTS = 100;

  private Knots() {}

  /**
   * Interior knots. {@code df = auto} takes ⌈2N^(1/5)⌉: more than the N^(1/9) that would minimise a
   * cubic spline's error, so that the bias shrinks faster than the band.
   */
  private static int count(SplineSpec atom, long rows) {
    if (atom.knotCount() != SplineSpec.AUTO) {
      return atom.knotCount();
    }
    if (atom.family() == SplineSpec.Family.S) {
      // The penalty does the smoothing, so the knots only have to be enough for a sharp curve.
      return (int)
          Math.min(
              MOST_SMOOTH_KNOTS,
              Math.min(12 * Math.pow((double) rows, 0.2), (double) rows / ROWS_PER_SMOOTH_KNOT));
    }
    double wanted =
        2 * Math.pow((double) rows, atom.degree() < 2 ? 0.4 - 0.1 * atom.degree() : 0.2);
    return (int) Math.ceil(Math.min(wanted, (double) rows / ROWS_PER_KNOT));
  }

  /** Where the knots go, as shares of the rows or of the range. */
  private static double[] shares(SplineSpec atom, long rows) {
    int count = count(atom, rows);
    return IntStream.rangeClosed(1, count).mapToDouble(j -> j * (1.0 / (count + 1))).toArray();
  }

  /**
   * The knots that go at sample quantiles, by label. As in R, only values inside the boundary
   * count.
   */
  static Map<String, double[]> atQuantiles(
      List<SplineSpec> splines, TermStatistics found, TrainingRows rows) {
    long count = found.summary().rowsToFit();
    Limits.check(
        splines.stream().mapToLong(atom -> count(atom, count)).sum(), Limits.COLUMNS, "knots");
    Map<String, double[]> knots = new HashMap<>();
    List<SplineSpec> together = new ArrayList<>();
    for (SplineSpec atom :
        splines.stream().filter(each -> !each.uniform() && count(each, count) > 0).toList()) {
      Range range = found.range(atom.input());
      double[] ends = atom.boundary();
      if (ends.length == 0 || (ends[0] <= range.least && range.greatest <= ends[1])) {
        together.add(atom);
      } else {
        knots.put(
            atom.label(),
            rows.quantilesBetween(
                ends[0], ends[1], atom.label(), atom.input(), shares(atom, count)));
      }
    }
    double[][] quantiles =
        rows.quantiles(
            together.stream().map(SplineSpec::input).toList(),
            count,
            together.stream().map(atom -> shares(atom, count)).toArray(double[][]::new),
            found.histograms(together.stream().map(SplineSpec::input).toList()));
    IntStream.range(0, quantiles.length)
        .forEach(i -> knots.put(together.get(i).label(), quantiles[i]));
    return knots;
  }

  /** The lower boundary, the interior knots and the upper boundary. */
  static double[] breaks(SplineSpec atom, TermStatistics found, TrainingRows rows) {
    Range range = found.range(atom.input());
    boolean bounded = atom.boundary().length > 0;
    double low = bounded ? atom.boundary()[0] : range.varying(atom.label()).least + 0.0;
    double high = bounded ? atom.boundary()[1] : range.greatest + 0.0;
    double[] wanted =
        atom.uniform() && atom.knots().length == 0
            ? Arrays.stream(shares(atom, range.count)).map(p -> low + p * (high - low)).toArray()
            : found.quantileKnots().getOrDefault(atom.label(), atom.knots());
    // As in R, a repeated knot of a spline stays repeated, and lowers its smoothness there.
    int mostCopies =
        atom.family() == SplineSpec.Family.PIECEWISE
                || atom.family() == SplineSpec.Family.S
                || atom.knotCount() == SplineSpec.AUTO
            ? 1
            : atom.degree() + 1;
    List<Double> breaks = new ArrayList<>(List.of(low));
    for (double knot : wanted) {
      if (knot > low && knot < high && Collections.frequency(breaks, knot + 0.0) < mostCopies) {
        breaks.add(knot + 0.0);
      }
    }
    breaks.add(high);
    long distinct = breaks.stream().distinct().count() - 2;
    if (distinct < wanted.length && atom.knotCount() != SplineSpec.AUTO) {
      rows.warn(
          Warning.of(
                  Warning.Kind.MERGED_KNOTS,
                  "in %s, knots were merged: %d of %d coincide with another or do not lie strictly"
                      + " between %s and %s. Ask for fewer, or give them with knots = c(...).",
                  atom.label(),
                  wanted.length - distinct,
                  wanted.length,
                  Text.number(low),
                  Text.number(high))
              .about(List.of(atom.label())));
    }
    return breaks.stream().mapToDouble(Double::doubleValue).toArray();
  }
}
