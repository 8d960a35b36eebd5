package dev.qrp.service;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.data.Table;
import dev.qrp.estimators.CountedRows;
import dev.qrp.estimators.Estimator;
import dev.qrp.estimators.FitJob;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.source.CountColumn;
import dev.qrp.source.Source;
import dev.qrp.source.Subset;
import dev.qrp.spark.Binding;
import dev.qrp.spark.Input;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The rows of some models that share one reading.
 *
 * @param hasCounts whether the inputs include a column of counts. If not, any counts have been
 *     turned into copies.
 */
record FitRows(
    Source source,
    List<Settings> models,
    List<Binding> bindings,
    List<Input> inputs,
    boolean hasCounts) {
  /** The settings have been checked, and have the same subset. */
  static FitRows of(Source given, List<Settings> models, Consumer<String> listener) {
    if (models.stream().map(settings -> settings.get(Options.COUNTS)).distinct().count() > 1) {
      throw new InputException(
          "models that are fitted together must have the same column of counts.");
    }
    Source typed = Modelling.keptApart(Subset.of(given, models.get(0)), models, List.of());
    List<Binding> bindings =
        models.stream().map(settings -> Modelling.binding(settings, typed, List.of())).toList();
    Optional<CountColumn> counts = CountColumn.find(typed, models.get(0));
    Optional<Input> kept =
        counts
            .filter(
                column ->
                    column.pays()
                        && IntStream.range(0, models.size())
                            .allMatch(i -> CountedRows.suit(bindings.get(i).spec(), models.get(i))))
            .map(CountColumn::input);
    List<Input> inputs =
        Stream.concat(
                bindings.stream().flatMap(binding -> binding.inputs().stream()), kept.stream())
            .toList();
    Source rows =
        kept.isPresent() ? typed : counts.map(column -> column.expanded(listener)).orElse(typed);
    OptionalDouble rowBytes =
        IntStream.range(0, models.size())
            .filter(i -> bindings.get(i).spec().formula().parts().isPanel())
            .mapToDouble(i -> panelBytes(inputs.size(), models.get(i).taus().length))
            .max();
    return new FitRows(
        rowBytes.isPresent() ? rows.withRoomFor(rowBytes.getAsDouble()) : rows,
        models,
        bindings,
        inputs,
        kept.isPresent());
  }

  /**
   * The heap that a panel takes for each row. Its cells and keys are held as they are read, dealt
   * and gathered, and a unit of two rows has an effect at each level.
   */
  private static double panelBytes(int columns, int levels) {
    return Double.BYTES * (4.0 * (columns + 3) + levels);
  }

  <R> R read(Consumer<String> listener, BiFunction<Table, Progress, R> work) {
    return source.read(
        inputs,
        models.stream().mapToInt(settings -> settings.get(Options.DEPTH)).max().orElse(1),
        listener,
        work);
  }

  FitJob job(int model, Table table, Progress progress) {
    Binding binding = bindings.get(model);
    return Estimator.prepare(
        table, hasCounts, binding.spec(), binding.entryNames(), models.get(model), progress);
  }
}
