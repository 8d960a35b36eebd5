package dev.qrp.ml;

import dev.qrp.common.Warning;
import dev.qrp.model.Calibration;
import dev.qrp.model.Fit;
import java.util.Arrays;

/** A fit's calibration as typed rows. */
final class Margins {
  private Margins() {}

  static Result<Margin> of(Fit fit) {
    Calibration calibration = fit.calibration();
    return new Result<>(
        Margin.class,
        Arrays.stream(calibration.coverages())
            .mapToObj(coverage -> calibration.bracket(fit.grid(), coverage))
            .map(
                each ->
                    new Margin(
                        each.coverage(),
                        each.side().has(0) ? each.taus()[0] : Double.NaN,
                        each.side().has(1) ? each.taus()[1] : Double.NaN,
                        each.margin()[0],
                        calibration.rows()))
            .toList(),
        Warning.messages(calibration.warnings()));
  }
}
