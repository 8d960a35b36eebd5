package dev.qrp.app.questions;

import dev.qrp.ml.Result;
import java.util.function.Supplier;

/**
 * A table, and what goes with it.
 *
 * @param plot draws it as SVG, if its question {@linkplain Question.Trait#DRAWS draws}
 * @param remark says how to read it; empty if that is plain
 */
public record Answer(Result<?> table, Supplier<String> plot, String remark) {
  static Answer of(Result<?> table) {
    return drawn(table, () -> "");
  }

  static Answer drawn(Result<?> table, Supplier<String> plot) {
    return new Answer(table, plot, "");
  }

  Answer remarking(boolean applies, String line) {
    return applies ? new Answer(table, plot, (remark + " " + line).strip()) : this;
  }
}
