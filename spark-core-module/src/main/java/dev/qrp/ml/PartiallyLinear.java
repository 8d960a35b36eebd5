package dev.qrp.ml;

import dev.qrp.common.Limits;
import dev.qrp.common.Warning;
import dev.qrp.inference.PartialLinearity;
import dev.qrp.model.LevelGrid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A model read as Q = α(τ)′V + h(w; τ), where h is the intercept and the smooth terms. */
public final class PartiallyLinear {
  /**
   * An entry of a block of Theorem 3.1 at two levels.
   *
   * @param block {@code gamma11}, between two linear terms; {@code gamma22}, of h at one point; or
   *     {@code correlation}, between a term and h at one point and level
   */
  public record Entry(
      String block, String row, String column, double tau1, double tau2, double value) {}

  private static final long MOST_ENTRIES = 5_000_000;

  private final PartialLinearity parts;
  private final double[] taus;
  private final List<Warning> warnings;

  /**
   * Internal.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has this tag.
  public PartiallyLinear(PartialLinearity parts, double[] taus, List<Warning> warnings) {
    this.parts = parts;
    this.taus = taus;
    this.warnings = warnings;
  }

  /** The linear terms, then {@code h[1]}, {@code h[2]} and so on, inside one band for them all. */
  public Result<Coefficient> jointRegion() {
    List<String> names =
        Stream.concat(
                parts.terms().stream(),
                IntStream.range(0, parts.points()).mapToObj(PartiallyLinear::name))
            .toList();
    return new Result<>(
        Coefficient.class, Coefficient.rows(names, taus, parts.jointRegion()), warnings);
  }

  /** The correlation of each linear term with h at each point, by level. */
  public Result<Entry> correlations() {
    List<String> terms = parts.terms();
    Limits.check((long) terms.size() * parts.points() * taus.length, MOST_ENTRIES, "correlations");
    double[][][] byLevel = new double[taus.length][][];
    Arrays.setAll(byLevel, parts::correlations);
    List<Entry> entries = new ArrayList<>();
    for (int term = 0; term < terms.size(); term++) {
      for (int point = 0; point < parts.points(); point++) {
        for (int k = 0; k < taus.length; k++) {
          entries.add(
              new Entry(
                  "correlation",
                  terms.get(term),
                  name(point),
                  taus[k],
                  taus[k],
                  byLevel[k][term][point]));
        }
      }
    }
    return new Result<>(Entry.class, entries, warnings);
  }

  /** Γ₁₁ and Γ₂₂ at two fitted levels, scaled as in Theorem 3.1. */
  public Result<Entry> blocks(double tau1, double tau2) {
    int first = level(tau1);
    int second = level(tau2);
    List<String> terms = parts.terms();
    double[][] linear = parts.gamma11(first, second);
    List<Entry> entries = new ArrayList<>();
    for (int i = 0; i < linear.length; i++) {
      for (int j = 0; j < linear.length; j++) {
        entries.add(new Entry("gamma11", terms.get(i), terms.get(j), tau1, tau2, linear[i][j]));
      }
    }
    for (int point = 0; point < parts.points(); point++) {
      entries.add(
          new Entry(
              "gamma22",
              name(point),
              name(point),
              tau1,
              tau2,
              parts.gamma22(point, first, second)));
    }
    return new Result<>(Entry.class, entries, warnings);
  }

  private int level(double tau) {
    return new LevelGrid(taus, 0).placeOf(tau);
  }

  private static String name(int point) {
    return "h[" + (point + 1) + "]";
  }
}
