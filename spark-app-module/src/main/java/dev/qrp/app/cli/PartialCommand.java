package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.Needs;
import dev.qrp.app.io.ReadOptions;
import dev.qrp.app.io.tables.Tables;
import dev.qrp.common.Names;
import dev.qrp.inference.Query;
import dev.qrp.ml.Internals;
import dev.qrp.ml.PartiallyLinear;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Result;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "partial",
    description = "The linear and the smooth part of a partially linear model, together.",
    footer = {
      "%nExample:",
      "  qrp partial --model out/wages --at points.csv --show blocks --taus 0.5,0.5"
    })
final class PartialCommand extends ResultCommand {
  @Option(
      names = "--at",
      paramLabel = "FILE",
      required = true,
      order = 10,
      description = "Points at which to take the smooth part.")
  String at = "";

  @Option(
      names = "--show",
      paramLabel = "WHAT",
      order = 11,
      description = "The joint region (default), the correlation, or the covariance blocks.")
  String show = "region";

  @Option(
      names = "--taus",
      paramLabel = "S,T",
      order = 12,
      description = "The two levels of the blocks. Default: 0.5,0.5.")
  String taus = "0.5";

  @CommandLine.ArgGroup(validate = false, heading = "%nReading files:%n", order = 95)
  ReadOptions reading = new ReadOptions();

  @Override
  String source() {
    return at;
  }

  @Override
  Result<?> answer(Engine engine, QuantileRegressionModel model) throws IOException {
    Needs needs =
        new Needs(
            variables(model, Query.QUANTILE.smoothPart()),
            spec(model).kinds(),
            List.of(),
            Needs.Others.DROPPED);
    PartiallyLinear parts =
        Internals.partiallyLinear(model, Tables.read(engine, at, reading, needs, true, notes));
    double[] pair = NumberList.parse("--taus", taus, 2);
    return switch (Names.resolve(
        show, List.of("region", "correlation", "blocks"), "choice of --show")) {
      case "region" -> parts.jointRegion();
      case "correlation" -> parts.correlations();
      default -> parts.blocks(pair[0], pair[pair.length - 1]);
    };
  }
}
