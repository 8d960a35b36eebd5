package dev.qrp.design;

import java.io.Serializable;
import java.util.List;

/**
 * What an atom learnt from the training data, and all that a saved model keeps of it.
 *
 * @param levels a factor's levels, or the names of a vector's entries
 * @param numbers a basis's breaks or recurrence, or a vector's length and whether it is sparse
 */
public record AtomFacts(List<String> levels, double[] numbers) implements Serializable {
  static AtomFacts ofNumbers(double... numbers) {
    return new AtomFacts(List.of(), numbers);
  }
}
