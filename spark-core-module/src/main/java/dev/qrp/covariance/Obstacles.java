package dev.qrp.covariance;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.conditioning.Encoder;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Precision;
import dev.qrp.solver.Plane;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The reasons for which a level can have no errors, whatever the method. */
public final class Obstacles {
  /** With fewer rows beyond a level, its estimate is an extreme value and far from normal. */
  private static final int FEWEST_BEYOND = 5;

  record Reason(Warning.Kind kind, String words) {}

  private Obstacles() {}

  /** The levels that meet none, with one warning for each reason that the others do. */
  public static List<MeasuredPlane> clear(
      List<MeasuredPlane> levels,
      Conditioned rows,
      boolean mustBeOptimal,
      boolean spreadsTies,
      Progress progress) {
    List<MeasuredPlane> clear = new ArrayList<>();
    Map<Reason, List<Double>> blocked = new LinkedHashMap<>();
    for (MeasuredPlane level : levels) {
      obstacle(level, rows, mustBeOptimal, spreadsTies)
          .ifPresentOrElse(
              reason -> blocked.computeIfAbsent(reason, key -> new ArrayList<>()).add(level.tau()),
              () -> clear.add(level));
    }
    blocked.forEach((reason, where) -> warn(where, reason, progress));
    return clear;
  }

  static void warn(List<Double> taus, Reason reason, Progress progress) {
    progress.warn(
        Warning.of(
                reason.kind,
                "no standard errors or bands at %s: %s.",
                Text.levels(taus),
                reason.words)
            .at(taus));
  }

  private static Optional<Reason> because(Warning.Kind kind, String words) {
    return Optional.of(new Reason(kind, words));
  }

  private static Optional<Reason> obstacle(
      MeasuredPlane level, Conditioned rows, boolean mustBeOptimal, boolean spreadsTies) {
    double tail = Math.min(level.tau(), 1 - level.tau());
    // A heap of ties is a point mass once it fills a window of the N^(−1/3) rate, in logit τ.
    double heap =
        Math.min(0.7, 8 / Math.cbrt(rows.effectiveCount())) * tail * (1 - tail) * rows.weight();
    if (mustBeOptimal && level.verdict() == MeasuredPlane.Verdict.OPEN) {
      return because(Warning.Kind.UNPROVEN_LEVEL, "the fit is not proven optimal");
    } else if (Precision.fitsExactly(level, rows.weight(), rows.geometry())) {
      return because(
          Warning.Kind.EXACT_FIT,
          "the model fits every row exactly, or to within rounding error, so the bands are"
              + " degenerate");
    } else if (tail * (rows.effectiveCount() - rows.width()) < FEWEST_BEYOND) {
      return because(
          Warning.Kind.EXTREME_LEVEL,
          "too few rows lie beyond such a level; at least " + FEWEST_BEYOND + " are needed");
    } else if (level.tiedWeight() > Math.max(2 * rows.meanWeight(), heap)
        && (!spreadsTies || isAtom(level, rows))) {
      return because(
          Warning.Kind.POINT_MASS,
          "the fit sits on a point mass"
              + massValue(level.plane(), rows.encoder())
              + ", where the response has no density");
    }
    return Optional.empty();
  }

  /**
   * A mass that is no rounding of a density: the whole fit is a floor, a cap, or the value of a
   * quarter of the rows.
   */
  private static boolean isAtom(MeasuredPlane level, Conditioned rows) {
    double value = rows.encoder().inResponseUnits(level.plane().coefficients())[0];
    return isFlat(level.plane(), rows.encoder())
        && (level.tiedWeight() > rows.weight() / 4
            || rows.description().piles().stream()
                .anyMatch(
                    pile ->
                        Math.abs(pile.value() - value)
                            <= 1e-9 * rows.description().responseRange()));
  }

  private static boolean isFlat(Plane plane, Encoder encoder) {
    double[] coefficients = plane.coefficients();
    return encoder.design().hasIntercept()
        && Arrays.stream(coefficients)
            .skip(1)
            .allMatch(slope -> Math.abs(slope) <= 1e-10 * Math.max(1, Math.abs(coefficients[0])));
  }

  /** Names the value of a flat plane. */
  private static String massValue(Plane plane, Encoder encoder) {
    if (!isFlat(plane, encoder)) {
      return " of tied responses";
    }
    double value = encoder.inResponseUnits(plane.coefficients())[0];
    return " at "
        + (Math.abs(value) * encoder.responseScale() < 1e-10 ? "zero" : Text.format("%.6g", value));
  }
}
