package dev.qrp.estimators;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.exact.Outcome;
import dev.qrp.model.Particulars;
import dev.qrp.options.Options;
import dev.qrp.panels.MomentSlopes;
import dev.qrp.panels.Panel;
import dev.qrp.panels.Slopes;
import dev.qrp.shards.Remainder;
import java.util.Arrays;
import java.util.List;

/** What a panel's fit says of its method and of its halves. */
final class PanelChecks {
  /**
   * In standard errors: the remainder that chance gives, for the root of each column, and the
   * excess that counts over all levels, at one among such levels, and at one alone. The study of
   * panels set them.
   */
  private static final double CHANCE_BY_COLUMN = 0.7;

  private static final double OVERALL = 0.6;
  private static final double AMONG_OTHERS = 0.25;
  private static final double ALONE = 1.5;

  private PanelChecks() {}

  static Slopes byMoments(FitJob job, Panel panel, List<String> notes) {
    MomentSlopes slopes =
        new MomentSlopes(
            panel,
            job.settings().taus(),
            (rows, taus) -> Estimator.quantiles(rows, "u", "w", taus));
    long count = slopes.scalesNotPositive();
    notes.add(
        Text.format(
            "Moments: a location-scale fit, which does not minimise the check loss. %s not"
                + " positive.",
            Text.count(count, "fitted scale") + (count == 1 ? " is" : " are")));
    if (count > 0) {
      job.progress()
          .warn(
              Warning.Kind.SCALE_NOT_POSITIVE,
              "the fitted scale is not positive in %s of %,d, whose quantiles then fall as the"
                  + " level rises. If they are many, the model is not one of location and scale:"
                  + " use the exact method.",
              Text.count(count, "row"),
              panel.rows().count());
    }
    return slopes;
  }

  /**
   * If the model is one of location and scale, the exact fit differs from its planes by little more
   * than chance.
   */
  static boolean strays(FitJob job, Outcome found) {
    List<Remainder> remainders = job.remainders(found);
    double chance = CHANCE_BY_COLUMN * Math.sqrt(job.rows().width());
    boolean overall =
        Math.sqrt(
                remainders.stream()
                    .mapToDouble(level -> level.size() * level.size())
                    .average()
                    .orElseThrow())
            > chance + OVERALL / Math.sqrt(Math.min(5, remainders.size()));
    List<Double> far =
        remainders.stream()
            .filter(level -> level.size() > chance + (overall ? AMONG_OTHERS : ALONE))
            .map(Remainder::tau)
            .toList();
    if (!far.isEmpty()) {
      job.progress()
          .warn(
              Warning.of(
                      job.settings().hasErrors()
                          ? Warning.Kind.BIAS_ALLOWED_FOR
                          : Warning.Kind.PANEL_BIAS,
                      "at %s the slopes by moments are far from those that minimise the check loss."
                          + " Any intervals allow for that distance.",
                      Text.levels(far))
                  .at(far));
    }
    return !far.isEmpty();
  }

  static void checkHalves(FitJob job, boolean exist, List<Particulars.Measure> biases) {
    List<String> unsettled =
        biases.stream()
            .filter(bias -> Arrays.stream(bias.values()).allMatch(Double::isNaN))
            .map(Particulars.Measure::term)
            .toList();
    boolean corrects = job.settings().get(Options.JACKKNIFE);
    if (!exist && corrects) {
      throw new InputException(
          "the jackknife needs units of three rows or more, since nothing varies within a half of"
              + " these.");
    } else if (corrects && !unsettled.isEmpty()) {
      job.progress()
          .warn(
              Warning.of(
                      Warning.Kind.PANEL_BIAS,
                      "the jackknife leaves the bias of %s, which does not vary within the earlier"
                          + " and the later half of a unit's times. Without --time, the halves are"
                          + " random.",
                      Text.quoted(unsettled))
                  .about(unsettled));
    }
  }
}
