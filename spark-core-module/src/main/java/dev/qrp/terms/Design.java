package dev.qrp.terms;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Counts;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.Patterns;
import dev.qrp.formula.Calculator;
import dev.qrp.formula.Computation;
import dev.qrp.formula.ModelSpec;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.matrix.Units;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.summary.Undefined;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The series vector Z(x) of a formula: R's model matrix, with its columns and names. */
public final class Design implements Serializable {
  private static final long serialVersionUID = 1L;

  public static final String INTERCEPT = "(Intercept)";

  /** A term's columns, from {@code from} up to but excluding {@code to}. */
  public record Span(String label, int from, int to, boolean smooth, List<String> variables)
      implements Serializable {
    public IntStream columns() {
      return IntStream.range(from, to);
    }
  }

  /** A part of the quantile whose coefficient is 1. */
  public record Offset(String label, Computation value) implements Serializable {}

  private final ModelSpec spec;
  private final Computation response;
  private final RowNumbers numbers;
  private final List<Term> terms;
  private final List<Offset> offsets;
  private final List<Atom> atoms;
  private final int[] regressors;

  /** The predictors, if it pays to expand only their distinct rows. */
  private final List<Field> patternFields;

  private final List<String> names = new ArrayList<>();
  private final List<Span> spans = new ArrayList<>();

  public Design(ModelSpec spec, List<Term> terms, List<Offset> offsets) {
    this(spec, terms, offsets, new int[0]);
  }

  /** Its blocks carry some of its columns as {@linkplain Block#regressors regressors}. */
  public Design(ModelSpec spec, List<Term> terms, List<Offset> offsets, int[] regressors) {
    this.regressors = regressors;
    this.spec = spec;
    this.terms = terms;
    this.offsets = offsets;
    response = spec.response();
    numbers = RowNumbers.of(spec);
    atoms = terms.stream().flatMap(term -> term.atoms().stream()).distinct().toList();
    checkWidth(terms, hasIntercept(), Limits.WIDE_COLUMNS);
    patternFields =
        spec.hasVectors() || atoms.stream().allMatch(NumberAtom.class::isInstance)
            ? List.of()
            : atoms.stream().flatMap(Atom::variables).distinct().map(Field::variable).toList();
    if (hasIntercept()) {
      names.add(INTERCEPT);
    }
    for (Term term : terms) {
      int from = names.size();
      names.addAll(term.names());
      spans.add(
          new Span(
              term.label(),
              from,
              names.size(),
              term.atoms().stream()
                  .anyMatch(atom -> atom instanceof BasisAtom || atom instanceof ProductAtom),
              term.atoms().stream().flatMap(Atom::variables).distinct().toList()));
    }
  }

  static void checkWidth(List<Term> terms, boolean intercept, int limit) {
    double width = terms.stream().mapToDouble(Term::width).sum() + (intercept ? 1 : 0);
    if (width > limit) {
      Term widest = Collections.max(terms, Comparator.comparingDouble(Term::width));
      throw InputException.of(
          "the formula expands to %,.0f columns, and the limit is %,d%s. The widest term is %s,"
              + " with %,.0f.",
          width,
          limit,
          limit < Limits.WIDE_COLUMNS
              ? Text.format(", or %,d with the lasso", Limits.WIDE_COLUMNS)
              : "",
          widest.label(),
          widest.width());
    }
  }

  /**
   * The columns of the coefficient of that name, or else of the term, or else of every term that
   * uses the variable.
   */
  public int[] columnsOf(String wanted) {
    List<String> known =
        Stream.of(names, spans.stream().map(Span::label).toList(), spec.formula().predictors())
            .flatMap(List::stream)
            .distinct()
            .toList();
    String name =
        known.stream()
            .filter(each -> each.replace(" ", "").equals(wanted.replace(" ", "")))
            .min(Comparator.comparing(each -> !each.equals(wanted)))
            .orElseGet(() -> Names.resolve(wanted, known, "coefficient or term"));
    if (names.contains(name)) {
      return new int[] {names.indexOf(name)};
    }
    List<Span> labelled = spans.stream().filter(span -> span.label().equals(name)).toList();
    return labelled.isEmpty() ? columnsUsing(name) : labelled.get(0).columns().toArray();
  }

  /** Says which coefficients a name stands for, if it is also a variable that other terms use. */
  public void warnIfPart(String wanted, Progress progress) {
    int[] taken = columnsOf(wanted);
    List<String> others =
        Arrays.stream(columnsUsing(Names.find(wanted, spec.formula().predictors()).orElse("")))
            .filter(column -> Arrays.binarySearch(taken, column) < 0)
            .mapToObj(names::get)
            .toList();
    if (!others.isEmpty()) {
      progress.warn(
          Warning.Kind.FORMULA,
          "%s stands for %s alone, and not for %s, where it appears too. Name those as well if you"
              + " mean them.",
          Text.quote(wanted),
          Text.quoted(Arrays.stream(taken).mapToObj(names::get).toList()),
          Text.quoted(others));
    }
  }

  public int[] columnsUsing(String variable) {
    return spans.stream()
        .filter(span -> span.variables().contains(variable))
        .flatMapToInt(Span::columns)
        .toArray();
  }

  /** The design of a formula whose one term is a column of dense vectors. */
  public static Design ofVectors(ModelSpec spec, int width) {
    String column = spec.formula().predictors().get(0);
    Atom vectors =
        new VectorAtom(column, column, VectorAtom.entryNames(column, List.of(), width), false);
    return new Design(spec, List.of(new Term(List.of(vectors), List.of(false))), List.of());
  }

  /** The values that a factor takes directly from a variable, in order; none if there is none. */
  public List<String> categories(String variable) {
    return atoms.stream()
        .filter(
            atom ->
                atom instanceof FactorAtom
                    && atom.inputs().get(0).plainColumn().equals(Optional.of(variable)))
        .map(atom -> ((FactorAtom) atom).categories())
        .findFirst()
        .orElse(List.of());
  }

  public List<String> offsetVariables() {
    return offsets.stream()
        .flatMap(offset -> offset.value().columns().stream())
        .distinct()
        .toList();
  }

  public ModelSpec spec() {
    return spec;
  }

  public List<Term> terms() {
    return terms;
  }

  /** The distinct atoms of the terms. */
  public List<Atom> atoms() {
    return atoms;
  }

  public List<Offset> offsets() {
    return offsets;
  }

  public List<String> names() {
    return Collections.unmodifiableList(names);
  }

  public List<Span> spans() {
    return Collections.unmodifiableList(spans);
  }

  /**
   * Whether a column is in a smooth term, or gives the height of its curves: the intercept, or a
   * term that it is crossed with.
   */
  public boolean isPartOfCurve(int column) {
    List<String> own =
        spans().stream()
            .filter(span -> span.from() <= column && column < span.to())
            .flatMap(span -> span.variables().stream())
            .toList();
    return spans().stream().anyMatch(span -> span.smooth() && span.variables().containsAll(own));
  }

  /** The smooth term that a column belongs to, if any. */
  public Optional<Span> smoothSpan(int column) {
    return spans().stream()
        .filter(span -> span.smooth() && span.from() <= column && column < span.to())
        .findFirst();
  }

  public int regressors() {
    return regressors.length;
  }

  public boolean isPanel() {
    return spec.formula().parts().isPanel();
  }

  /** The columns before those of a panel's other factors, which results leave out. */
  public int shownWidth() {
    int shown = spec.formula().parts().shownTerms();
    return shown < spans.size() ? spans.get(shown).from() : names.size();
  }

  /** With one more term, of one atom, after all others. */
  public Design plus(Atom atom) {
    return new Design(
        spec,
        Stream.concat(terms.stream(), Stream.of(new Term(List.of(atom), List.of(false)))).toList(),
        offsets);
  }

  public boolean hasIntercept() {
    return spec.formula().intercept();
  }

  /** Whether the variable enters a factor or a vector, in which there is no derivative. */
  public boolean isDiscrete(String variable) {
    return spec.kinds().get(variable) == Kind.TEXT
        || atoms.stream()
            .filter(atom -> atom instanceof FactorAtom || atom instanceof VectorAtom)
            .flatMap(Atom::variables)
            .anyMatch(variable::equals)
        || Stream.concat(
                atoms.stream().flatMap(atom -> atom.inputs().stream()),
                offsets.stream().map(Offset::value))
            .anyMatch(input -> input.labels(variable));
  }

  public RowMatrix rows(Frame frame) {
    return derivative(frame, "", 0);
  }

  /** Where the predictors repeat, only their distinct rows are expanded. */
  private RowMatrix lookedUp(Frame frame) {
    return (patternFields.isEmpty()
            ? Optional.<Patterns>empty()
            : Patterns.of(frame, patternFields))
        .map(patterns -> rows(patterns.distinct()).repeated(patterns.numbers()))
        .orElseGet(() -> rows(frame));
  }

  /** The derivative of each row in a variable, through every term that uses it. */
  public RowMatrix derivative(Frame frame, String variable, int order) {
    IntList denseColumns = new IntList();
    List<double[]> dense = new ArrayList<>();
    List<int[]> slotColumns = new ArrayList<>();
    List<double[]> slotValues = new ArrayList<>();
    if (hasIntercept()) {
      denseColumns.add(0);
      dense.add(order == 0 ? Arithmetic.ones(frame.rows()) : new double[frame.rows()]);
    }
    Map<Atom, Slots> bases = new HashMap<>();
    for (int t = 0; t < terms.size(); t++) {
      Slots slots = terms.get(t).evaluate(frame, variable, order, bases);
      // An indicator of two categories is one column, and is quicker as a dense one.
      slots =
          slots.width() == 1
                  && terms.get(t).atoms().stream().noneMatch(VectorAtom.class::isInstance)
              ? slots.compact(frame.rows())
              : slots;
      int offset = spans.get(t).from();
      for (int slot = 0; slot < slots.count(); slot++) {
        if (slots.isDense()) {
          denseColumns.add(offset + slot);
          dense.add(slots.values()[order][slot]);
        } else {
          int[] own = slots.columns()[slot];
          int[] columns = new int[own.length];
          for (int i = 0; i < columns.length; i++) {
            columns[i] = own[i] + offset;
          }
          slotColumns.add(columns);
          slotValues.add(slots.values()[order][slot]);
        }
      }
    }
    return new RowMatrix(
        frame.rows(),
        names.size(),
        denseColumns.toArray(),
        dense.toArray(double[][]::new),
        slotColumns.toArray(int[][]::new),
        slotValues.toArray(double[][]::new));
  }

  public boolean hasOffset() {
    return !offsets.isEmpty();
  }

  /** Each row's offset, which is 0 without one, or its derivative of order 1 or 2 in a variable. */
  public double[] offset(Frame frame, String variable, int order) {
    double[] sum = new double[frame.rows()];
    for (Offset offset : offsets) {
      Arithmetic.addScaled(
          sum, 1, new Calculator(frame, variable, order).evaluate(offset.value())[order]);
    }
    return sum;
  }

  /** The complete rows of positive weight, ready to fit. */
  public Block block(Frame raw) {
    Frame frame = spec.rowsToFit(raw);
    double[] responses = Calculator.values(response, spec.rounding().undo(frame));
    Block block =
        new Block(lookedUp(frame), responses, spec.weightsOf(frame), frame.jitter())
            .carrying(spec.carried(), frame);
    if (frame.has(Counts.COUNT)) {
      block =
          block
              .withWeights(Arithmetic.multiply(block.weights(), frame.numbers(Counts.COUNT)))
              .with(Counts.COUNT, frame.numbers(Counts.COUNT))
              .with(Counts.PLACE, frame.numbers(Counts.PLACE));
    }
    for (int column : regressors) {
      block =
          block.with(
              new Field(Field.Role.REGRESSOR, Integer.toString(column)),
              block.design().column(column));
    }
    if (frame.has(Units.ID)) {
      block = block.with(Units.ID, frame.numbers(Units.ID));
    }
    return hasOffset() || !numbers.values().isEmpty()
        ? numbers.attach(block, frame, offset(frame, "", 0))
        : block;
  }

  /** The rows at which some spline is continued beyond its boundary knots. */
  public BitSet beyondKnots(Frame frame) {
    BitSet beyond = new BitSet();
    for (Atom atom : atoms) {
      if (atom instanceof BasisAtom series) {
        double[] values = Calculator.values(atom.inputs().get(0), frame);
        for (int i = 0; i < values.length; i++) {
          if (series.basis().extrapolates(values[i])) {
            beyond.set(i);
          }
        }
      }
    }
    return beyond;
  }

  /** Why a row has no finite encoding, if that is so. */
  public Optional<String> problem(Frame frame, int row) {
    Frame single = frame.select(new int[] {row});
    for (String name : spec.formula().predictors()) {
      if (Double.isNaN(single.numbers(name)[0])) {
        return Optional.of("column " + Text.quote(name) + " has a missing value");
      }
    }
    for (Atom atom : atoms) {
      if (!Arrays.stream(atom.evaluate(single, true, "", 0).values()[0])
          .allMatch(slot -> Double.isFinite(slot[0]))) {
        return Optional.of(atom.problem(single));
      }
    }
    return offsets.stream()
        .filter(offset -> !Double.isFinite(Calculator.values(offset.value(), single)[0]))
        .map(offset -> Undefined.number(offset.label(), offset.value().columns(), single, 0))
        .findFirst();
  }
}
