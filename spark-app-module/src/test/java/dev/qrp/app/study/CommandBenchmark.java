package dev.qrp.app.study;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Times whole commands beside whole runs of their peers, in turns. The arguments are a scratch
 * folder, a built checkout of release 1, and perhaps the names of some cases, which are then only
 * printed.
 */
public final class CommandBenchmark {
  private static final double LIMIT = 600;
  private static final int RUNS = 3;
  private static final Path QRP = Measured.ROOT.resolve("scripts/qrp");
  private static final Path BENCHMARK = Measured.ROOT.resolve("scripts/benchmark");
  private static final double NO_TARGET = 0;
  private static final Path PEER = Measured.ROOT.resolve("scripts/peer-commands.R");
  private static final Path WAGES = Measured.ROOT.resolve("examples/data/cps1988.csv");
  private static final String FORMULA =
      "log(wage) ~ education + ethnicity + smsa + region + parttime + bs(experience, df = 8)";

  private final Path scratch;
  private final MarkdownTable table =
      new MarkdownTable(
          "Command", "qrp, s", "MB", "Peer", "Peer, s", "MB", "Times as fast", "Target");

  private CommandBenchmark(Path scratch) {
    this.scratch = scratch;
  }

  public static void main(String[] arguments) throws IOException, InterruptedException {
    CommandBenchmark benchmark = new CommandBenchmark(Path.of(arguments[0]));
    List<String> chosen = Stream.of(arguments).skip(2).toList();
    if (chosen.isEmpty() || chosen.contains("small")) {
      benchmark.small();
    }
    if (chosen.isEmpty() || chosen.contains("wide")) {
      benchmark.wide();
    }
    if (chosen.isEmpty() || chosen.contains("predict")) {
      benchmark.predict(Path.of(arguments[1], "scripts/qrp"));
    }
    if (chosen.isEmpty() || chosen.contains("large")) {
      benchmark.large();
    }
    if (chosen.isEmpty()) {
      benchmark.table.writeTo("benchmarks.md", "commands");
    }
  }

  private void small() throws IOException, InterruptedException {
    Path fit = scratch.resolve("wages");
    compare(
        "The README's example",
        1,
        List.of(
            QRP,
            "fit",
            "--quiet",
            "--input",
            WAGES,
            "--formula",
            FORMULA,
            "--output",
            fit,
            "--overwrite"),
        "`rq` and `summary(se = \"ker\")`",
        List.of("Rscript", PEER, "wages", WAGES, FORMULA));
    compare(
        "`test` on that model",
        1,
        List.of(QRP, "test", "--model", fit, "--term", "education", "--null", "constant"),
        "`library(quantreg)`",
        List.of("Rscript", "-e", "suppressMessages(library(quantreg))"));
  }

  private void wide() throws IOException, InterruptedException {
    Path rows = scratch.resolve("wide.csv");
    run(
        List.of(
            QRP,
            "simulate",
            "--design=linear",
            "--errors=skewed",
            "--rows=50000",
            "--columns=500",
            "--output",
            rows));
    compare(
        "`fit`: 50,000 × 500 from CSV, 3 levels, no errors",
        0.5,
        List.of(
            QRP,
            "fit",
            "--quiet",
            "--input",
            rows,
            "--formula=y ~ .",
            "--taus=0.1,0.5,0.9",
            "--se=none",
            "--output",
            scratch.resolve("wide"),
            "--overwrite"),
        "`fread` and conquer, approximate",
        List.of("Rscript", PEER, "wide", rows));
  }

  /** Release 1 fits the model, so that both can read it. */
  private void predict(Path release) throws IOException, InterruptedException {
    Path rows = scratch.resolve("rows");
    Path sample = scratch.resolve("sample");
    Path model = scratch.resolve("model");
    run(
        List.of(
            QRP,
            "simulate",
            "--design=linear",
            "--rows=1000000",
            "--columns=19",
            "--output",
            rows));
    run(
        List.of(
            QRP,
            "simulate",
            "--design=linear",
            "--rows=20000",
            "--columns=19",
            "--output",
            sample));
    run(
        List.of(
            release,
            "fit",
            "--quiet",
            "--input",
            sample,
            "--formula=y ~ .",
            "--taus=0.01:0.99:0.01",
            "--se=none",
            "--output",
            model));
    Function<Path, List<Object>> call =
        script ->
            List.of(
                script,
                "predict",
                "--quiet",
                "--model",
                model,
                "--input",
                rows,
                "--output",
                scratch.resolve("scored"),
                "--overwrite");
    compare(
        "`predict`: 10⁶ rows, 99 levels, Parquet to Parquet",
        3,
        call.apply(QRP),
        "Release 1",
        call.apply(release));
    compare(
        "The same",
        NO_TARGET,
        call.apply(QRP),
        "Spark alone, writing as many columns",
        List.of(BENCHMARK, "spark-alone", rows, scratch.resolve("copied")));
  }

  private void large() throws IOException, InterruptedException {
    Path rows = scratch.resolve("large");
    run(
        List.of(
            QRP,
            "simulate",
            "--design=linear",
            "--errors=skewed",
            "--rows=5000000",
            "--columns=20",
            "--output",
            rows));
    compare(
        "`fit`: 5 × 10⁶ rows, 20 columns, 99 levels",
        NO_TARGET,
        List.of(
            QRP,
            "fit",
            "--quiet",
            "--input",
            rows,
            "--formula=y ~ .",
            "--taus=0.01:0.99:0.01",
            "--output",
            scratch.resolve("fit"),
            "--overwrite"),
        "Spark alone, summing the columns",
        List.of(BENCHMARK, "spark-alone", rows));
  }

  private void compare(
      String title, double target, List<Object> own, String name, List<Object> peer)
      throws IOException, InterruptedException {
    List<Measured> ours = new ArrayList<>();
    List<Measured> theirs = new ArrayList<>();
    for (int turn = 0; turn < RUNS; turn++) {
      ours.add(run(own));
      theirs.add(run(peer));
    }
    Measured first = median(ours);
    Measured second = median(theirs);
    table.row(
        title,
        Text.format("%.3g", first.seconds()),
        Text.format("%.0f", first.megabytes()),
        name,
        Text.format("%.3g", second.seconds()),
        Text.format("%.0f", second.megabytes()),
        SpeedBenchmark.ratio(second.seconds() / first.seconds(), target),
        target == NO_TARGET ? "" : Text.plain(target));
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
