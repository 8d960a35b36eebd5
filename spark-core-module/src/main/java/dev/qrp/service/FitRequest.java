package dev.qrp.service;

import dev.qrp.assessment.FitCheck;
import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import dev.qrp.data.Table;
import dev.qrp.estimators.CountedRows;
import dev.qrp.estimators.Estimator;
import dev.qrp.model.LevelGrid;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Feature;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.source.CountColumn;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import dev.qrp.spark.Binding;
import dev.qrp.spark.ChangedRows;
import dev.qrp.spark.EffectTable;
import dev.qrp.spark.Input;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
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
    if (checked.stream().map(settings -> settings.get(Options.COUNTS)).distinct().count() > 1) {
      throw new InputException(
          "models that are fitted together must have the same column of counts.");
    }
    Source typed = Modelling.keptApart(given, checked, List.of());
    List<Binding> bindings =
        checked.stream().map(settings -> Modelling.binding(settings, typed, List.of())).toList();
    Optional<CountColumn> counts = CountColumn.find(typed, checked.get(0));
    Optional<Input> kept =
        counts
            .filter(
                column ->
                    column.pays()
                        && IntStream.range(0, checked.size())
                            .allMatch(
                                i -> CountedRows.suit(bindings.get(i).spec(), checked.get(i))))
            .map(CountColumn::input);
    List<Input> inputs =
        Stream.concat(
                bindings.stream().flatMap(binding -> binding.inputs().stream()), kept.stream())
            .toList();
    Source rows = kept.isPresent() ? typed : counts.map(CountColumn::expanded).orElse(typed);
    Source source =
        IntStream.range(0, checked.size())
            .filter(i -> bindings.get(i).spec().formula().parts().isPanel())
            .mapToDouble(i -> panelBytes(inputs.size(), checked.get(i).taus().length))
            .max()
            .stream()
            .mapToObj(rows::withRoomFor)
            .findAny()
            .orElse(rows);
    return source.read(
        inputs,
        checked.stream().mapToInt(settings -> settings.get(Options.DEPTH)).max().orElse(1),
        listener,
        (table, reading) -> {
          List<R> results = new ArrayList<>();
          for (int i = 0; i < checked.size(); i++) {
            EffectTable.Kept fitted =
                source.keep(
                    Estimator.fitted(
                        Estimator.prepare(
                            table,
                            kept.isPresent(),
                            bindings.get(i).spec(),
                            bindings.get(i).entryNames(),
                            checked.get(i),
                            i == 0 ? reading : new Progress(listener))));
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

  /**
   * The heap that a panel takes for each row. Its cells and keys are held as they are read, dealt
   * and gathered, and a unit of two rows has an effect at each level.
   */
  private static double panelBytes(int columns, int levels) {
    return Double.BYTES * (4.0 * (columns + 3) + levels);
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
