package dev.qrp.questions;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.options.Checks;
import dev.qrp.service.NumberList;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The terms and the levels that a curve or a test is about. What is not given is empty. */
@JsonAutoDetect(fieldVisibility = JsonAutoDetect.Visibility.ANY)
final class ChoiceArguments {
  @Option(
      names = "--term",
      paramLabel = "NAME",
      order = 5,
      description =
          "A coefficient, or a whole factor or spline, in place of a target. Repeat it for several"
              + " together.")
  List<String> terms = new ArrayList<>();

  @Option(
      names = "--variable",
      paramLabel = "COL",
      order = 5,
      description = "Every term that uses a column.")
  List<String> variables = new ArrayList<>();

  @Option(
      names = "--taus",
      paramLabel = "LIST",
      order = 18,
      description = "Only these of the fitted levels.")
  NumberList taus = NumberList.NONE;

  @Option(
      names = "--between",
      paramLabel = "HIGH,LOW",
      order = 18,
      description = "The target at one level less that at another.")
  NumberList between = NumberList.NONE;

  boolean hasTerms() {
    return !terms.isEmpty() || !variables.isEmpty();
  }

  /** Whether it is no more than one term at all levels. */
  boolean isOneTerm() {
    return terms.size() == 1 && variables.isEmpty() && taus.isEmpty() && between.isEmpty();
  }

  void check(boolean hasTarget, String prefix) {
    if (hasTerms() && hasTarget) {
      throw neither(prefix);
    } else if (!between.isEmpty() && between.values().length != 2) {
      throw InputException.of("%sbetween takes two levels, as in 0.9,0.1.", prefix);
    }
  }

  static InputException neither(String prefix) {
    return InputException.of(
        "give either %1$sterm, or a target with %1$sat, %1$sderivative or %1$scontrast.", prefix);
  }

  Subject of(Subject base) {
    return new Subject(
        base.points(),
        base.query(),
        new Choice(
            terms,
            variables,
            taus.isEmpty() ? taus.values() : Checks.levels(taus.values()),
            between.values()));
  }

  /** For the axis of a plot. */
  String label(String ofTarget) {
    return (hasTerms()
            ? Text.list(Stream.concat(terms.stream(), variables.stream()).toList())
            : ofTarget)
        + (between.isEmpty()
            ? ""
            : ", " + Text.plain(between.values()[0]) + " less " + Text.plain(between.values()[1]));
  }
}
