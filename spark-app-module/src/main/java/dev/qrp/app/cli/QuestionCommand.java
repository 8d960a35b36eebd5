package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.output.CsvText;
import dev.qrp.app.io.output.Output;
import dev.qrp.app.io.tables.InputOptions;
import dev.qrp.app.report.Charts;
import dev.qrp.common.InputException;
import dev.qrp.options.Option.Scope;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.questions.Answer;
import dev.qrp.questions.Asked;
import dev.qrp.questions.Question;
import dev.qrp.questions.Question.Trait;
import dev.qrp.service.Model;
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
  private final OptionFlags scale = new OptionFlags(List.of(Options.SCALE));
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
            .description(
                "A table with a row for each point."
                    + (required ? "" : " Default: the typical row."))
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
    if (question.has(Trait.SCALES)) {
      spec.addMixin("scale", CommandSpec.forAnnotatedObject(scale));
    }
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
      estimator.settings(data);
    }
    if (!given(plot).isEmpty() && !given(plot).toLowerCase(Locale.ROOT).endsWith(".svg")) {
      throw InputException.of(
          "--plot writes SVG, so its file must end in .svg, unlike %s.", given(plot));
    }
    question.check(data.isGiven(), "--");
  }

  @Override
  void run(Engine engine, Terminal terminal) throws IOException {
    Optional<Model> model =
        question.has(Trait.FITS)
            ? Optional.empty()
            : Optional.of(
                question.has(Trait.BY_GROUP) ? saved.load(engine) : saved.loadSingle(engine));
    Settings settings =
        model
            .map(
                held ->
                    bands.applied(
                        (question.has(Trait.SCALES) ? scale.replacedIn(held) : held).settings()))
            .orElseGet(() -> estimator.settings(data));
    model.ifPresent(held -> data.follow(settings));
    Output file = output.isEmpty() ? null : Output.file(engine, output, overwrite);
    Output picture = given(plot).isEmpty() ? null : Output.file(engine, given(plot), overwrite);
    Answer answer =
        question.answer(
            new Asked(
                model.map(held -> held.with(settings)),
                settings,
                data.isGiven() ? Optional.of(data.reader(engine, notes)) : Optional.empty(),
                path -> data.at(path).reader(engine, notes),
                terminal::progress));
    // The table comes first, so that no trouble in the plot can cost it.
    if (file != null) {
      file.write(staging -> CsvText.write(answer.table(), staging));
    }
    terminal.report("", answer.table().said());
    terminal.print(answer.table(), file != null);
    if (!answer.remark().isEmpty()) {
      terminal.say(answer.remark());
    }
    if (picture != null) {
      String svg = Charts.svg(answer.chart().get());
      picture.write(staging -> staging.write(svg + "\n"));
    }
  }
}
