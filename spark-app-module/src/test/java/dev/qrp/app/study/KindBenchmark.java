package dev.qrp.app.study;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.qrp.app.simulate.Errors;
import dev.qrp.app.simulate.Simulation;
import dev.qrp.common.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Times whole commands for panels, censored responses and instruments, beside quantreg's fits
 * alone.
 */
public final class KindBenchmark {
  private static final String TAUS = "0.25,0.5,0.75";
  private static final double LIMIT = 200;
  private static final int RUNS = 3;

  private record Case(
      String title, Simulation.Shape shape, int rows, String peer, String... flags) {}

  private static final List<Case> CASES =
      List.of(
          new Case("50,000 units of five rows", Simulation.Shape.PANEL, 500_000, "rq.fit.sfn"),
          new Case(
              "10⁵ rows, a third of them at a cap",
              Simulation.Shape.LINEAR,
              100_000,
              "crq.fit.pow",
              "--censored-above=2"),
          new Case(
              "10⁵ survival times, a third censored",
              Simulation.Shape.SURVIVAL,
              100_000,
              "crq.fit.pen"),
          new Case(
              "The same, with steps of 0.01 for the peer",
              Simulation.Shape.SURVIVAL,
              100_000,
              "crq.fit.pen(grid)"),
          new Case("10⁵ rows with an instrument", Simulation.Shape.INSTRUMENTED, 100_000, "rq"));

  private KindBenchmark() {}

  public static void main(String[] arguments) throws IOException, InterruptedException {
    Path scratch = Path.of(arguments[0]);
    MarkdownTable table =
        new MarkdownTable(
            "Case",
            "qrp, s",
            "Passes",
            "Peer",
            "Peer, s",
            "Times as fast",
            "qrp's loss against the peer's");
    for (Case each : CASES) {
      Simulation simulation = new Simulation(each.shape, Errors.SKEWED, 4, 1);
      // A panel keeps half of each unit.
      Path rows =
          Files.write(
              scratch.resolve("rows.csv"),
              Stream.concat(
                      Stream.of(String.join(",", simulation.columns())),
                      IntStream.range(0, each.rows)
                          .filter(i -> each.shape != Simulation.Shape.PANEL || i % 2 == 0)
                          .mapToObj(
                              i ->
                                  Arrays.stream(simulation.row(i))
                                      .mapToObj(value -> Text.format("%.8g", value))
                                      .collect(Collectors.joining(","))))
                  .toList());
      List<Object> command =
          new ArrayList<>(
              Commands.fit(rows, simulation.formula(), scratch.resolve("fit"), "--taus=" + TAUS));
      command.addAll(List.of(each.flags));
      double[] seconds = new double[RUNS];
      for (int run = 0; run < RUNS; run++) {
        Measured own = Measured.run(LIMIT, Map.of(), command.toArray());
        if (!own.finished()) {
          throw new IllegalStateException("this did not finish: " + command);
        }
        seconds[run] = own.seconds();
      }
      Arrays.sort(seconds);
      JsonNode fit = new ObjectMapper().readTree(scratch.resolve("fit/fit.json").toFile());
      double loss =
          fit.get("levels").findValues("loss").stream().mapToDouble(JsonNode::asDouble).sum();
      Measured peer =
          Measured.run(
              LIMIT,
              Map.of(),
              "Rscript",
              Measured.ROOT.resolve("scripts/peers/kinds.R"),
              rows,
              TAUS,
              each.peer);
      double time = peer.finished() ? peer.field(0) : LIMIT;
      String bound = peer.finished() ? "" : "over ";
      table.row(
          each.title,
          Text.format("%.3g", seconds[RUNS / 2]),
          fit.get("passes").asText(),
          "`" + each.peer + "`",
          peer.failed() ? "failed" : bound + Text.format("%.3g", time),
          peer.failed() ? "" : bound + SpeedBenchmark.ratio(time / seconds[RUNS / 2]),
          peer.finished() && peer.field(1) > 0
              ? Text.format("%+.0e", loss / peer.field(1) - 1)
              : "");
    }
    table.writeTo("evidence/benchmarks.md", "kinds");
  }
}
