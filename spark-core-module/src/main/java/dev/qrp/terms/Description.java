package dev.qrp.terms;

import static java.util.Objects.requireNonNull;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.data.Batches;
import dev.qrp.data.Cells;
import dev.qrp.data.Conversion;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.formula.Arguments;
import dev.qrp.formula.Calculator;
import dev.qrp.formula.Computation;
import dev.qrp.formula.Expression;
import dev.qrp.formula.Formula;
import dev.qrp.formula.MissingValues;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.Parts;
import dev.qrp.formula.Resolver;
import dev.qrp.formula.Rounding;
import dev.qrp.formula.TimeUnits;
import dev.qrp.matrix.Block;
import dev.qrp.summary.ColumnSummary;
import dev.qrp.summary.DataSummary;
import dev.qrp.summary.Grid;
import dev.qrp.summary.Pile;
import dev.qrp.summary.Repeats;
import dev.qrp.summary.RowSketch;
import dev.qrp.summary.SummaryRequest;
import dev.qrp.summary.Suspicions;
import dev.qrp.summary.TermStatistics;
import dev.qrp.summary.TrainingRows;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * A design fitted to the data, with what else the describing passes found. Categories and knots are
 * exact, so none of them depends on how the rows are partitioned.
 */
public final class Description {
  /** The range of a predictor and a typical value: its mean, or a factor's commonest category. */
  public record Variable(String name, double least, double greatest, String typical)
      implements Serializable {}

  private final DataSummary summary;
  private final Design design;

  private final List<Curve> curves;
  private final Optional<Repeats.Found> repeats;
  private @Nullable Block sample;
  private @Nullable Boolean discrete;
  private double[] addedClusters = {};

  private Description(
      DataSummary summary, Design design, List<Curve> curves, Optional<Repeats.Found> repeats) {
    this.repeats = repeats;
    this.curves = curves;
    this.summary = summary;
    this.design = design;
  }

  /**
   * The entry names are a vector's features or a factor's categories, by column, where the caller
   * knows them.
   */
  public static Description of(
      Batches<Frame> data,
      ModelSpec spec,
      boolean dropIncomplete,
      Map<String, List<String>> entryNames,
      Progress progress) {
    return of(data, spec, dropIncomplete, entryNames, Aim.PLAIN, progress);
  }

  /** What the fit can do with its rows. */
  public enum Aim {
    PLAIN,
    /** It can read the distinct rows with their counts, so those are sought. */
    COUNTED,
    /** The lasso's design may have more columns, and more of them than rows. */
    WIDE
  }

  public static Description of(
      Batches<Frame> data,
      ModelSpec spec,
      boolean dropIncomplete,
      Map<String, List<String>> entryNames,
      Aim aim,
      Progress progress) {
    boolean wide = aim == Aim.WIDE;
    if (!wide) {
      Limits.check(
          spec.formula().terms().size(),
          Limits.COLUMNS,
          "terms in the formula for a fit without the lasso");
    }
    spec.formula().warnings().forEach(progress::warn);
    TrainingRows rows = new TrainingRows(data, spec, dropIncomplete, progress);
    Resolver resolver = new Resolver(spec.kinds(), entryNames, spec.declarations(), rows);
    SummaryRequest wanted = new SummaryRequest(wide ? Limits.WIDE_COLUMNS : Limits.CATEGORIES);
    // A mistake in the response shows here, before any data are read.
    spec.response();
    TimeUnits.check(spec);
    Formula formula = MissingValues.withIndicators(spec.formula(), resolver);
    List<AtomSpec> specs =
        formula.atoms().stream()
            .map(atom -> AtomSpec.of(atom, resolver, spec.kinds(), entryNames))
            .toList();
    List<Design.Offset> offsets =
        formula.offsets().stream().map(offset -> offset(offset, resolver)).toList();
    specs.forEach(atom -> atom.request(wanted));
    offsets.forEach(offset -> wanted.range(offset.label(), offset.value()));

    if (aim == Aim.COUNTED) {
      wanted.distinctRows();
    }
    TermStatistics first = rows.summarise(wanted);
    DataSummary summary = first.summary();
    List<SplineSpec> splines =
        specs.stream().filter(SplineSpec.class::isInstance).map(SplineSpec.class::cast).toList();
    TermStatistics found =
        new TermStatistics(wanted, summary, Knots.atQuantiles(splines, first, rows));
    List<Atom> atoms = specs.stream().map(atom -> atom.fitted(rows, found)).toList();
    List<Term> terms = Term.of(formula, atoms);
    Design.checkWidth(terms, formula.intercept(), wide ? Limits.WIDE_COLUMNS : Limits.COLUMNS);
    Design design =
        new Design(
            withEventsFromZero(spec.with(formula), summary).with(rounding(spec, summary)),
            terms,
            offsets);
    // The lasso leaves a curve's columns free, so they count against its working set.
    Limits.check(
        terms.stream()
            .filter(
                term ->
                    term.atoms().stream()
                        .anyMatch(
                            atom ->
                                splines.stream()
                                    .anyMatch(
                                        spline ->
                                            spline.restraint().applies()
                                                && spline.label().equals(atom.label()))))
            .mapToLong(term -> (long) term.width())
            .sum(),
        Limits.COLUMNS,
        "columns in curves with a penalty or a shape");
    List<Curve> curves =
        splines.stream()
            .filter(spline -> spline.restraint().applies())
            .flatMap(spline -> Curve.of(design, spline).stream())
            .toList();
    Suspicions.report(
        design.atoms().stream().flatMap(atom -> atom.inputs().stream()), summary, progress);
    if (!wide && summary.rowsToFit() < design.names().size()) {
      throw InputException.of(
          "the model has %s but the data have only %s to fit. Use fewer terms, more rows or the"
              + " lasso.",
          Text.count(design.names().size(), "column"), Text.count(summary.rowsToFit(), "row"));
    }
    return new Description(summary, design, curves, rows.repeats());
  }

  /** With its origin, and the ends of the column at which the responses pile up. */
  private static Rounding rounding(ModelSpec spec, DataSummary summary) {
    if (!spec.rounding().applies()) {
      return spec.rounding();
    }
    String column = spec.rounding().column();
    double step = spec.rounding().step();
    double least = summary.column(column).range.least;
    double origin = Math.IEEEremainder(least, step);
    return new Rounding(
        column,
        step,
        Math.abs(origin) < 1e-3 * step ? 0 : origin,
        DoubleStream.of(least, summary.column(column).range.greatest)
            .filter(
                end ->
                    summary.piles().stream()
                        .anyMatch(
                            pile ->
                                pile.value()
                                    == Calculator.values(
                                        spec.response(),
                                        Frame.of(0, 1, Map.of(column, Cells.numbers(end))))[0]))
            .mapToObj(end -> end + 0.0)
            .toList());
  }

  /** As in R's Surv, a column of 1 and 2 has 2 for an event. */
  private static ModelSpec withEventsFromZero(ModelSpec spec, DataSummary summary) {
    Parts parts = spec.formula().parts();
    if (parts.columns().get(Parts.EVENT) instanceof Expression.Name status
        && summary.column(status.name()).range.least == 1
        && summary.column(status.name()).range.greatest == 2) {
      Expression event =
          new Expression.Chain(List.of(status, new Expression.Constant(1)), List.of("-"));
      return spec.with(spec.formula().with(parts.with(Parts.EVENT, event)));
    }
    return spec;
  }

  private static Design.Offset offset(Expression call, Resolver resolver) {
    return new Design.Offset(
        call.text(), new Arguments(resolver, (Expression.Call) call, "object").column("object"));
  }

  /** Refuses what looks like a code for missing, unless it is among the values that are real. */
  public void checkCodes(double[] real) {
    Suspicions.checkCodes(design.spec(), summary, real);
  }

  public Description with(Design newDesign) {
    return new Description(summary, newDesign, curves, repeats);
  }

  /**
   * With one more carried field, which a function adds to a frame. It has keys if it is the only
   * cluster.
   */
  public Description carrying(Field added, Conversion<Frame, Frame> adding, double[] keys) {
    Description wider =
        with(new Design(design.spec().carrying(added), design.terms(), design.offsets()));
    wider.sample =
        sample()
            .with(
                added,
                design
                    .spec()
                    .rowsToFit(adding.apply(requireNonNull(summary.sample)))
                    .numbers(added));
    wider.addedClusters = keys.length > 0 ? keys : addedClusters;
    return wider;
  }

  public Optional<Repeats.Found> repeats() {
    return repeats;
  }

  public Design design() {
    return design;
  }

  /** The curves that have a roughness penalty or a shape. */
  public List<Curve> curves() {
    return curves;
  }

  public long rows() {
    return summary.complete;
  }

  /** The complete rows of weight zero. {@link #rows} counts them too. */
  public long zeroWeightRows() {
    return summary.complete - summary.rowsToFit();
  }

  public long rowsDropped() {
    return summary.incomplete;
  }

  /** Some rows to fit, from which to take centres and scales. */
  public synchronized Block sample() {
    if (sample == null) {
      sample = design.block(requireNonNull(summary.sample));
    }
    return sample;
  }

  /** Of the responses as they were recorded, or their step if all are the same. */
  public double responseRange() {
    return summary.response.length() > 0
        ? summary.response.length()
        : design.spec().rounding().step();
  }

  /** Whether the response has few values or coarse steps, which the fit does not spread out. */
  public synchronized boolean isDiscrete() {
    if (discrete == null) {
      int count = summary.responses.size();
      List<String> columns = design.spec().response().columns();
      discrete =
          !design.spec().rounding().applies()
              && ((count <= DataSummary.FEW_RESPONSES && 2L * count <= summary.rowsToFit())
                  || (columns.size() == 1
                      && Grid.isCoarse(requireNonNull(summary.sample).numbers(columns.get(0)))));
    }
    return discrete;
  }

  /**
   * The keys in the first or the second column of clusters, in order; incomplete when there are
   * more than {@link DataSummary#KNOWN_CLUSTERS}.
   */
  public double[] clusters(int way) {
    return way == 0 && addedClusters.length > 0 ? addedClusters : summary.clusters(way);
  }

  public RowSketch sketch() {
    return RowSketch.of(summary.rowHashes);
  }

  /**
   * Where the responses pile up at their least, or else 0 for a plain column that is never
   * negative.
   */
  public double floor() {
    if (isPile(summary.response.least)) {
      return summary.response.least;
    }
    return summary.response.least >= 0
            && design.spec().response() instanceof Computation.Column
            && !design.spec().rounding().applies()
        ? 0
        : Double.NEGATIVE_INFINITY;
  }

  /** Where they pile up at their greatest. */
  public double cap() {
    return isPile(summary.response.greatest) ? summary.response.greatest : Double.POSITIVE_INFINITY;
  }

  private boolean isPile(double response) {
    return piles().stream().anyMatch(pile -> pile.value() == response);
  }

  /** The least and the greatest response. */
  public double[] ends() {
    return new double[] {summary.response.least, summary.response.greatest};
  }

  public List<Pile> piles() {
    return summary.piles();
  }

  public List<Variable> variables() {
    return design.spec().formula().predictors().stream().map(this::variable).toList();
  }

  private Variable variable(String name) {
    ColumnSummary column = summary.column(name);
    return design.spec().kinds().get(name) == Kind.TEXT
        ? new Variable(name, 0, 0, column.typical())
        : new Variable(name, column.range.least, column.range.greatest, column.typical());
  }
}
