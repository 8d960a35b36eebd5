package dev.qrp.format;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.basis.Basis;
import dev.qrp.basis.Polynomials;
import dev.qrp.data.Kind;
import dev.qrp.terms.Atom;
import dev.qrp.terms.BasisAtom;
import dev.qrp.terms.Contrasts;
import dev.qrp.terms.FactorAtom;
import dev.qrp.terms.NumberAtom;
import dev.qrp.terms.ProductAtom;
import dev.qrp.terms.VectorAtom;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Atoms to and from their saved form. */
final class Atoms {
  private Atoms() {}

  static JsonNode write(Atom atom) {
    if (atom instanceof FactorAtom factor) {
      Contrasts contrasts = factor.contrasts();
      return Tagged.write(
          "factor",
          new Saved.Factor(
              atom.label(),
              value(atom),
              factor.categories(),
              contrasts.suffixes(),
              contrasts.baseline(),
              contrasts.matrix()));
    } else if (atom instanceof VectorAtom vectors) {
      return Tagged.write(
          "vectors",
          new Saved.Vectors(atom.label(), vectors.column(), atom.names(false), vectors.isSparse()));
    } else if (atom instanceof BasisAtom series) {
      return Tagged.write("series", saved(series));
    } else if (atom instanceof ProductAtom products) {
      return Tagged.write(
          "products",
          new Saved.Products(
              atom.label(),
              products.parts().stream().map(Atoms::saved).toList(),
              products.degrees()));
    }
    return Tagged.write("number", new Saved.Quantity(atom.label(), value(atom)));
  }

  private static Saved.Series saved(BasisAtom atom) {
    return new Saved.Series(atom.label(), value(atom), Bases.write(atom.basis()), atom.suffixes());
  }

  private static JsonNode value(Atom atom) {
    return Computations.write(atom.inputs().get(0));
  }

  static Atom read(JsonNode node, Map<String, Kind> kinds) throws IOException {
    return switch (Tagged.type(node)) {
      case "number" -> {
        Saved.Quantity saved = Tagged.read(node, Saved.Quantity.class);
        yield new NumberAtom(saved.label(), Computations.read(saved.value(), false, kinds));
      }
      case "factor" -> factor(Tagged.read(node, Saved.Factor.class), kinds);
      case "vectors" -> {
        Saved.Vectors saved = Tagged.read(node, Saved.Vectors.class);
        Damage.unless(
            kinds.get(saved.column()) == Kind.VECTOR && !saved.names().isEmpty(),
            "a term and its vectors");
        yield new VectorAtom(saved.label(), saved.column(), saved.names(), saved.sparse());
      }
      case "series" -> series(Tagged.read(node, Saved.Series.class), kinds);
      case "products" -> products(Tagged.read(node, Saved.Products.class), kinds);
      default -> throw Tagged.unknown(node);
    };
  }

  private static Atom factor(Saved.Factor saved, Map<String, Kind> kinds) throws Damage {
    int count = saved.categories().size();
    Damage.unless(
        Set.copyOf(saved.categories()).size() == count
            && saved.suffixes().size() == count - 1
            && saved.baseline() >= 0
            && saved.baseline() < count
            && (saved.contrasts().length == 0
                || Shapes.isMatrix(saved.contrasts(), count, count - 1)),
        "a factor's categories and contrasts");
    return new FactorAtom(
        saved.label(),
        Computations.read(saved.value(), true, kinds),
        saved.categories(),
        new Contrasts(saved.suffixes(), saved.baseline(), saved.contrasts()));
  }

  private static BasisAtom series(Saved.Series saved, Map<String, Kind> kinds) throws IOException {
    Basis basis = Bases.read(saved.basis());
    Damage.unless(saved.suffixes().size() == basis.width(), "a basis and its names");
    return new BasisAtom(
        saved.label(), Computations.read(saved.value(), false, kinds), basis, saved.suffixes());
  }

  private static Atom products(Saved.Products saved, Map<String, Kind> kinds) throws IOException {
    List<BasisAtom> parts = new ArrayList<>();
    for (Saved.Series part : saved.parts()) {
      parts.add(series(part, kinds));
    }
    Damage.unless(
        saved.degrees().length > 0
            && parts.stream().allMatch(part -> part.basis() instanceof Polynomials)
            && Arrays.stream(saved.degrees()).allMatch(degrees -> selects(degrees, parts)),
        "polynomials and their degrees");
    return new ProductAtom(saved.label(), parts, saved.degrees());
  }

  private static boolean selects(int[] degrees, List<BasisAtom> parts) {
    return degrees.length == parts.size()
        && Arrays.stream(degrees).sum() > 0
        && IntStream.range(0, degrees.length)
            .allMatch(i -> degrees[i] >= 0 && degrees[i] <= parts.get(i).basis().width());
  }
}
