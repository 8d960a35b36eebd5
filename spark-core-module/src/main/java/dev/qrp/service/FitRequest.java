package dev.qrp.service;

import dev.qrp.assessment.FitCheck;
import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import dev.qrp.data.Table;
import dev.qrp.estimators.Estimator;
import dev.qrp.model.LevelGrid;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Feature;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import dev.qrp.spark.ChangedRows;
import dev.qrp.spark.EffectTable;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Fits some models from one reading of the rows.
 *
 * @param checksFit whether each fit is also checked along its predictors, for a report
 */
public record FitRequest(List<Settings> models, boolean checksFit) {
  public record Fitted(SingleModel model, FitCheck check) {
    /** Those of the fit, and that of its check. */
    public List<Warning> warnings() {
      return Stream.concat(model.warnings().stream(), check.warning().stream()).toList();
    }
  }

  /** The listener hears of each stage. The notes get what is about no single model. */
  public List<Fitted> run(Reader rows, Consumer<String> listener, Progress notes) {
    return run(
        rows.read(Needs.toFit(models, List.of()), false),
        listener,
        (model, table) ->
            new Fitted(
                model,
                checksFit && model.fit().supports(Feature.CHECK)
                    ? notes.time("check", () -> check(model, table, listener, notes))
                    : FitCheck.NONE));
  }

  /** The last argument sees each model while its rows are still cached. */
  public <R> List<R> run(
      Source given, Consumer<String> listener, BiFunction<SingleModel, Table, R> finishing) {
    List<Settings> checked = models.stream().map(Modelling::checked).toList();
    if (checked.stream().anyMatch(settings -> !settings.isDefault(Options.GROUPS))) {
      throw new InputException("groupCols needs a fit by group.");
    }
    if (checked.stream().map(settings -> settings.get(Options.SUBSET)).distinct().count() > 1) {
      return models.stream()
          .map(
              one -> new FitRequest(List.of(one), checksFit).run(given, listener, finishing).get(0))
          .toList();
    }
    FitRows rows = FitRows.of(given, checked, listener);
    return rows.read(
        listener,
        (table, reading) -> {
          List<R> results = new ArrayList<>();
          for (int i = 0; i < checked.size(); i++) {
            EffectTable.Kept fitted =
                rows.source()
                    .keep(
                        Estimator.fitted(
                            rows.job(i, table, i == 0 ? reading : new Progress(listener))));
            fitted.fit().diagnostics().warnings().forEach(Modelling::log);
            results.add(
                finishing.apply(
                    new SingleModel(
                        Modelling.newUid("qrp"), models.get(i), fitted.fit(), fitted.table()),
                    table));
          }
          return List.copyOf(results);
        });
  }

  private static FitCheck check(
      SingleModel model, Table rows, Consumer<String> listener, Progress notes) {
    listener.accept("checking the fit");
    double[] taus = model.levels();
    int[] shown = LevelGrid.someLevels(taus);
    return guarded(
        "its check of fit",
        () ->
            FitCheck.of(
                model.fit(),
                rows,
                Arithmetic.gather(taus, shown, shown.length),
                model.confidence().coverage()),
        FitCheck.NONE,
        notes);
  }

  /** What stands in for a part of a report that fails, with a warning. */
  public static <T> T guarded(String part, Supplier<T> work, T otherwise, Progress progress) {
    try {
      return work.get();
    } catch (ChangedRows | CancellationException notOurs) {
      throw notOurs;
    } catch (RuntimeException failure) {
      progress.warn(
          Warning.Kind.PLOT,
          "the report lacks %s: %s",
          part,
          failure instanceof InputException ? failure.getMessage() : failure + ".");
      return otherwise;
    }
  }
}
