package dev.qrp.app.cli;

import static java.util.Objects.requireNonNull;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.Needs;
import dev.qrp.app.io.output.CsvText;
import dev.qrp.app.io.output.Output;
import dev.qrp.app.io.tables.Tables;
import dev.qrp.app.questions.Answer;
import dev.qrp.app.questions.Asker;
import dev.qrp.app.questions.Question;
import dev.qrp.app.questions.Question.Trait;
import dev.qrp.common.InputException;
import dev.qrp.ml.QuantilePredictor;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.options.Option.Scope;
import dev.qrp.spark.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

/** Puts any question from the command line. Its traits decide which flags it has beside its own. */
final class QuestionCommand extends SparkCommand {
  @Option(
      names = "--output",
      paramLabel = "FILE",
      order = 30,
      description = "Write the table as CSV.")
  String output = "";

  private final Question question;
  private final ModelFlags saved = new ModelFlags();
  private final OptionFlags bands = new OptionFlags(Scope.BANDS);
  private final EstimatorFlags estimator = new EstimatorFlags();
  private final InputOptions data = new InputOptions();
  private final OptionSpec at;
  private final OptionSpec plot =
      OptionSpec.builder("--plot")
          .paramLabel("FILE.svg")
          .type(String.class)
          .initialValue("")
          .order(31)
          .description("Draw the result.")
          .build();

  QuestionCommand(Question question) {
    this.question = question;
    boolean required = question.has(Trait.READS_POINTS);
    at =
        OptionSpec.builder("--at")
            .paramLabel("PATH")
            .type(String.class)
            .initialValue("")
            .required(required)
            .order(4)
            .description("Points, one a row." + (required ? "" : " Default: the typical row."))
            .build();
  }

  CommandSpec spec() {
    CommandSpec spec = CommandSpec.forAnnotatedObject(this);
    List<Object> parts =
        new ArrayList<>(
            question.has(Trait.FITS)
                ? List.of(question, estimator)
                : List.of(question, saved, bands));
    if (question.has(Trait.READS_DATA)) {
      parts.add(data);
    } else if (question.has(Trait.READS_POINTS) || question.has(Trait.MAY_READ_POINTS)) {
      parts.add(data.reading);
      spec.addOption(at);
    }
    parts.forEach(
        part ->
            spec.addMixin(part.getClass().getSimpleName(), CommandSpec.forAnnotatedObject(part)));
    return question.has(Trait.DRAWS) ? spec.addOption(plot) : spec;
  }

  private static String given(OptionSpec flag) {
    return Objects.toString(flag.getValue(), "");
  }

  @Override
  void check(ConfigFile.Expanded call) {
    super.check(call);
    if (question.has(Trait.READS_DATA)) {
      data.check();
    } else {
      data.path = given(at);
    }
    if (question.has(Trait.FITS)) {
      estimator.estimator(data);
    }
    if (!given(plot).isEmpty() && !given(plot).toLowerCase(Locale.ROOT).endsWith(".svg")) {
      throw InputException.of(
          "--plot writes SVG, so its file must end in .svg, unlike %s.", given(plot));
    }
    question.check(data.isGiven(), "--");
  }

  @Override
  void run(Engine engine, Terminal terminal) throws IOException {
    QuantilePredictor loaded = question.has(Trait.FITS) ? null : saved.load(engine);
    Optional.ofNullable(loaded).ifPresent(data::follow);
    if (loaded != null) {
      bands.applyTo(loaded);
    }
    Output file = output.isEmpty() ? null : Output.file(engine, output, overwrite);
    Output picture = given(plot).isEmpty() ? null : Output.file(engine, given(plot), overwrite);
    Answer answer =
        question.answer(
            new Asker() {
              @Override
              public QuantilePredictor predictor() {
                return requireNonNull(loaded);
              }

              @Override
              public QuantileRegressionModel model() {
                return saved.single(predictor());
              }

              @Override
              public QuantileRegression estimator() {
                return estimator.estimator(data);
              }

              @Override
              public boolean hasRows() {
                return data.isGiven();
              }

              @Override
              public Source rows(Needs needs, boolean ordered) throws IOException {
                return data.read(engine, needs, ordered, notes);
              }

              @Override
              public Source rowsAt(String path, Needs needs) throws IOException {
                return Tables.read(engine, path, data.reading.options, needs, false, notes);
              }

              @Override
              public void announce(String stage) {
                terminal.progress(stage);
              }
            });
    // The table comes first, so that no trouble in the plot can cost it.
    if (file != null) {
      file.write(staging -> CsvText.write(answer.table(), staging));
    }
    terminal.warn(answer.table().warnings());
    terminal.print(answer.table(), file != null);
    if (!answer.remark().isEmpty()) {
      terminal.say(answer.remark());
    }
    if (picture != null) {
      String svg = answer.plot().get();
      picture.write(staging -> staging.write(svg + "\n"));
    }
  }
}
