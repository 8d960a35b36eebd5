package dev.qrp.questions;

import dev.qrp.data.Frame;
import dev.qrp.ml.CdfPoint;
import dev.qrp.ml.CurvePoint;
import dev.qrp.ml.GapPart;
import dev.qrp.ml.MarginalQuantile;
import dev.qrp.terms.Design;
import java.util.List;
import java.util.Optional;

/** What a front end needs to draw an answer. */
public sealed interface Chart {
  /**
   * A target at some levels and points.
   *
   * @param chosen whether the levels were chosen
   * @param between whether it is the difference between two levels
   * @param variables those of the points
   * @param points nothing for the typical row, or for an average
   */
  record Curves(
      List<CurvePoint> rows,
      double[] taus,
      boolean chosen,
      boolean between,
      String label,
      Design design,
      List<String> variables,
      Optional<Frame> points,
      Dots dots)
      implements Chart {}

  /** The levels are the fitted ones, and none for a contrast. */
  record Distributions(List<CdfPoint> rows, double[] ys, String response, double[] taus)
      implements Chart {}

  /** The change is empty for the quantiles themselves. */
  record Population(List<MarginalQuantile> rows, String response, String change, double confidence)
      implements Chart {}

  /** The groups are a column and two of its values. */
  record Gap(List<GapPart> rows, String response, List<String> groups) implements Chart {}
}
