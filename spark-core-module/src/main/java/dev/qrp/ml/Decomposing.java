package dev.qrp.ml;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.CountingTable;
import dev.qrp.data.Table;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Interval;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.Feature;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.populations.Decomposition;
import dev.qrp.spark.GroupKeys;
import dev.qrp.spark.Input;
import dev.qrp.spark.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/** Runs a decomposition on a Dataset. */
final class Decomposing {
  private Decomposing() {}

  static Result<GapPart> run(
      Dataset<?> dataset,
      QuantileRegression estimator,
      Decomposition asked,
      Consumer<String> listener) {
    Settings settings = Parameters.settings(estimator);
    settings.kind().require(Feature.DECOMPOSITION);
    GroupKeys keys = GroupKeys.of(dataset.schema(), List.of(asked.column()));
    Decomposition gap =
        new Decomposition(
            keys.columns().get(0), keys.spelt(asked.first(), 0), keys.spelt(asked.second(), 0));
    if (gap.first().equals(gap.second()) || gap.first().isEmpty() || gap.second().isEmpty()) {
      throw new InputException("name two different groups.");
    }
    String formula =
        gap.crossed(
            Parameters.binding(estimator, dataset.schema(), keys.columns()).spec().formula());
    Column group = Input.reference(gap.column());
    Dataset<Row> all = dataset.withColumn(gap.column(), keys.text(dataset.schema(), 0));
    listener.accept("counting the groups' rows");
    long fewest = fewestRows(all, gap);
    // Averaging over levels and points takes out the noise of a window, so refits would only cost
    // time.
    boolean byWindow = settings.errors() == ErrorMethod.AUTO && settings.get(Options.REFITS) == 0;
    QuantileRegression crossed =
        estimator
            .copy(ParamMap.empty())
            .setFormula(formula)
            .setFitIntercept(true)
            .setQuantileProbabilities(Decomposition.grid(fewest))
            .setStandardErrors(byWindow ? "window" : estimator.getStandardErrors());
    List<Result<GapPart>> attempts = new ArrayList<>();
    Training.fit(
        Source.of(all.filter(group.isin(gap.first(), gap.second()))),
        List.of(crossed),
        listener,
        (model, table) -> attempts.add(parts(gap, model, table, settings.taus(), listener)));
    return attempts.get(attempts.size() - 1);
  }

  /** A mean over all of the fit's levels feels little of these. */
  private static boolean isAboutErrorsAtSomeLevels(Warning warning) {
    return !warning.levels().isEmpty()
        && (warning.kind().leavesNoErrors() || warning.kind().doubtsCoverage());
  }

  private static long fewestRows(Dataset<Row> rows, Decomposition gap) {
    Column group = Input.reference(gap.column());
    Row counts =
        rows.select(
                functions.count_if(group.equalTo(gap.first())),
                functions.count_if(group.equalTo(gap.second())))
            .first();
    long fewest = Math.min(counts.getLong(0), counts.getLong(1));
    if (fewest == 0) {
      List<String> some =
          rows
              .select(group)
              .na()
              .drop()
              .distinct()
              .limit(Limits.CATEGORIES)
              .collectAsList()
              .stream()
              .map(row -> row.getString(0))
              .sorted()
              .toList();
      String absent = counts.getLong(0) == 0 ? gap.first() : gap.second();
      throw InputException.of(
          "no row has %s in column %s. %s",
          Text.quote(absent), Text.quote(gap.column()), Names.advice(absent, some));
    }
    return fewest;
  }

  private static Result<GapPart> parts(
      Decomposition gap,
      QuantileRegressionModel model,
      Table rows,
      double[] taus,
      Consumer<String> listener) {
    Progress progress = new Progress(listener);
    model.fit.diagnostics().warnings().stream()
        .filter(warning -> !isAboutErrorsAtSomeLevels(warning))
        .forEach(progress::warn);
    Interval[][] parts =
        gap.estimate(
            new Bands(model.fit, Parameters.confidence(model)),
            new CountingTable(rows, progress),
            taus,
            progress);
    return new Result<>(
        GapPart.class,
        Inference.flatten(
            parts,
            (part, k, at) ->
                new GapPart(
                    Decomposition.PARTS.get(part),
                    taus[k],
                    at.estimate(),
                    at.error(),
                    at.lower(),
                    at.upper(),
                    at.bandLower(),
                    at.bandUpper())),
        progress.messages());
  }
}
