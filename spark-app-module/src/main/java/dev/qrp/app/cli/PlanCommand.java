package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.tables.InputOptions;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.ml.Plan;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Settings;
import dev.qrp.service.PlanRequest;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "plan",
    description = "Sizes a fit before it is run: shards, growth conditions and memory.",
    footer = {
      "%nExample:",
      "  qrp plan --input sample.csv --formula 'y ~ .' --rows 1e9 --method average"
    })
final class PlanCommand extends SparkCommand {
  @Mixin InputOptions input = new InputOptions();
  @Mixin EstimatorFlags model = new EstimatorFlags();

  @Option(
      names = "--rows",
      paramLabel = "N",
      order = 20,
      description = "Plan for this many rows, of which the input is a sample.")
  double rows;

  @Option(
      names = "--tolerance",
      paramLabel = "SE",
      order = 21,
      description = "The remainder that an average may have. Default: 1.")
  double tolerance = PlanRequest.DEFAULT_TOLERANCE;

  @Option(
      names = "--failure",
      paramLabel = "P",
      order = 22,
      description = "The probability that it has more. Default: 0.05.")
  double failure = PlanRequest.DEFAULT_FAILURE;

  /** Accepted and ignored, so that the flags of a fit can be planned as they are. */
  @Option(names = "--output", hidden = true)
  String output = "";

  @Override
  void check(ConfigFile.Expanded call) {
    super.check(call);
    input.check();
    model.settings(input);
  }

  @Override
  void run(Engine engine, Terminal terminal) throws IOException {
    Settings settings = model.settings(input);
    Plan plan =
        new PlanRequest(settings, Math.round(rows), tolerance, failure)
            .run(input.reader(engine, notes));
    terminal.table(
        List.of(
            List.of("rows", Text.format("%,d", plan.rows())),
            List.of("columns", Text.format("%,d", plan.columns())),
            List.of("levels", Text.format("%,d", plan.levels())),
            List.of("shards that this fit would use", Text.format("%,d", plan.shards())),
            List.of(
                "bound on their average's remainder, in s.e.",
                Text.rounded(plan.remainderBound(), 3)),
            List.of(
                "most shards within the tolerance of " + Text.plain(tolerance),
                Text.format("%,d", plan.mostShards())),
            List.of(
                "fewest shards that fit in memory, for an average",
                Text.format("%,d", plan.fewestShards())),
            List.of(
                "growth condition in a shard (should be well below 1)",
                Text.rounded(plan.growth(), 3)),
            List.of("cache, in executors' memory or on their disks", megabytes(plan.cacheBytes())),
            List.of("memory of one task", megabytes(plan.taskBytes())),
            List.of("memory of the driver, beside Spark's own", megabytes(plan.driverBytes()))));
    terminal.say(
        Text.format(
            "The bound is calibrated, not proven, and fails with probability %s.",
            Text.plain(failure)));
    if (settings.method() == FitMethod.EXACT) {
      terminal.say("The exact method removes the remainder, so its shards only affect speed.");
    } else if (plan.shards() > plan.mostShards()) {
      notes.warn(
          Warning.Kind.REMAINDER,
          "with this many shards the remainder may exceed the tolerance. Use the exact method.");
    }
  }

  private static String megabytes(long bytes) {
    return Text.format("%,.0f MB", Math.ceil(bytes / 1e6));
  }
}
