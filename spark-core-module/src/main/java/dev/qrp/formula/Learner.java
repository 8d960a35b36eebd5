package dev.qrp.formula;

import dev.qrp.common.InputException;
import dev.qrp.common.Warning;
import java.util.List;
import java.util.Set;

/**
 * Tells terms such as {@code scale(x)} what they need to know of the training rows. The call is the
 * one that asks, for messages.
 */
public interface Learner {
  /** The standard deviation has the divisor count − 1. */
  record Spread(double count, double mean, double deviation, double least, double greatest) {}

  Spread spread(Computation number, Expression call);

  /** Of the rows in which a number is not missing. */
  record Present(double median, boolean someAreMissing) {}

  Present present(Computation number, Expression call);

  /** R's default quantiles. */
  double[] quantiles(Computation number, double[] probabilities, Expression call);

  /** The texts that occur, in their natural order. */
  List<String> categories(Computation text, Expression call);

  /** The texts that have at least so many rows. */
  Set<String> common(Computation text, int least, Expression call);

  void warn(Warning warning);

  /** For the response: scores on new rows must be in the same units as the fit. */
  final class Refusing implements Learner {
    @Override
    public Spread spread(Computation number, Expression call) {
      throw refusal(call);
    }

    @Override
    public Present present(Computation number, Expression call) {
      throw refusal(call);
    }

    @Override
    public double[] quantiles(Computation number, double[] probabilities, Expression call) {
      throw refusal(call);
    }

    @Override
    public List<String> categories(Computation text, Expression call) {
      throw refusal(call);
    }

    @Override
    public Set<String> common(Computation text, int least, Expression call) {
      throw refusal(call);
    }

    @Override
    public void warn(Warning warning) {
      throw new InputException(warning.message());
    }

    private static InputException refusal(Expression call) {
      return InputException.of(
          "%s learns from the data, which the response cannot do, nor a subset. Write the numbers"
              + " themselves.",
          call.text());
    }
  }
}
