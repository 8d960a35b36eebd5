package dev.qrp.instruments;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.conditioning.Conditioning;
import dev.qrp.formula.Computation;
import dev.qrp.formula.Expression;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.Operation;
import dev.qrp.formula.Parts;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.FitKind;
import dev.qrp.shards.Budget;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Reweighting;
import dev.qrp.terms.Atom;
import dev.qrp.terms.Description;
import dev.qrp.terms.Design;
import dev.qrp.terms.FactorAtom;
import dev.qrp.terms.NumberAtom;
import dev.qrp.terms.Term;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A model's rows on two sets of columns: the exogenous terms and then the endogenous variable d,
 * and the same terms and then the instruments.
 *
 * @param term the name of d's coefficient
 * @param exogenous the working columns that the two share
 * @param asStructural d on the first set's columns
 * @param regression d's least squares on the second set's
 * @param index the weights on the instruments' coefficients whose sum must vanish. They are those
 *     of two-stage least squares, scaled so that the sum falls by about 1 for each unit of d's
 *     coefficient.
 * @param explained the variance of d that the instruments alone explain
 * @param unexplained the variance that nothing explains, from the pilot
 */
public record FirstStage(
    Conditioned structural,
    Conditioned reduced,
    Pilot pilot,
    String term,
    int exogenous,
    double[] asStructural,
    double[] regression,
    double[] index,
    double explained,
    double unexplained) {
  private static final Reweighting ENDOGENOUS =
      rows -> rows.withResponse(rows.carried(Parts.ENDOGENOUS));

  public static FirstStage of(Conditioned given, Budget budget, Progress progress) {
    Design design = given.encoder().design();
    Formula other = design.spec().formula().parts().reduced().get(0);
    int place =
        IntStream.range(0, design.spans().size())
            .filter(t -> !other.predictors().containsAll(design.spans().get(t).variables()))
            .findFirst()
            .orElseThrow();
    Design.Span span = design.spans().get(place);
    Expression value =
        new Expression.Settled(span.label(), number(design.terms().get(place).atoms().get(0)));
    ModelSpec spec = design.spec().with(other.with(Parts.NONE.with(Parts.ENDOGENOUS, value)));
    Description described = Description.of(given.table(), spec, true, Map.of(), Progress.silent());
    if (!described.curves().isEmpty()) {
      throw FitKind.INSTRUMENTS.refusal(FitKind.CURVES);
    }
    List<Term> terms = new ArrayList<>(design.terms());
    terms.remove(place);
    List<String> labels = design.spans().stream().map(Design.Span::label).toList();
    IntStream.range(0, described.design().terms().size())
        .filter(t -> !labels.contains(described.design().spans().get(t).label()))
        .mapToObj(described.design().terms()::get)
        .forEach(terms::add);
    Conditioned structural =
        Conditioning.of(
            given.table(),
            given.description(),
            IntStream.concat(
                    IntStream.range(0, design.names().size())
                        .filter(column -> column != span.from()),
                    IntStream.of(span.from()))
                .toArray(),
            List.of(),
            Progress.silent());
    Conditioned reduced =
        Conditioning.of(
            given.table(), described.with(new Design(spec, terms, design.offsets())), progress);
    int exogenous = structural.width() - 1;
    if (structural.encoder().coordinates().origins()[exogenous] != span.from()) {
      throw InputException.of(
          "%s is a combination of the other terms, so it has no coefficient of its own.",
          span.label());
    } else if (reduced.width() == exogenous) {
      throw InputException.of(
          "%s needs an instrument that is not a combination of the other terms.", span.label());
    }
    return of(
        structural,
        reduced,
        Pilot.draw(reduced, budget.pilotRows()),
        design.names().get(span.from()),
        structural.encoder().coordinates().loadingsOf(span.from()));
  }

  /** On rows with other weights or responses, which the first argument already has. */
  public FirstStage changed(Conditioned newStructural, Reweighting change, Budget budget) {
    Conditioned newReduced =
        Conditioning.reweighted(reduced, reduced.encoder().reweighting().then(change));
    int place = structural.encoder().coordinates().origins()[exogenous];
    return of(
        newStructural,
        newReduced,
        Pilot.draw(newReduced, budget.pilotRows()),
        term,
        structural.encoder().coordinates().loadingsOf(place));
  }

  private static FirstStage of(
      Conditioned structural, Conditioned reduced, Pilot pilot, String term, double[] loadings) {
    int exogenous = structural.width() - 1;
    double[] regression =
        Conditioning.reweighted(reduced, reduced.encoder().reweighting().then(ENDOGENOUS))
            .leastSquares();
    double[] onExogenous = projected(reduced, exogenous, regression);
    double[] index =
        Arithmetic.times(
            reduced.geometry().gram(),
            Arithmetic.combine(1, regression, -1, Arrays.copyOf(onExogenous, regression.length)));
    Arrays.fill(index, 0, exogenous, 0);
    double explained = Arithmetic.dot(index, regression);
    if (!(explained > 0)) {
      throw InputException.of("the instruments explain nothing of %s.", term);
    }
    // What the exogenous terms leave of d is a multiple of what they leave of its working column.
    double[] working = new double[exogenous + 1];
    working[exogenous] = 1 / loadings[exogenous];
    double[] asStructural =
        Arrays.copyOf(
            Arithmetic.combine(1, onExogenous, -1, projected(structural, exogenous, working)),
            exogenous + 1);
    asStructural[exogenous] = working[exogenous];
    double[] misses =
        Arithmetic.combine(
            1, pilot.rows().carried(Parts.ENDOGENOUS), -1, pilot.rows().design().times(regression));
    return new FirstStage(
        structural,
        reduced,
        pilot,
        term,
        exogenous,
        asStructural,
        regression,
        Arithmetic.scaled(1 / explained, index),
        explained,
        Arithmetic.dot(Arithmetic.multiply(misses, misses), pilot.rows().weights())
            / Arithmetic.sum(pilot.rows().weights()));
  }

  private static Computation number(Atom atom) {
    if (atom instanceof NumberAtom) {
      return atom.inputs().get(0);
    } else if (atom instanceof FactorAtom factor
        && factor.categories().size() == 2
        && factor.contrasts().matrix().length == 0) {
      return Computation.of(
          Operation.AMONG_TEXT,
          atom.inputs().get(0),
          new Computation.Literal(factor.categories().get(1 - factor.contrasts().baseline())));
    }
    throw InputException.of(
        "the endogenous variable must be one number or have two categories, unlike %s.",
        atom.label());
  }

  /** A plane's least squares on the exogenous columns. */
  private static double[] projected(Conditioned rows, int exogenous, double[] plane) {
    double[][] gram = rows.geometry().gram();
    return exogenous == 0
        ? new double[0]
        : new Geometry(
                Stream.of(gram)
                    .limit(exogenous)
                    .map(row -> Arrays.copyOf(row, exogenous))
                    .toArray(double[][]::new))
            .solve(Arrays.copyOf(Arithmetic.times(gram, plane), exogenous));
  }

  /** The matrix that takes a fit of y − αd to its exogenous part, on the structural columns. */
  double[][] exogenousPart() {
    return Stream.of(Arithmetic.identity(reduced.width()))
        .map(column -> Arrays.copyOf(projected(reduced, exogenous, column), exogenous + 1))
        .toArray(double[][]::new);
  }

  /** The coefficient of d in a plane on the structural columns. */
  double effect(double[] coefficients) {
    return coefficients[exogenous] / asStructural[exogenous];
  }

  public int instruments() {
    return reduced.width() - exogenous;
  }

  /** The rows with y − αd as their response. */
  static Reweighting less(double alpha) {
    return rows ->
        rows.withResponse(
            Arithmetic.combine(1, rows.response(), -alpha, rows.carried(Parts.ENDOGENOUS)));
  }
}
