package dev.qrp.estimators;

import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.conditioning.Encoder;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.Plane;
import dev.qrp.summary.Pile;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.stream.IntStream;

/** Warns of the levels whose fit reaches a pile of responses at a floor or a cap. */
final class Censoring {
  /** A fit that passes the limit for fewer of the rows hardly feels it. */
  private static final double LEAST_SHARE = 0.01;

  private Censoring() {}

  static void warn(FitJob job, Pilot pilot, Outcome outcome) {
    Encoder encoder = job.rows().encoder();
    for (Pile pile : job.rows().description().piles()) {
      List<Double> reached =
          outcome.at(job.settings().taus()).stream()
              .filter(
                  level ->
                      encoder.design().hasOffset()
                          ? (pile.isFloor() ? level.tau() : 1 - level.tau()) < 2 * pile.share()
                          : shareBeyond(pile, level.plane(), pilot.rows(), encoder.responseScale())
                              >= LEAST_SHARE)
              .map(MeasuredPlane::tau)
              .toList();
      if (!reached.isEmpty()) {
        job.progress()
            .warn(
                Warning.of(
                        Warning.Kind.CENSORED_RESPONSE,
                        "%.1f%% of the responses pile up at their %s value, %s, so they may be"
                            + " censored there. The fit reaches it at %s, where the slopes then"
                            + " understate the effects on the uncensored response. Add"
                            + " --censored-%s %s, or use %s levels.",
                        100 * pile.share(),
                        pile.isFloor() ? "least" : "greatest",
                        Text.number(new BigDecimal(pile.value(), new MathContext(6)).doubleValue()),
                        Text.levels(reached),
                        pile.isFloor() ? "below" : "above",
                        Text.number(pile.value()),
                        pile.isFloor() ? "higher" : "lower")
                    .at(reached));
      }
    }
  }

  /** With a slack for fitted values that lie on the limit but for rounding. */
  private static double shareBeyond(Pile pile, Plane plane, Block rows, double scale) {
    double[] fitted = rows.design().times(plane.coefficients());
    double limit = pile.value() * scale;
    double slack = 1e-9 * (1 + Math.abs(limit));
    return IntStream.range(0, fitted.length)
            .filter(i -> pile.isFloor() ? fitted[i] <= limit + slack : fitted[i] >= limit - slack)
            .mapToDouble(i -> rows.weights()[i])
            .sum()
        / Arithmetic.sum(rows.weights());
  }
}
