package dev.qrp.estimators;

import dev.qrp.common.Progress;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.conditioning.Conditioning;
import dev.qrp.conditioning.RunSplitter;
import dev.qrp.data.Counts;
import dev.qrp.data.DistinctRows;
import dev.qrp.data.Frame;
import dev.qrp.data.RowKeys;
import dev.qrp.data.SplitTable;
import dev.qrp.data.Table;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.ResponseScale;
import dev.qrp.numeric.IntList;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitKind;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Settings;
import dev.qrp.summary.Repeats;
import dev.qrp.terms.Description;
import java.util.Optional;

/** The distinct rows of a table with their counts, and the rows that they came from. */
public record CountedRows(Table distinct, Conditioned.Origin origin) {
  /** Whether a fit can read counted rows. Any other needs each copy as a row. */
  public static boolean suit(ModelSpec spec, Settings settings) {
    return spec.kind(settings) == FitKind.PLAIN
        && (!spec.rounding().applies() || ResponseScale.isMonotone(spec))
        && settings.method() == FitMethod.EXACT
        && (settings.errors() == ErrorMethod.NONE
            || settings.errors() == ErrorMethod.AUTO
            || settings.errors().usesBundles());
  }

  /**
   * Rows that came with {@link Counts}. Those that are the same to the model are merged, if they
   * are few.
   */
  static CountedRows given(Table all, ModelSpec spec) {
    Table rows =
        all.map(
            frame -> {
              double[] counts = frame.numbers(Counts.COUNT);
              return frame.select(IntList.where(counts.length, i -> counts[i] > 0));
            });
    Optional<Frame> merged =
        spec.hasVectors() ? Optional.empty() : DistinctRows.of(rows, spec.columns()).rows();
    Table distinct =
        merged
            .map(frame -> DistinctRows.table(frame, spec.columns()))
            .orElseGet(() -> rows.keyed(spec.columns()).map(Counts::spaced));
    return new CountedRows(distinct, new Conditioned.Origin(distinct, true));
  }

  /** Rows that the first pass counted. */
  static CountedRows found(Repeats.Found repeats, Table rows, ModelSpec spec) {
    Table given =
        repeats.holdsDependence()
            ? rows
            : repeats.needsNumbers()
                ? rows.keyed(spec.columns())
                : rows.map(RowKeys.unnumbered(spec.columns()));
    return new CountedRows(
        repeats.distinct(), new Conditioned.Origin(given, repeats.holdsDependence()));
  }

  /**
   * Rounded rows are summed in runs, since the loss of the best constant depends on the places of
   * their copies.
   */
  Conditioned conditioned(Description description, Progress progress) {
    ModelSpec spec = description.design().spec();
    Table fitted = distinct.map(spec::rowsToFit);
    Table summed =
        spec.rounding().applies()
            ? new SplitTable(fitted, frame -> Counts.split(frame, row -> RunSplitter.FINENESS))
            : fitted;
    return Conditioning.of(summed, description, progress).counted(fitted, origin);
  }
}
