package dev.qrp.penalties;

import dev.qrp.conditioning.Encoder;
import dev.qrp.exact.Outcome;
import dev.qrp.model.Penalties;

/**
 * The lasso's fit at every level, on the columns that some level keeps.
 *
 * @param selected those columns, in order; the encoder has them after the base's
 * @param optimum with exact zeros
 */
public record Selected(
    int[] selected, Encoder encoder, Outcome optimum, Penalties.Lasso description) {}
