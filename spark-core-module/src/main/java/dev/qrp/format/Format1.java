package dev.qrp.format;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qrp.common.InputException;
import dev.qrp.formula.Clock;
import dev.qrp.formula.Formula;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Brings format 1 up to date. It kept only the formula's text, so its terms are rebuilt here by
 * release 1's rules, which must not follow later corrections.
 */
final class Format1 {
  record Model(
      int formatVersion,
      String formula,
      List<String> dot,
      Map<String, String> kinds,
      String weights,
      String cluster,
      List<Facts> atoms,
      List<Saved.Recoding> recodings,
      Saved.Levels levels,
      double[][] coefficients,
      double[] leastSquares,
      boolean bridge,
      double[] degreesOfFreedom,
      int[] factorColumns,
      long factorChecksum,
      List<Saved.Variable> variables,
      Saved.Diagnostics diagnostics) {}

  /** What an atom learnt: categories or a vector's names, and a basis's or a vector's numbers. */
  record Facts(List<String> levels, double[] numbers) {}

  private Format1() {}

  static Saved.Model migrate(JsonNode tree) throws IOException {
    if (tree.path("diagnostics") instanceof ObjectNode diagnostics) {
      // Release 1 did not count these rows.
      diagnostics.put("zeroWeightRows", 0);
    }
    Model old = Json.read(tree, Model.class);
    return new Saved.Model(
        Fits.VERSION,
        design(old),
        new Saved.Estimates(
            old.recodings,
            old.levels,
            old.coefficients,
            old.leastSquares,
            old.bridge,
            old.degreesOfFreedom,
            old.factorColumns,
            old.factorChecksum,
            Fits.sharedDegrees(old.degreesOfFreedom.length)),
        old.variables,
        old.diagnostics,
        SavedPenalties.NONE,
        Fits.UNCALIBRATED,
        SavedParticulars.NONE,
        SavedShape.NONE);
  }

  private static Saved.Design design(Model old) throws Damage {
    Map<String, String> kinds = new LinkedHashMap<>();
    old.kinds.forEach((name, kind) -> kinds.put(name, kind.toLowerCase(Locale.ROOT)));
    Format1Atoms rules = new Format1Atoms(kinds);
    try {
      Formula formula = Formula.parseLiterally(old.formula, old.dot);
      Damage.unless(
          formula.atoms().size() == old.atoms.size() && formula.offsets().isEmpty(),
          "the formula and its atoms");
      List<JsonNode> atoms = new ArrayList<>();
      for (int a = 0; a < old.atoms.size(); a++) {
        atoms.add(rules.atom(formula.atoms().get(a), old.atoms.get(a)));
      }
      return new Saved.Design(
          old.formula,
          kinds,
          old.weights,
          Fits.clusters(old.cluster.replaceAll("\\A\t|\t\\z", "")),
          "",
          Fits.UNROUNDED,
          true,
          Clock.UTC.name(),
          new Saved.Quantity(
              formula.response().text(),
              Computations.write(Format1Atoms.number(formula.response()))),
          formula.intercept(),
          atoms,
          terms(formula, atoms),
          List.of());
    } catch (InputException unreadable) {
      throw new Damage("its formula cannot be read");
    }
  }

  /**
   * A factor keeps its baseline if its margin is absent, or if it is the first and must supply the
   * constant.
   */
  private static List<Saved.Term> terms(Formula formula, List<JsonNode> atoms) {
    List<Saved.Term> terms = new ArrayList<>();
    boolean hasConstant = formula.intercept();
    for (List<Integer> term : formula.terms()) {
      List<Boolean> full = new ArrayList<>();
      for (int atom : term) {
        List<Integer> margin = term.stream().filter(other -> other != atom).toList();
        boolean covered =
            margin.isEmpty()
                || terms.stream().anyMatch(earlier -> earlier.atoms().containsAll(margin));
        boolean suppliesConstant = !hasConstant && Tagged.type(atoms.get(atom)).equals("factor");
        hasConstant |= suppliesConstant;
        full.add(!covered || suppliesConstant);
      }
      terms.add(new Saved.Term(term, full));
    }
    return terms;
  }
}
