package dev.qrp.panels;

import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.conditioning.Conditioning;
import dev.qrp.data.Frame;
import dev.qrp.data.Table;
import dev.qrp.formula.Computation;
import dev.qrp.formula.Factors;
import dev.qrp.formula.Labeller;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.Operation;
import dev.qrp.formula.Parts;
import dev.qrp.summary.TextCounts;
import dev.qrp.terms.Atom;
import dev.qrp.terms.Contrasts;
import dev.qrp.terms.Description;
import dev.qrp.terms.Design;
import dev.qrp.terms.FactorAtom;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Prepares a panel's rows: chooses the factor to absorb, and brings each of its units together. A
 * unit that is too large for one task gets a hidden column instead.
 */
public final class Absorbing {
  /** A unit with more rows, and more than a share of all, is large. */
  private static final double LARGE_ROWS = 200_000;

  private static final double LARGE_SHARE = 0.002;
  private static final double SAMPLED_OF_LARGE = 100;
  private static final double HAND_BYTES = 24e6;

  private Absorbing() {}

  /** With the factor of most categories absorbed, or the first of several such. */
  public static ModelSpec largest(Table rows, ModelSpec spec) {
    List<String> factors = spec.formula().parts().factors();
    return spec.with(
        spec.formula()
            .absorbing(
                factors.size() == 1
                    ? factors.get(0)
                    : factors.stream()
                        .map(name -> Map.entry(name, count(rows, spec, name, 1, Set.of()).size()))
                        .max(Map.Entry.comparingByValue())
                        .orElseThrow()
                        .getKey()));
  }

  /**
   * The table must be keyed. Hidden columns come first, so that it is a predictor that is dropped
   * if they explain it.
   */
  public static Conditioned conditioned(Table rows, Description described, Progress progress) {
    Design design = described.design();
    ModelSpec spec = design.spec();
    String unit = spec.formula().parts().unit();
    double large = Math.max(LARGE_ROWS, LARGE_SHARE * described.rows());
    List<String> spread =
        described.rows() < large
            ? List.of()
            : count(rows, spec, unit, SAMPLED_OF_LARGE / large, Set.of()).entrySet().stream()
                .filter(each -> each.getValue() >= SAMPLED_OF_LARGE)
                .map(Map.Entry::getKey)
                .sorted()
                .toList();
    Description description =
        spread.isEmpty()
            ? described
            : described.with(
                design.plus(indicators(Factors.placeOrZero(spec.text(unit), spread), spread)));
    Gathering gathering =
        new Gathering(
            spec,
            Set.copyOf(spread),
            rows.parallelism()
                * (int)
                    Math.ceil(
                        Double.BYTES
                            * (spec.columns().size() + 4.0)
                            * described.rows()
                            / HAND_BYTES
                            / rows.parallelism()));
    int width = description.design().names().size();
    return Conditioning.of(
        rows.regrouped("bringing each unit's rows together", gathering, gathering::arrange),
        description,
        IntStream.concat(
                IntStream.range(design.shownWidth(), width),
                IntStream.range(0, design.shownWidth()))
            .toArray(),
        List.of(),
        progress);
  }

  /** The columns of the large units, which are named after them. */
  private static Atom indicators(Computation place, List<String> units) {
    return new FactorAtom(
        "",
        place.then(Operation.NUMBER_TEXT),
        IntStream.rangeClosed(0, units.size()).mapToObj(Integer::toString).toList(),
        new Contrasts(units, 0, new double[0][]));
  }

  /** The large units of a design that is being fitted. They are its last columns. */
  static List<String> largeUnits(Design design) {
    int terms = design.spec().formula().terms().size();
    return design.terms().size() == terms
        ? List.of()
        : design.names().subList(design.spans().get(terms).from(), design.names().size());
  }

  /** In a model, the large units have effects as the others do, so their columns are zero. */
  public static Design ofModel(Design design) {
    List<String> large = largeUnits(design);
    return large.isEmpty()
        ? design
        : new Design(
                design.spec(),
                design.terms().subList(0, design.terms().size() - 1),
                design.offsets())
            .plus(indicators(new Computation.Constant(0), large));
  }

  /**
   * The rows of a column's categories in a sample. Without any that are wanted, those of all, or of
   * enough to show that they are too many for a factor.
   */
  static Map<String, Long> count(
      Table rows, ModelSpec spec, String column, double share, Set<String> wanted) {
    Computation text = spec.text(column);
    return rows.run(
        "counting the rows of " + Text.quote(Parts.label(column)),
        new TextCounts(
                share < 1 ? Integer.MAX_VALUE : wanted.isEmpty() ? Limits.CATEGORIES + 1 : 0,
                wanted)
            .<Frame>after(
                raw -> {
                  Frame frame = spec.rowsToFit(raw);
                  double[] draws = frame.jitter();
                  return Labeller.labels(
                      text,
                      frame.select(
                          IntStream.range(0, draws.length)
                              .filter(i -> draws[i] < share)
                              .toArray()));
                }));
  }
}
