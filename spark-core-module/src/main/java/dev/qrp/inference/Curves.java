package dev.qrp.inference;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.data.Batches;
import dev.qrp.data.Frame;
import java.util.Arrays;

/** Quantiles, derivatives and contrasts at points, with their bands. */
public final class Curves {
  private Curves() {}

  /** By point and level. */
  public static Interval[][] estimate(
      Bands bands,
      Batches<Frame> points,
      Query query,
      Bands.Uniformity uniformity,
      boolean rearrange,
      Progress progress) {
    if (rearrange && (query.order() > 0 || !query.contrast().isEmpty())) {
      throw new InputException(
          "only quantiles can be rearranged: a derivative or a contrast need not rise with the"
              + " level.");
    }
    Interval[][] curves =
        bands.of(
            new Evaluation(bands.fit(), points, query, bands.fit().grid().size(), progress)
                .linear(),
            uniformity);
    return rearrange
        ? Arrays.stream(curves).map(Rearrangement::of).toArray(Interval[][]::new)
        : curves;
  }
}
