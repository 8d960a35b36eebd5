package dev.qrp.covariance.allowances;

import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.covariance.CoverageWarnings;
import dev.qrp.covariance.EffectiveSample;
import dev.qrp.covariance.FittedRows;
import dev.qrp.data.Cells;
import dev.qrp.data.Conversion;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Pass;
import dev.qrp.data.Table;
import dev.qrp.formula.ModelSpec;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.Feature;
import dev.qrp.options.Options;
import dev.qrp.summary.DataSummary;
import dev.qrp.terms.Design;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Dependence that no option declared, and that the standard errors are to allow for. It is thrown,
 * since the fit must start again on rows that carry it.
 */
public final class DependentRows extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Like {@link FittedRows#ORDER}, it has a name that no column has. */
  private static final Field SHARED = Field.cluster(" shared value");

  private final Field field;

  /** The predictors whose values make a cluster; none if the rows' order is their time. */
  private final String[] variables;

  private DependentRows(Field field, List<String> variables) {
    super(null, null, false, false);
    this.field = field;
    this.variables = variables.toArray(String[]::new);
  }

  /** Runs both checks. It warns if the errors may not allow for what they find. */
  public static void check(FittedRows fitted, List<EffectiveSample> supports) {
    Design design = fitted.rows().encoder().design();
    if (fitted.settings().get(Options.INDEPENDENT) || fitted.isInOrder()) {
      return;
    }
    boolean allows =
        fitted.settings().errors() == ErrorMethod.AUTO
            && fitted.settings().kind().supports(Feature.TIME_AND_TWO_CLUSTERS);
    List<EffectiveSample> shared = SharedValues.alike(fitted, supports);
    if (!shared.isEmpty()) {
      List<String> terms = CoverageWarnings.terms(shared);
      if (allows) {
        List<String> variables =
            design.spans().stream()
                .filter(span -> span.columns().anyMatch(column -> column == shared.get(0).column()))
                .findFirst()
                .orElseThrow()
                .variables();
        note(
            fitted,
            terms,
            "rows that share a value of %s are alike, so the standard errors are clustered by it."
                + " If it was measured for whole schools, firms or days, name those with"
                + " --cluster.",
            Text.quoted(variables));
        throw new DependentRows(SHARED, variables);
      }
      warn(
          fitted,
          terms,
          "rows that share a value of %s are alike, though the standard errors take them as"
              + " independent. If it was measured or assigned for whole schools, firms or days, its"
              + " standard errors are too small: name those with --cluster.");
    }
    List<String> alike = CoverageWarnings.terms(Neighbours.alike(fitted, supports));
    if (!alike.isEmpty() && allows) {
      note(
          fitted,
          alike,
          "neighbouring rows are alike, which matters for %s, so the standard errors take the order"
              + " of the rows as time. Name a real one with --time, or use --cluster.",
          Text.quoted(alike));
      throw new DependentRows(FittedRows.ORDER, List.of());
    } else if (!alike.isEmpty()) {
      warn(
          fitted,
          alike,
          "neighbouring rows are alike, though the standard errors take them as independent. The"
              + " standard errors of %s are then too small. If the rows are in time, name its"
              + " column with --time. If they come in clusters, use --cluster.");
    }
  }

  private static void note(FittedRows fitted, List<String> terms, String words, String subject) {
    fitted
        .progress()
        .warn(
            new Warning(
                Warning.Kind.DEPENDENCE_ALLOWED_FOR,
                terms,
                List.of(),
                words.formatted(subject) + " --independent turns this off."));
  }

  private static void warn(FittedRows fitted, List<String> terms, String words) {
    fitted
        .progress()
        .warn(
            new Warning(
                Warning.Kind.DEPENDENT_ROWS,
                terms,
                List.of(),
                words.formatted(Text.quoted(terms))));
  }

  /** The same rows, with their time or their cluster. */
  public Conditioned carriedBy(Conditioned rows) {
    Field added = field;
    List<Field> sources = Stream.of(variables).map(Field::variable).toList();
    Conversion<Frame, Frame> adding =
        frame ->
            frame.with(
                added,
                Cells.numbers(
                    sources.isEmpty()
                        ? places(frame)
                        : Arrays.stream(frame.hashes(sources))
                            .mapToDouble(hash -> (double) (hash >>> 11))
                            .toArray()));
    Table table = rows.table().map(adding);
    ModelSpec spec = rows.encoder().design().spec();
    double[] keys =
        sources.isEmpty()
            ? new double[0]
            : table.run(
                "counting the clusters",
                new Keys().<Frame>after(frame -> spec.rowsToFit(frame).numbers(added)));
    Conditioned carrying = rows.on(table, rows.description().carrying(added, adding, keys));
    // Counted rows know their predictors, but not their order.
    return rows.origin()
        .map(
            origin ->
                carrying.counted(
                    table,
                    new Conditioned.Origin(
                        origin.given().map(adding),
                        origin.holdsDependence() && !sources.isEmpty())))
        .orElse(carrying);
  }

  /** A model keeps no field that its users' rows lack. */
  public Design stripped(Design design) {
    return new Design(design.spec().without(field), design.terms(), design.offsets());
  }

  /** A frame's id holds its partition in its upper half, and its place there in its lower. */
  private static double[] places(Frame frame) {
    double first = (frame.id() >>> Integer.SIZE) * 0x1p32 + (int) frame.id() * (double) Frame.ROWS;
    return IntStream.range(0, frame.rows()).mapToDouble(row -> first + row).toArray();
  }

  /** The distinct values in order, up to one more than are told apart. */
  private record Keys() implements Pass<double[], double[]> {
    @Override
    public double[] over(int partition, Iterator<double[]> batches) {
      double[] keys = new double[0];
      while (batches.hasNext()) {
        keys = merge(keys, batches.next());
      }
      return keys;
    }

    @Override
    public double[] merge(double[] left, double[] right) {
      return left.length > DataSummary.KNOWN_CLUSTERS
          ? left
          : Arrays.stream(Arithmetic.joined(List.of(left, right)))
              .sorted()
              .distinct()
              .limit(DataSummary.KNOWN_CLUSTERS + 1)
              .toArray();
    }
  }
}
