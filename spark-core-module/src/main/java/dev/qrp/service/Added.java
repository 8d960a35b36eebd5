package dev.qrp.service;

import dev.qrp.numeric.Logits;
import java.io.Serializable;

/**
 * A column of a prediction.
 *
 * @param place that of its value among the fit's {@link Outputs}
 */
record Added(String name, Form form, int place) implements Serializable {
  /** What becomes of the value. */
  enum Form {
    /** It is put on the model's scale. */
    QUANTILE,
    EXCEEDANCE,
    RANK,
    Z_SCORE
  }

  /** From a row's outputs, as they are and on the model's scale. */
  double of(double[] outputs, double[] scaled) {
    return switch (form) {
      case QUANTILE -> scaled[place];
      case EXCEEDANCE -> Logits.probability(-outputs[place]);
      case RANK -> Logits.probability(outputs[place]);
      case Z_SCORE -> Logits.normalScore(outputs[place]);
    };
  }
}
