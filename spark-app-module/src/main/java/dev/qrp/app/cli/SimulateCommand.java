package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.output.TableOutput;
import dev.qrp.app.simulate.Errors;
import dev.qrp.app.simulate.Simulation;
import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.source.Source;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "simulate",
    description = "Writes data whose true quantile function is known.",
    footer = {
      "%nExample:",
      "  qrp simulate --design linear --rows 1e6 --columns 10 --output out/linear"
    })
final class SimulateCommand extends SparkCommand {
  @Option(
      names = "--design",
      paramLabel = "NAME",
      required = true,
      order = 1,
      description =
          "linear, nonparametric, partially-linear, clustered, panel, survival or instrumented.")
  String design = "";

  @Option(
      names = "--rows",
      paramLabel = "N",
      required = true,
      order = 2,
      description = "Such as 5000 or 1e8.")
  double rows;

  @Option(
      names = "--output",
      paramLabel = "PATH",
      required = true,
      order = 3,
      description = "One file if it ends in .csv, else a Parquet folder.")
  String output = "";

  @Option(
      names = "--errors",
      paramLabel = "LAW",
      order = 4,
      description = "normal (default), skewed or heavy.")
  String errors = "normal";

  @Option(
      names = "--columns",
      paramLabel = "M",
      order = 5,
      description = "Linear columns, with the intercept. Default: 5, or 1 + N^0.3 for linear.")
  int columns;

  @Option(names = "--seed", order = 6, description = "Default: 1.")
  long seed = 1;

  @Override
  void check(ConfigFile.Expanded call) {
    super.check(call);
    if (!(rows >= 1 && rows <= 1e13 && rows % 1 == 0)) {
      throw InputException.of(
          "--rows must be a whole number from 1 to 1e13, not %s.", Text.number(rows));
    }
  }

  @Override
  void run(Engine engine, Terminal terminal) throws IOException {
    Simulation.Shape shape = Names.choice(design, Simulation.Shape.class, "design");
    Simulation simulation =
        new Simulation(
            shape,
            Names.choice(errors, Errors.class, "law of errors"),
            columns == 0 ? Simulation.usualPredictors(shape, (long) rows) : columns - 1,
            seed);
    new TableOutput(engine, output, overwrite)
        .write(Source.of(simulation.dataset(engine.spark(), (long) rows)), List.of());
    terminal.say(
        "Wrote "
            + output
            + ". Fit it with --formula '"
            + simulation.formula()
            + "'"
            + (shape == Simulation.Shape.CLUSTERED ? " --cluster cluster" : ""));
  }
}
