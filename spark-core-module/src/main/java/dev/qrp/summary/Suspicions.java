package dev.qrp.summary;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Kind;
import dev.qrp.formula.Computation;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.Operation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Data that can be fitted, but are probably not what the user thinks. */
public final class Suspicions {
  private Suspicions() {}

  /** Refuses what looks like a code for missing, unless it is among the values that are real. */
  public static void checkCodes(ModelSpec spec, DataSummary summary, double[] real) {
    List<String> findings = new ArrayList<>();
    Set<Double> codes = new TreeSet<>();
    for (String name : spec.formula().otherInputs()) {
      Map<Double, Long> found = summary.column(name).codes.found();
      Arrays.stream(real).forEach(found::remove);
      if (spec.kinds().get(name) == Kind.NUMBER && !found.isEmpty()) {
        codes.addAll(found.keySet());
        findings.add(
            Text.format(
                "column %s has %s",
                Text.quote(name),
                Text.list(
                    found.entrySet().stream()
                        .map(
                            code ->
                                spelt(code.getKey()) + " in " + Text.count(code.getValue(), "row"))
                        .toList())));
      }
    }
    if (!codes.isEmpty()) {
      throw InputException.of(
          "%s, far from the other values. If that is a code for missing, pass --na=%2$s, or replace"
              + " it by null. If it is real, pass --not-na=%2$s, or set notMissing.",
          String.join("; ", findings),
          codes.stream().map(Suspicions::spelt).collect(Collectors.joining(",")));
    }
  }

  /** With all its digits, so that it can be pasted. */
  private static String spelt(double code) {
    return Math.abs(code) < 0x1p53 ? Text.plain(code) : Double.toString(code);
  }

  public static void report(Stream<Computation> inputs, DataSummary summary, Progress progress) {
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
