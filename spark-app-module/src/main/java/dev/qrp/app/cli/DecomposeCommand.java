package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.report.PopulationPlots;
import dev.qrp.ml.GapPart;
import dev.qrp.ml.Internals;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.Result;
import dev.qrp.populations.Decomposition;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "decompose",
    description =
        "Splits the gap between two groups' quantiles into composition and structure, with uniform"
            + " bands.",
    footer = {
      "%nExample:",
      "  qrp decompose --input wages.csv --formula 'log(wage) ~ education + experience' \\",
      "    --group sex=male,female --taus 0.1,0.5,0.9 --plot gap.svg"
    })
final class DecomposeCommand extends SparkCommand {
  @Mixin InputOptions input = new InputOptions();
  @Mixin EstimatorFlags model = new EstimatorFlags();
  @Mixin ResultOption output = new ResultOption();
  @Mixin PlotOption plot = new PlotOption();

  @Option(
      names = "--group",
      paramLabel = "COL=A,B",
      required = true,
      order = 3,
      description = "The gap is A less B. Composition is valued by A's model.")
  String group = "";

  @Override
  void check(ConfigFile.Expanded call) {
    super.check(call);
    input.check();
    model.estimator();
    gap();
  }

  private Decomposition gap() {
    List<String> parts = TwoValues.parse("--group", group.isEmpty() ? " " : group);
    return new Decomposition(parts.get(0), parts.get(1), parts.get(2));
  }

  @Override
  void run(Engine engine, Terminal terminal) throws IOException {
    boolean drawn = plot.wanted();
    QuantileRegression estimator = model.estimator();
    Decomposition gap = gap();
    output.deliver(
        engine,
        terminal,
        input.path,
        () -> {
          Result<GapPart> parts =
              Internals.decompose(
                  input
                      .read(
                          engine,
                          EstimatorFlags.needs(List.of(estimator), List.of(gap.column())),
                          false,
                          notes)
                      .dataset(),
                  estimator,
                  gap,
                  terminal::progress);
          if (drawn) {
            plot.write(engine, PopulationPlots.decomposition(parts.rows(), gap));
          }
          return parts;
        });
  }
}
