package dev.qrp.format;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.data.Field;
import dev.qrp.data.Kind;
import dev.qrp.formula.Clock;
import dev.qrp.formula.Declarations;
import dev.qrp.formula.Expression;
import dev.qrp.formula.Formula;
import dev.qrp.formula.Missingness;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.Parts;
import dev.qrp.formula.Rounding;
import dev.qrp.terms.Atom;
import dev.qrp.terms.Design;
import dev.qrp.terms.Term;
import java.io.IOException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Designs to and from their saved form. The formula's text is kept only to be shown. */
final class Designs {
  private static final Map<String, Kind> KINDS =
      Map.of(
          "number",
          Kind.NUMBER,
          "date",
          Kind.DATE,
          "timestamp",
          Kind.TIMESTAMP,
          "text",
          Kind.TEXT,
          "boolean",
          Kind.BOOLEAN,
          "vector",
          Kind.VECTOR);

  private Designs() {}

  static Saved.Design write(Design design) {
    ModelSpec spec = design.spec();
    Map<String, String> kinds = new LinkedHashMap<>();
    spec.formula()
        .variables()
        .forEach(name -> kinds.put(name, word(requireNonNull(spec.kinds().get(name)))));
    IdentityHashMap<Atom, Integer> places = new IdentityHashMap<>();
    design.atoms().forEach(atom -> places.put(atom, places.size()));
    return new Saved.Design(
        spec.formula().text(),
        kinds,
        spec.weights(),
        spec.columns(Field.Role.CLUSTER),
        String.join("", spec.columns(Field.Role.TIME)),
        new Saved.Rounding(
            spec.rounding().column(),
            spec.rounding().step(),
            spec.rounding().origin(),
            spec.rounding().masses()),
        spec.declarations().asStored(),
        spec.declarations().clock().name(),
        new Saved.Quantity(spec.formula().response().text(), Computations.write(spec.response())),
        design.hasIntercept(),
        design.atoms().stream().map(Atoms::write).toList(),
        design.terms().stream()
            .map(
                term ->
                    new Saved.Term(term.atoms().stream().map(places::get).toList(), term.full()))
            .toList(),
        design.offsets().stream()
            .map(offset -> new Saved.Quantity(offset.label(), Computations.write(offset.value())))
            .toList());
  }

  private static String word(Kind kind) {
    return KINDS.entrySet().stream()
        .filter(entry -> entry.getValue() == kind)
        .findFirst()
        .orElseThrow()
        .getKey();
  }

  static Design read(Saved.Design saved, List<String> predictors, Parts parts) throws IOException {
    Map<String, Kind> kinds = new LinkedHashMap<>();
    for (Map.Entry<String, String> column : saved.kinds().entrySet()) {
      Damage.unless(KINDS.containsKey(column.getValue()), "the columns and their kinds");
      kinds.put(column.getKey(), KINDS.get(column.getValue()));
    }
    List<Atom> atoms = new ArrayList<>();
    for (JsonNode atom : saved.atoms()) {
      atoms.add(Atoms.read(atom, kinds));
    }
    List<Term> terms = new ArrayList<>();
    for (Saved.Term term : saved.terms()) {
      Damage.unless(
          !term.atoms().isEmpty()
              && term.atoms().size() == term.full().size()
              && term.atoms().stream().allMatch(atom -> atom >= 0 && atom < atoms.size()),
          "the terms and their atoms");
      terms.add(new Term(term.atoms().stream().map(atoms::get).toList(), term.full()));
    }
    List<Design.Offset> offsets = new ArrayList<>();
    for (Saved.Quantity offset : saved.offsets()) {
      offsets.add(
          new Design.Offset(offset.label(), Computations.read(offset.value(), false, kinds)));
    }
    Set<String> known = Set.copyOf(predictors);
    Damage.unless(
        kinds.keySet().containsAll(predictors)
            && Stream.concat(
                    atoms.stream().flatMap(atom -> atom.inputs().stream()),
                    offsets.stream().map(Design.Offset::value))
                .allMatch(input -> known.containsAll(input.columns())),
        "the terms and the variables");
    Expression.Settled response =
        new Expression.Settled(
            saved.response().label(), Computations.read(saved.response().value(), false, kinds));
    Formula formula =
        Formula.withoutTerms(saved.formula(), response, saved.intercept(), predictors).with(parts);
    Rounding rounding =
        new Rounding(
            saved.rounding().column(),
            saved.rounding().step(),
            saved.rounding().origin(),
            saved.rounding().masses());
    Damage.unless(
        parts.factorColumns().allMatch(name -> kinds.getOrDefault(name, Kind.VECTOR) != Kind.VECTOR)
            && saved.clusters().size() <= 2
            && (!rounding.applies() || response.variables().anyMatch(rounding.column()::equals)),
        "the special columns");
    List<Field> carried =
        Field.listed(
            List.of(),
            "",
            Stream.concat(
                    saved.clusters().stream().map(Field::cluster),
                    Stream.of(new Field(Field.Role.TIME, saved.time())))
                .toList());
    Missingness missingness =
        Missingness.of(
            Stream.of(
                    atoms.stream().flatMap(atom -> atom.inputs().stream()),
                    offsets.stream().map(Design.Offset::value),
                    Stream.of(response.value()))
                .flatMap(values -> values),
            Stream.concat(parts.factorColumns(), Stream.of(saved.weights())));
    return new Design(
        new ModelSpec(
            formula,
            kinds,
            saved.weights(),
            carried,
            rounding,
            new Declarations(Clock.of(saved.zone()), List.of(), Map.of(), saved.rawNumbers()),
            missingness),
        terms,
        offsets);
  }
}
