package dev.qrp.questions;

import dev.qrp.common.InputException;
import dev.qrp.ml.Result;
import java.util.function.Supplier;

/**
 * A table, and what goes with it.
 *
 * @param chart for a question that {@linkplain Question.Trait#DRAWS draws}
 * @param remark says how to read it; empty if that is plain
 */
public record Answer(Result<?> table, Supplier<Chart> chart, String remark) {
  static Answer of(Result<?> table) {
    return drawn(
        table,
        () -> {
          throw new InputException("this question has no plot.");
        });
  }

  static Answer drawn(Result<?> table, Supplier<Chart> chart) {
    return new Answer(table, chart, "");
  }

  Answer remarking(boolean applies, String line) {
    return applies ? new Answer(table, chart, (remark + " " + line).strip()) : this;
  }
}
