package dev.qrp.questions;

import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import dev.qrp.formula.ResponseScale;
import dev.qrp.inference.Interval;
import dev.qrp.service.SingleModel;
import org.jspecify.annotations.Nullable;

/** What a model's scale means for a question. */
final class Scaling {
  private Scaling() {}

  /**
   * The model's scale, if the target allows it. Otherwise null, with a note if the model has one.
   */
  static @Nullable ResponseScale where(boolean allowed, SingleModel model, Progress progress) {
    if (!allowed && !model.scaledResponse().equals(model.response())) {
      progress.warn(
          Warning.Kind.SCALE,
          "this target is of %s, since only quantiles themselves carry over to the response's"
              + " scale.",
          model.response());
    }
    return allowed ? model.scale() : null;
  }

  /**
   * A rising transformation carries limits over exactly, and a standard error by the delta method.
   */
  static Interval undone(Interval at, ResponseScale scale) {
    double[][] jet =
        scale.undoWithSlopes(
            new double[] {at.estimate(), at.lower(), at.upper(), at.bandLower(), at.bandUpper()});
    return new Interval(
        jet[0][0], at.error() * jet[1][0], jet[0][1], jet[0][2], jet[0][3], jet[0][4]);
  }
}
