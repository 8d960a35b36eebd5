package dev.qrp.model;

import dev.qrp.options.FitKind;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;

/**
 * What a kind of fit finds beside its coefficients.
 *
 * @param kind {@link FitKind#PLAIN} also for the kinds that its penalties tell
 * @param emptyLevels those that were asked for, and that the data cannot identify
 * @param notes sentences for the overview and the report
 * @param units those of a panel; otherwise 0
 */
public record Particulars(
    FitKind kind,
    double[] emptyLevels,
    List<Measure> measures,
    List<String> notes,
    long units,
    Effects effects)
    implements Serializable {
  public static final String PSEUDO_R1 = "pseudo-r1";

  public static final String FIRST_STAGE_F = "first-stage-f";
  public static final Particulars NONE =
      new Particulars(FitKind.PLAIN, new double[0], List.of(), List.of(), 0, Effects.NONE);

  /** A number at each fitted level, or one for all. The term is what it is about, or empty. */
  public record Measure(String name, String term, double... values) implements Serializable {}

  public Particulars with(Effects newEffects) {
    return new Particulars(kind, emptyLevels, measures, notes, units, newEffects);
  }

  public Optional<double[]> measure(String name) {
    return measures.stream()
        .filter(each -> each.name.equals(name))
        .map(Measure::values)
        .findFirst();
  }
}
