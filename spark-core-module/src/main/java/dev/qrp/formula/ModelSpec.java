package dev.qrp.formula;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.FitKind;
import dev.qrp.options.Settings;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A formula with the kinds of its columns, and the other columns that a fit reads.
 *
 * @param weights empty for equal weights
 * @param carried the columns that go with each row into a block, such as its cluster
 */
public record ModelSpec(
    Formula formula,
    Map<String, Kind> kinds,
    String weights,
    List<Field> carried,
    Rounding rounding,
    Declarations declarations,
    Missingness missingness)
    implements Serializable {
  public ModelSpec(
      Formula formula,
      Map<String, Kind> kinds,
      String weights,
      List<Field> carried,
      Rounding rounding) {
    this(formula, kinds, weights, carried, rounding, Declarations.NONE);
  }

  public ModelSpec(
      Formula formula,
      Map<String, Kind> kinds,
      String weights,
      List<Field> carried,
      Rounding rounding,
      Declarations declarations) {
    this(
        formula,
        kinds,
        weights,
        carried,
        rounding,
        declarations,
        Missingness.of(
            formula, new Resolver(kinds, Map.of(), declarations, new Learner.Refusing()), weights));
  }

  /** The cluster is empty for independent rows. */
  public ModelSpec(Formula formula, Map<String, Kind> kinds, String weights, String cluster) {
    this(
        formula,
        kinds,
        weights,
        cluster.isEmpty() ? List.of() : List.of(Field.cluster(cluster)),
        Rounding.NONE);
  }

  /** The fields that a fit reads. */
  public List<Field> columns() {
    return Field.listed(formula.variables(), weights, carried);
  }

  /** The names of the carried columns that have a role. */
  public List<String> columns(Field.Role role) {
    return carried.stream().filter(field -> field.role() == role).map(Field::name).toList();
  }

  /** The clusters and the time: the ways in which rows may depend on one another. */
  public List<Field> dependence() {
    return carried.stream()
        .filter(field -> field.role() == Field.Role.CLUSTER || field.role() == Field.Role.TIME)
        .toList();
  }

  public boolean hasVectors() {
    return kinds.containsValue(Kind.VECTOR);
  }

  public ModelSpec with(Formula newFormula) {
    return new ModelSpec(newFormula, kinds, weights, carried, rounding, declarations, missingness);
  }

  private ModelSpec carrying(Stream<Field> fields) {
    return new ModelSpec(
        formula, kinds, weights, fields.toList(), rounding, declarations, missingness);
  }

  public ModelSpec carrying(Field added) {
    return carrying(Stream.concat(carried.stream(), Stream.of(added)));
  }

  public ModelSpec without(Field dropped) {
    return carrying(carried.stream().filter(field -> !field.equals(dropped)));
  }

  /** Only the terms tell whether a plain fit has {@linkplain FitKind#CURVES curves}. */
  public FitKind kind(Settings settings) {
    Optional<FitKind> special = formula.parts().kind();
    if (special.isPresent() && settings.kind() != FitKind.PLAIN) {
      throw special.get().refusal(FitKind.LASSO);
    }
    return special.orElse(settings.kind());
  }

  /** For what does not learn from the rows. */
  public Resolver resolver() {
    return new Resolver(kinds, Map.of(), declarations, new Learner.Refusing());
  }

  /** How to compute a column's categories. */
  public Computation text(String column) {
    List<Computation> parts =
        Parts.columnsOf(column).stream()
            .flatMap(
                name ->
                    Stream.of(
                        new Computation.Literal("^"),
                        resolver().operand(new Expression.Name(name)).text()))
            .skip(1)
            .toList();
    return parts.size() == 1 ? parts.get(0) : Computation.of(Operation.JOIN, parts);
  }

  /** How to compute the response. */
  public Computation response() {
    return resolver().number(formula.response());
  }

  public double[] response(Frame frame) {
    return Calculator.values(response(), rounding.undo(frame));
  }

  /** The complete rows of positive weight. */
  public Frame rowsToFit(Frame raw) {
    return positivelyWeighted(complete(raw));
  }

  public Frame complete(Frame raw) {
    return missingness.complete(raw, columns());
  }

  public Frame positivelyWeighted(Frame frame) {
    if (weights.isEmpty()) {
      return frame;
    }
    double[] values = frame.numbers(weights);
    boolean allPositive = true;
    for (double weight : values) {
      allPositive &= weight > 0;
      if (weight < 0 || Double.isInfinite(weight)) {
        throw InputException.of(
            "the weights in column %s must be finite and not negative, but one is %s.",
            Text.quote(weights), Text.number(weight));
      }
    }
    return allPositive
        ? frame
        : frame.select(IntStream.range(0, values.length).filter(i -> values[i] > 0).toArray());
  }

  public double[] weightsOf(Frame frame) {
    return weights.isEmpty() ? Arithmetic.ones(frame.rows()) : frame.numbers(weights);
  }

  /** The same response on an intercept alone, with the given weights. */
  public ModelSpec constant(String newWeights) {
    return new ModelSpec(
        Formula.withoutTerms(
            formula.response().text() + " ~ 1", formula.response(), true, List.of()),
        kinds,
        newWeights,
        List.of(),
        rounding,
        declarations,
        missingness);
  }

  /** With what the data show about the rounding. */
  public ModelSpec with(Rounding found) {
    return new ModelSpec(formula, kinds, weights, carried, found, declarations, missingness);
  }

  /** With the response as it was recorded, rounded or not. */
  public ModelSpec asRecorded() {
    return new ModelSpec(
        formula, kinds, weights, carried, Rounding.NONE, declarations, missingness);
  }
}
