package dev.qrp.app.study;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Times whole commands beside whole runs of their peers, in turns. The arguments are a scratch
 * folder, and perhaps the names of some cases, which are then only printed. If QRP_OTHER names a
 * built checkout of another version, that is the peer of every command, and nothing is written.
 */
public final class CommandBenchmark {
  private static final double LIMIT = 600;
  private static final int RUNS = 3;
  private static final Optional<Path> OTHER =
      Optional.ofNullable(System.getenv("QRP_OTHER")).map(root -> Path.of(root, "scripts/qrp"));
  private static final Path BENCHMARK = Measured.ROOT.resolve("scripts/benchmark");

  private static final Path PEER = Measured.ROOT.resolve("scripts/peers/commands.R");
  private static final Path WAGES = Measured.ROOT.resolve("examples/data/cps1988.csv");
  private static final String FORMULA =
      "log(wage) ~ education + ethnicity + smsa + region + parttime + bs(experience, df = 8)";

  private final Path scratch;
  private final MarkdownTable table =
      new MarkdownTable("Command", "qrp, s", "MB", "Peer", "Peer, s", "MB", "Times as fast");

  private CommandBenchmark(Path scratch) {
    this.scratch = scratch;
  }

  public static void main(String[] arguments) throws IOException, InterruptedException {
    CommandBenchmark benchmark = new CommandBenchmark(Path.of(arguments[0]));
    List<String> chosen = Stream.of(arguments).skip(1).toList();
    if (chosen.isEmpty() || chosen.contains("small")) {
      benchmark.small();
    }
    if (chosen.isEmpty() || chosen.contains("wide")) {
      benchmark.wide();
    }
    if (chosen.isEmpty() || chosen.contains("predict")) {
      benchmark.predict();
    }
    if (chosen.isEmpty() || chosen.contains("large")) {
      benchmark.large();
    }
    if (chosen.isEmpty() && OTHER.isEmpty()) {
      benchmark.table.writeTo("evidence/benchmarks.md", "commands");
    }
  }

  private void small() throws IOException, InterruptedException {
    Path fit = scratch.resolve("wages");
    compare(
        "The README's example",
        Commands.fit(WAGES, FORMULA, fit),
        "`rq` and `summary(se = \"ker\")`",
        List.of("Rscript", PEER, "wages", WAGES, FORMULA));
    compare(
        "`test` on that model",
        List.of(Commands.QRP, "test", "--model", fit, "--term", "education", "--null", "constant"),
        "`library(quantreg)`",
        List.of("Rscript", "-e", "suppressMessages(library(quantreg))"));
  }

  private void wide() throws IOException, InterruptedException {
    Path rows = scratch.resolve("wide.csv");
    run(Commands.simulate(50_000, 500, rows));
    compare(
        "`fit`: 50,000 × 500 from CSV, 3 levels, no errors",
        Commands.fit(rows, "y ~ .", scratch.resolve("wide"), "--taus=0.1,0.5,0.9", "--se=none"),
        "`fread` and conquer, approximate",
        List.of("Rscript", PEER, "wide", rows));
  }

  /** The other version fits the model, so that both can read it. */
  private void predict() throws IOException, InterruptedException {
    Path rows = scratch.resolve("rows");
    Path sample = scratch.resolve("sample");
    Path model = scratch.resolve("model");
    run(Commands.simulate(1_000_000, 19, rows));
    run(Commands.simulate(20_000, 19, sample));
    List<Object> fit = Commands.fit(sample, "y ~ .", model, "--taus=0.01:0.99:0.01", "--se=none");
    run(byOther(fit).orElse(fit));
    compare(
        "`predict`: 10⁶ rows, 99 levels, Parquet to Parquet",
        List.of(
            Commands.QRP,
            "predict",
            "--quiet",
            "--model",
            model,
            "--input",
            rows,
            "--output",
            scratch.resolve("scored"),
            "--overwrite"),
        "Spark alone, writing as many columns",
        List.of(BENCHMARK, "spark-alone", rows, scratch.resolve("copied")));
  }

  private static Optional<List<Object>> byOther(List<Object> own) {
    return OTHER.map(other -> Stream.concat(Stream.of(other), own.stream().skip(1)).toList());
  }

  private void large() throws IOException, InterruptedException {
    BenchmarkCase size = BenchmarkCase.COMMAND;
    Path rows = scratch.resolve("large");
    run(Commands.simulate(size.rows, size.columns, rows));
    compare(
        "`fit`: 5 × 10⁶ rows, 20 columns, 99 levels",
        Commands.fit(rows, "y ~ .", scratch.resolve("fit"), "--taus=" + size.levels),
        "Spark alone, summing the columns",
        List.of(BENCHMARK, "spark-alone", rows));
  }

  private void compare(String title, List<Object> own, String name, List<Object> peer)
      throws IOException, InterruptedException {
    List<Measured> ours = new ArrayList<>();
    List<Measured> theirs = new ArrayList<>();
    for (int turn = 0; turn < RUNS; turn++) {
      ours.add(run(own));
      theirs.add(run(byOther(own).orElse(peer)));
    }
    Measured first = median(ours);
    Measured second = median(theirs);
    table.row(
        title,
        Text.format("%.3g", first.seconds()),
        Text.format("%.0f", first.megabytes()),
        OTHER.isPresent() ? "The other version" : name,
        Text.format("%.3g", second.seconds()),
        Text.format("%.0f", second.megabytes()),
        SpeedBenchmark.ratio(second.seconds() / first.seconds()));
  }

  private static Measured median(List<Measured> runs) {
    return runs.stream()
        .sorted(Comparator.comparingDouble(Measured::seconds))
        .toList()
        .get(runs.size() / 2);
  }

  @CanIgnoreReturnValue
  private static Measured run(List<Object> command) throws IOException, InterruptedException {
    Measured run = Measured.run(LIMIT, Map.of(), command.toArray());
    if (run.failed() || run.seconds() >= LIMIT) {
      throw new IllegalStateException("this did not finish: " + command);
    }
    return run;
  }
}
