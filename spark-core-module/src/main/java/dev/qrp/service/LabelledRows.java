package dev.qrp.service;

import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Field;
import dev.qrp.data.Kind;
import dev.qrp.data.Table;
import dev.qrp.formula.ModelSpec;
import dev.qrp.model.Forecast;
import dev.qrp.model.Outputs;
import dev.qrp.options.Feature;
import dev.qrp.options.Options;
import dev.qrp.source.CountColumn;
import dev.qrp.source.Source;
import dev.qrp.spark.Binding;
import dev.qrp.spark.Input;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** Rows that have the response, on which a model is scored or calibrated. */
public record LabelledRows(Model model, Source source, Progress progress) {
  public LabelledRows(Model model, Source source) {
    this(model, CountColumn.expanded(source, model.settings()), Progress.silent());
    model.fit().kind().require(Feature.SCORES);
    String counts = model.settings().get(Options.COUNTS);
    if (!counts.isEmpty() && Names.find(counts, source.columns()).isEmpty()) {
      progress.warn(
          Warning.Kind.ABSENT_COLUMN,
          "the data have no column %s, so each row counts once.",
          Text.quote(counts));
    }
  }

  /**
   * Those of the model's clusters and time that other data have. The warning says what is done
   * without one.
   */
  public static List<Field> dependence(
      ModelSpec spec, Source source, String consequence, Progress progress) {
    List<Field> present = new ArrayList<>();
    for (Field way : spec.dependence()) {
      if (Names.find(way.name(), source.columns()).isPresent()) {
        present.add(way);
      } else {
        progress.warn(
            Warning.Kind.ABSENT_COLUMN,
            "the model has %s, but there is no column %s here, so %s as independent%s.",
            way.role() == Field.Role.TIME ? "a time" : "clusters",
            Text.quote(way.name()),
            consequence,
            spec.dependence().size() > 1 ? " in that way" : "");
      }
    }
    return present;
  }

  /** The model's weight column if the data have it, or else empty. */
  public static String weights(ModelSpec spec, Source source, String subject, Progress progress) {
    if (spec.weights().isEmpty() || Names.find(spec.weights(), source.columns()).isPresent()) {
      return spec.weights();
    }
    progress.warn(
        Warning.Kind.ABSENT_COLUMN,
        "the data have no column %s, so %s are not weighted.",
        Text.quote(spec.weights()),
        subject);
    return "";
  }

  /** The model's variables, any weights, and some clusters or times. */
  public List<Input> inputs(String weights, List<Field> ways) {
    List<Input> inputs =
        new ArrayList<>(
            Binding.inputs(source.schema(), model.spec(), model.spec().formula().variables()));
    if (!weights.isEmpty()) {
      inputs.add(Input.of(source.schema(), weights, Kind.NUMBER));
    }
    ways.forEach(way -> inputs.add(Input.carried(source.schema(), way)));
    return inputs;
  }

  /** Runs some work on a table of the inputs, with the forecast of some outputs. */
  public <R> R read(Outputs outputs, List<Input> inputs, BiFunction<Table, Forecast, R> work) {
    Model.Reading reading = model.read(source, outputs);
    return reading
        .rows()
        .read(
            Stream.concat(inputs.stream(), reading.inputs().stream()).toList(),
            model.depth(),
            table -> work.apply(table, reading.forecast()));
  }
}
