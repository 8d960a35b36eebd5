package dev.qrp.service;

import com.fasterxml.jackson.annotation.JsonCreator;
import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Text;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Numbers as one argument. */
public record NumberList(double[] values) {
  public static final NumberList NONE = new NumberList(new double[0]);

  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public NumberList {}

  public boolean isEmpty() {
    return values.length == 0;
  }

  public static boolean isNumber(String text) {
    return text.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");
  }

  /**
   * Reads {@code 0.1,0.5,0.9} or {@code from:to:step}, with both ends included. A refusal reads on
   * from the flag's name.
   */
  public static NumberList parse(String text) {
    if (text.isEmpty()) {
      return NONE;
    }
    int limit = Limits.WIDE_COLUMNS;
    List<BigDecimal> values = new ArrayList<>();
    try {
      for (String item : text.split(",", -1)) {
        List<BigDecimal> parts =
            Arrays.stream(item.split(":", -1))
                .map(part -> BigDecimal.valueOf(new BigDecimal(part.strip()).doubleValue()))
                .toList();
        if (parts.size() == 1) {
          values.add(parts.get(0));
        } else if (parts.size() != 3
            || parts.get(2).signum() <= 0
            || parts.get(0).compareTo(parts.get(1)) > 0) {
          throw InputException.of(
              "needs from:to:step to rise, as in 0.1:0.9:0.1, not %s.", Text.quote(item));
        } else {
          // Decimal steps, so that 0.1:0.9:0.1 holds exactly 0.3.
          for (BigDecimal value = parts.get(0);
              value.compareTo(parts.get(1)) <= 0 && values.size() <= limit;
              value = value.add(parts.get(2))) {
            values.add(value);
          }
        }
      }
    } catch (NumberFormatException unreadable) {
      throw InputException.of(
          "takes a list such as 0.1,0.5,0.9 or 0.1:0.9:0.1, not %s.", Text.quote(text));
    }
    if (values.size() > limit) {
      throw InputException.of("lists more than the limit of %,d values.", limit);
    }
    return new NumberList(values.stream().mapToDouble(BigDecimal::doubleValue).toArray());
  }
}
