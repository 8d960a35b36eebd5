package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.ReadOptions;
import dev.qrp.app.io.tables.Tables;
import dev.qrp.ml.Internals;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Target;
import dev.qrp.spark.Source;
import java.io.IOException;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** A command that estimates something at points. */
abstract class TargetCommand extends ResultCommand {
  @Option(
      names = "--at",
      paramLabel = "FILE",
      order = 10,
      description = "Points, one a row. Default: the typical row.")
  String at = "";

  @Option(
      names = "--derivative",
      paramLabel = "COL",
      order = 11,
      description = "The derivative in a column.")
  String derivative = "";

  @Option(
      names = "--order",
      paramLabel = "N",
      order = 12,
      description = "Of the derivative: 1 (default) or 2.")
  int order = 1;

  @Option(
      names = "--contrast",
      paramLabel = "COL=A,B",
      order = 13,
      description = "With COL set to A, less with it set to B.")
  String contrast = "";

  @Option(
      names = "--smooth",
      order = 14,
      description = "Only the intercept and the smooth terms, h(w).")
  boolean smooth;

  @Option(names = "--average", order = 15, description = "The mean over the points.")
  boolean average;

  @Option(
      names = "--weights",
      paramLabel = "COL",
      order = 16,
      description = "The column of --at that weights the mean.")
  String weights = "";

  @Option(
      names = "--sampled",
      order = 17,
      description = "The points of --average are a sample: add their variation to the errors.")
  boolean sampled;

  @CommandLine.ArgGroup(validate = false, heading = "%nReading files:%n", order = 95)
  ReadOptions reading = new ReadOptions();

  @Override
  void check(ConfigFile.Expanded call) {
    super.check(call);
    wanted().check(!at.isEmpty(), "--");
  }

  @Override
  String source() {
    return at;
  }

  TargetSpec wanted() {
    return new TargetSpec(
        derivative,
        order,
        TwoValues.parse("--contrast", contrast),
        smooth,
        average,
        weights,
        sampled);
  }

  Target target(Engine engine, QuantileRegressionModel model) throws IOException {
    return wanted().of(at.isEmpty() ? Target.atTypicalRow() : Internals.at(points(engine, model)));
  }

  Source points(Engine engine, QuantileRegressionModel model) throws IOException {
    return Tables.read(engine, at, reading, wanted().needs(model), !average, notes);
  }
}
