package dev.qrp.exact;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.stream.Collectors;

/**
 * Where the levels of one objective ended. Each says whether it is proven optimal.
 *
 * @param rowsCollected the rows that the passes sent to the driver for it
 */
public record Outcome(List<MeasuredPlane> levels, long rowsCollected) {
  public MeasuredPlane at(double tau) {
    for (MeasuredPlane level : levels) {
      if (level.tau() == tau) {
        return level;
      }
    }
    throw new NoSuchElementException("no level " + tau);
  }

  /** The levels of several objectives as one fit. */
  public static Outcome joined(List<Outcome> parts) {
    return new Outcome(
        parts.stream().flatMap(part -> part.levels.stream()).toList(),
        parts.stream().mapToLong(Outcome::rowsCollected).sum());
  }

  /** The coefficients by τ, of the levels whose search ended. */
  public Map<Double, double[]> settled() {
    return levels.stream()
        .filter(level -> level.verdict() != MeasuredPlane.Verdict.OPEN)
        .collect(Collectors.toMap(MeasuredPlane::tau, level -> level.plane().coefficients()));
  }

  Outcome unsettled() {
    return new Outcome(levels.stream().map(MeasuredPlane::unsettled).toList(), rowsCollected);
  }

  public void warnIfUnproven(double[] taus, Progress progress) {
    warn(
        taus,
        MeasuredPlane.Verdict.OPEN,
        "it stopped at its limit of passes. The remainder says how far off it may be.",
        progress);
    warn(
        taus,
        MeasuredPlane.Verdict.UNSETTLED,
        "the 16 digits of a double cannot settle it, because the fitted values dwarf the residuals"
            + " or some weights dwarf the others. Subtract the large trend or offset from the"
            + " response, or cap the weights.",
        progress);
  }

  private void warn(
      double[] taus, MeasuredPlane.Verdict verdict, String reason, Progress progress) {
    List<Double> unproven =
        at(taus).stream()
            .filter(level -> level.verdict() == verdict)
            .map(MeasuredPlane::tau)
            .toList();
    if (!unproven.isEmpty()) {
      progress.warn(
          Warning.of(
                  Warning.Kind.UNPROVEN,
                  "the fit is not proven optimal at %s: %s",
                  Text.levels(unproven),
                  reason)
              .at(unproven));
    }
  }

  public List<MeasuredPlane> at(double[] taus) {
    return Arrays.stream(taus).mapToObj(this::at).toList();
  }
}
