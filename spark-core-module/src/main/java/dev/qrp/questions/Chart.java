package dev.qrp.questions;

import dev.qrp.ml.CdfPoint;
import dev.qrp.ml.CurvePoint;
import dev.qrp.ml.GapPart;
import dev.qrp.ml.MarginalQuantile;
import java.util.List;
import java.util.Optional;

/** What a front end needs to draw an answer. */
public sealed interface Chart {
  /**
   * A target at some levels and points.
   *
   * @param chosen whether the levels were chosen
   * @param between whether it is the difference between two levels
   * @param points nothing for terms, or for an average
   */
  record Curves(
      List<CurvePoint> rows,
      double[] taus,
      boolean chosen,
      boolean between,
      String label,
      Optional<PointNames> points,
      Dots dots,
      PlotArguments style)
      implements Chart {}

  /** Distribution functions, or their differences. */
  record Distributions(
      List<CdfPoint> rows,
      double[] ys,
      String response,
      boolean differences,
      Optional<PointNames> points,
      PlotArguments style)
      implements Chart {}

  /** The change is empty for the quantiles themselves. */
  record Population(List<MarginalQuantile> rows, String response, String change, double confidence)
      implements Chart {}

  /** The groups are a column and two of its values. */
  record Gap(List<GapPart> rows, String response, List<String> groups) implements Chart {}
}
