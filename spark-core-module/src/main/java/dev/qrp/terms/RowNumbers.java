package dev.qrp.terms;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.formula.Calculator;
import dev.qrp.formula.Computation;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.Parts;
import dev.qrp.formula.Resolver;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** The numbers that go with each row to fit, beside its design: its limits or its event. */
record RowNumbers(Map<Field, Computation> values, Map<Field, String> labels)
    implements Serializable {
  static RowNumbers of(ModelSpec spec) {
    Resolver resolver = spec.resolver();
    RowNumbers numbers = new RowNumbers(new LinkedHashMap<>(), new HashMap<>());
    spec.formula()
        .parts()
        .columns()
        .forEach(
            (field, value) -> {
              numbers.values.put(field, resolver.number(value));
              numbers.labels.put(field, value.text());
            });
    return numbers;
  }

  /**
   * The block's response is as it was observed. It is cut to its limits, and all three lose the
   * offset.
   */
  Block attach(Block block, Frame frame, double[] offsets) {
    Block result = block;
    for (Map.Entry<Field, Computation> column : values.entrySet()) {
      Field field = column.getKey();
      double[] numbers = Calculator.values(column.getValue(), frame);
      check(field, numbers);
      if (field.equals(Parts.LOWER) || field.equals(Parts.UPPER)) {
        double[] cut = result.response().clone();
        boolean lower = field.equals(Parts.LOWER);
        Arrays.setAll(
            cut, i -> lower ? Math.max(cut[i], numbers[i]) : Math.min(cut[i], numbers[i]));
        result = result.withResponse(cut).with(field, Arithmetic.combine(1, numbers, -1, offsets));
      } else {
        result = result.with(field, numbers);
      }
    }
    double[] lower = result.carried(Parts.LOWER);
    double[] upper = result.carried(Parts.UPPER);
    if (IntStream.range(0, Math.min(lower.length, upper.length))
        .anyMatch(i -> lower[i] >= upper[i])) {
      throw InputException.of(
          "the lower limit %s is not below the upper limit %s in every row.",
          labels.get(Parts.LOWER), labels.get(Parts.UPPER));
    }
    return result.withResponse(Arithmetic.combine(1, result.response(), -1, offsets));
  }

  private void check(Field field, double[] numbers) {
    double open = field.equals(Parts.LOWER) ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    for (double number : numbers) {
      if (field.equals(Parts.EVENT) && number != 0 && number != 1) {
        throw InputException.of(
            "the event %s must be 1 or TRUE where it happened, and 0 or FALSE where the time is"
                + " censored, but it is also %s. Write a comparison, such as status == 2.",
            labels.get(field), Text.number(number));
      } else if (!Double.isFinite(number) && number != open) {
        throw InputException.of(
            "the %s %s is %s in some row.", field.name(), labels.get(field), Text.number(number));
      }
    }
  }
}
