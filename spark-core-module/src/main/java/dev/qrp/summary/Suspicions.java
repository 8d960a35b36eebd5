package dev.qrp.summary;

import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Kind;
import dev.qrp.formula.Computation;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.Operation;
import java.util.List;
import java.util.stream.Stream;

/** Warnings about data that can be fitted, but are probably not what the user thinks. */
public final class Suspicions {
  private Suspicions() {}

  public static void report(
      ModelSpec spec, Stream<Computation> inputs, DataSummary summary, Progress progress) {
    for (String name : spec.formula().otherInputs()) {
      if (spec.kinds().get(name) == Kind.NUMBER) {
        summary.column(name).codes.warning(name).ifPresent(progress::warn);
      }
    }
    inputs.flatMap(Computation::parts).forEach(part -> checkSought(part, summary, progress));
  }

  /** A text that a column is compared with, and never equals, may be misspelled. */
  private static void checkSought(Computation part, DataSummary summary, Progress progress) {
    if (part instanceof Computation.Step step
        && step.operation() == Operation.AMONG_TEXT
        && step.operands().get(0) instanceof Computation.Column column
        && summary.column(column.name()).hasAllCounts()) {
      List<String> seen = summary.column(column.name()).counts.keySet().stream().sorted().toList();
      for (Computation sought : step.operands()) {
        if (sought instanceof Computation.Literal literal && !seen.contains(literal.text())) {
          progress.warn(
              Warning.Kind.UNSEEN_TEXT,
              "column %s is never %s. %s",
              Text.quote(column.name()),
              Text.quote(literal.text()),
              Names.advice(literal.text(), seen));
        }
      }
    }
  }
}
