package dev.qrp.instruments;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.conditioning.Conditioning;
import dev.qrp.data.Table;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.Parts;
import dev.qrp.matrix.Coordinates;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.FitKind;
import dev.qrp.terms.Atom;
import dev.qrp.terms.Description;
import dev.qrp.terms.Design;
import dev.qrp.terms.Term;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A model's rows on two sets of columns, which both start with the exogenous terms. In the
 * structural set the endogenous columns d follow. In the reduced set the instruments do, and d is
 * carried beside them.
 *
 * @param endogenous R's columns of d
 */
public record InstrumentColumns(Conditioned structural, Conditioned reduced, int[] endogenous) {
  public static InstrumentColumns of(Conditioned given, Progress progress) {
    Design design = given.encoder().design();
    List<String> exogenousVariables = design.spec().formula().parts().reduced().get(0).predictors();
    int[] endogenous =
        design.spans().stream()
            .filter(
                span ->
                    span.from() < design.shownWidth()
                        && !exogenousVariables.containsAll(span.variables()))
            .flatMapToInt(Design.Span::columns)
            .toArray();
    Limits.check(endogenous.length, Limits.ENDOGENOUS_COLUMNS, "endogenous columns");
    int width = design.names().size();
    int[] exogenous =
        IntStream.concat(
                IntStream.range(design.shownWidth(), width),
                IntStream.range(0, design.shownWidth()))
            .filter(column -> Arrays.binarySearch(endogenous, column) < 0)
            .toArray();
    Conditioned structural =
        endogenous[0] + endogenous.length == design.shownWidth()
            ? given
            : on(given.table(), given.description(), exogenous, endogenous);
    int[] kept = structural.encoder().coordinates().origins();
    for (int column : endogenous) {
      if (Arrays.stream(kept).noneMatch(origin -> origin == column)) {
        throw InputException.of(
            "%s is constant%s or a combination of the other terms, so it has no coefficient of its"
                + " own.",
            design.names().get(column), design.isPanel() ? " within units" : "");
      }
    }
    Description wide = withInstruments(given, endogenous);
    int[] instruments = IntStream.range(width, wide.design().names().size()).toArray();
    Conditioned reduced = on(given.table(), wide, exogenous, instruments);
    Conditioning.warnOfDropped(
        wide.design(), instruments, reduced.encoder().coordinates(), progress);
    InstrumentColumns columns = new InstrumentColumns(structural, reduced, endogenous);
    if (reduced.width() < structural.width()) {
      throw InputException.of(
          "each endogenous column (%s) needs an instrument that is not a combination of the other"
              + " terms%s, and there %s.",
          Text.list(columns.names()),
          design.isPanel() ? " or the units" : "",
          columns.instruments() == 1 ? "is 1" : "are " + columns.instruments());
    }
    return columns;
  }

  private static Conditioned on(Table rows, Description description, int[] first, int[] last) {
    if (first.length + last.length == 0) {
      throw new InputException("the formula names no instrument.");
    }
    return Conditioning.of(
        rows,
        description,
        IntStream.concat(Arrays.stream(first), Arrays.stream(last)).toArray(),
        List.of(),
        Progress.silent());
  }

  /** The instruments' terms come last, so each other column keeps its place. */
  private static Description withInstruments(Conditioned given, int[] endogenous) {
    Design design = given.encoder().design();
    Formula formula = design.spec().formula();
    ModelSpec spec =
        design
            .spec()
            .with(
                formula
                    .parts()
                    .reduced()
                    .get(0)
                    .with(
                        new Parts(
                            formula.parts().factors(),
                            Integer.MAX_VALUE,
                            Map.of(),
                            List.of(formula))));
    Description described = Description.of(given.table(), spec, true, Map.of(), Progress.silent());
    if (!described.curves().isEmpty()) {
      throw FitKind.INSTRUMENTS.refusal(FitKind.CURVES);
    }
    Set<Set<String>> known =
        design.terms().stream().map(InstrumentColumns::labels).collect(Collectors.toSet());
    return described.with(
        new Design(
            spec,
            Stream.concat(
                    design.terms().stream(),
                    described.design().terms().stream()
                        .filter(term -> !known.contains(labels(term))))
                .toList(),
            design.offsets(),
            endogenous));
  }

  private static Set<String> labels(Term term) {
    return term.atoms().stream().map(Atom::label).collect(Collectors.toSet());
  }

  List<String> names() {
    return Arrays.stream(endogenous).mapToObj(structural.encoder().design().names()::get).toList();
  }

  /** The number of working columns that the two sets share. */
  int exogenous() {
    return structural.width() - endogenous.length;
  }

  int instruments() {
    return reduced.width() - exogenous();
  }

  /** For each exogenous working column of one set, the same values as a plane on the other's. */
  double[][] translation(Conditioned from, Conditioned to) {
    Coordinates own = from.encoder().coordinates();
    double[][] coefficients =
        Arrays.stream(own.origins())
            .limit(exogenous())
            .mapToObj(own::loadingsOf)
            .toArray(double[][]::new);
    double[][] planes = to.encoder().coordinates().planes();
    return IntStream.range(0, exogenous())
        .mapToObj(
            column ->
                Arithmetic.weightedSum(
                    Arrays.copyOf(
                        Stream.of(coefficients).mapToDouble(row -> row[column]).toArray(),
                        planes.length),
                    planes))
        .toArray(double[][]::new);
  }
}
