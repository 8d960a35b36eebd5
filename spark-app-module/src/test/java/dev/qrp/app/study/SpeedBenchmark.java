package dev.qrp.app.study;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Runs qrp beside its peers on the same data, and checks that the losses agree.
 *
 * <p>The first argument is a scratch folder. With names of cases after it, it only prints; without,
 * it rewrites the tables of docs/evidence/benchmarks.md.
 */
public final class SpeedBenchmark {
  private static final double FIRST_LIMIT = 400;
  private static final double LEAST_LIMIT = 8;
  private static final Map<String, String> BARE =
      Map.of(
          "JAVA_TOOL_OPTIONS",
          "-Ddev.ludovic.netlib.blas.nativeLib=absent.so"
              + " -Ddev.ludovic.netlib.lapack.nativeLib=absent.so");
  private static final List<String> APPROXIMATE = List.of("conquer", "statsmodels");

  private final Path scratch;
  private final MarkdownTable summary =
      new MarkdownTable(
          "Case",
          "qrp, s",
          "without native BLAS",
          "first run",
          "MB",
          "Fastest exact peer, s",
          "MB",
          "Times as fast",
          "Other peers, s");

  private SpeedBenchmark(Path scratch) {
    this.scratch = scratch;
  }

  /** Seconds, the sum of the losses over levels, the first run's seconds, and peak memory. */
  private record Timing(double seconds, double loss, double first, double megabytes) {}

  public static void main(String[] arguments) throws IOException, InterruptedException {
    SpeedBenchmark benchmark = new SpeedBenchmark(Path.of(arguments[0]));
    List<String> chosen = Stream.of(arguments).skip(1).toList();
    for (BenchmarkCase problem : BenchmarkCase.values()) {
      if (chosen.isEmpty() || chosen.contains(Names.word(problem))) {
        benchmark.compare(problem);
      }
    }
    if (chosen.isEmpty()) {
      benchmark.summary.writeTo("evidence/benchmarks.md", "speed");
    }
  }

  private void compare(BenchmarkCase problem) throws IOException, InterruptedException {
    Path data = export(problem);
    boolean command = problem == BenchmarkCase.COMMAND;
    if (command) {
      Measured.run(
          FIRST_LIMIT,
          Map.of(),
          Commands.simulate(problem.rows, problem.columns, scratch.resolve("rows")).toArray());
    }
    Timing ours = command ? command(problem, Map.of(), 2, 3) : solver(problem, Map.of());
    Timing bare = command ? command(problem, BARE, 2, 1) : solver(problem, BARE);
    String fastest = "";
    Timing best = new Timing(FIRST_LIMIT, ours.loss, 0, Double.NaN);
    Map<String, String> peers = new LinkedHashMap<>();
    for (String peer : peers(problem)) {
      double limit = Math.min(FIRST_LIMIT, Math.max(LEAST_LIMIT, 1.2 * best.seconds));
      Measured run =
          Measured.run(
              limit + 15,
              Map.of(),
              peer.equals("statsmodels") ? "/usr/bin/python3" : "Rscript",
              script(peer.equals("statsmodels") ? "peers/solvers.py" : "peers/solvers.R"),
              peer,
              data,
              problem.rows,
              problem.columns,
              problem.levels,
              limit);
      double excess = run.finished() ? run.field(1) / ours.loss - 1 : 0;
      if (!(excess > -1e-9) || (excess > 1e-7 && !APPROXIMATE.contains(peer))) {
        throw new AssertionError(
            Text.format("%s: the loss of %s differs from qrp's by %g", problem, peer, excess));
      }
      peers.put(
          peer,
          run.failed()
              ? "failed"
              : !run.finished()
                  ? Text.format("over %.0f", limit)
                  : Text.format("%.3g", run.field(0))
                      + (APPROXIMATE.contains(peer) ? Text.format(" (loss +%.0e)", excess) : ""));
      if (run.finished() && !APPROXIMATE.contains(peer) && run.field(0) < best.seconds) {
        fastest = peer;
        best = new Timing(run.field(0), run.field(1), 0, run.megabytes());
      }
    }
    String leader =
        fastest.isEmpty()
            ? Text.format("none within %.0f", FIRST_LIMIT)
            : fastest + " " + peers.remove(fastest);
    summary.row(
        problem.title,
        Text.format("%.3g", ours.seconds),
        Text.format("%.3g", bare.seconds),
        Text.format("%.3g", ours.first),
        Text.format("%.0f", ours.megabytes),
        leader,
        Text.format("%.0f", best.megabytes),
        ratio(best.seconds / ours.seconds),
        peers.entrySet().stream()
            .map(peer -> peer.getKey() + " " + peer.getValue())
            .collect(Collectors.joining(", ")));
    if (command) {
      Timing spark = command(problem, Map.of(), 2, 3, "--master=local[2]");
      summary.row(
          "The same with `--master 'local[2]'`",
          Text.format("%.3g", spark.seconds),
          "",
          "",
          Text.format("%.0f", spark.megabytes),
          leader,
          Text.format("%.0f", best.megabytes),
          ratio(best.seconds / spark.seconds),
          "");
      double one = command(problem, Map.of(), 1, 1).first;
      double two = command(problem, Map.of(), 2, 1).first;
      summary.row(
          "The same on two cores against one, after start-up",
          Text.format("%.3g", two),
          "",
          "",
          "",
          Text.format("one core %.3g", one),
          "",
          ratio(one / two),
          "");
    }
  }

  static String ratio(double ratio) {
    return Text.format(ratio < 1 ? "%.2f" : "%.1f", ratio);
  }

  private static List<String> peers(BenchmarkCase problem) {
    return switch (problem) {
      case COMMAND -> List.of("pfnb");
      case ERRORS -> List.of("pfnb+ker", "pfnb+nid");
      case SPARSE, DIAMONDS -> List.of("pfnb", "sfn", "pfn", "fnb", "conquer", "statsmodels");
      case WAGES -> List.of("fnb", "pfnb", "pfn", "sfn", "conquer", "statsmodels");
      default -> List.of("pfnb", "pfn", "fnb", "conquer", "statsmodels");
    };
  }

  private static Timing solver(BenchmarkCase problem, Map<String, String> environment)
      throws IOException, InterruptedException {
    Measured run =
        Measured.run(
            FIRST_LIMIT,
            environment,
            Path.of(System.getProperty("java.home"), "bin/java"),
            "-Xmx2g",
            "-Xmn400m",
            "-XX:+UseSerialGC",
            "-XX:+UseTransparentHugePages",
            "-Djava.util.concurrent.ForkJoinPool.common.parallelism=0",
            "-Dqrp.root=" + Measured.ROOT,
            "-cp",
            System.getProperty("java.class.path"),
            SolverRun.class.getName(),
            problem);
    return new Timing(run.field(0), run.field(1), run.field(2), run.megabytes());
  }

  /** A single run reports, as its first, the time of its stages after Spark has started. */
  private Timing command(
      BenchmarkCase problem, Map<String, String> environment, int cores, int runs, String... flags)
      throws IOException, InterruptedException {
    List<Measured> all = new ArrayList<>();
    for (int i = 0; i < runs; i++) {
      all.add(
          Measured.run(
              FIRST_LIMIT,
              environment,
              Stream.of(
                      List.of("taskset", "-c", "0-" + (cores - 1)),
                      Commands.fit(
                          scratch.resolve("rows"),
                          "y ~ .",
                          scratch.resolve("fit"),
                          "--taus=" + problem.levels),
                      List.of(flags))
                  .flatMap(List::stream)
                  .toArray()));
    }
    JsonNode fit = new ObjectMapper().readTree(scratch.resolve("fit/fit.json").toFile());
    System.err.println(cores + " cores: " + fit.get("seconds"));
    double afterStart =
        Stream.of(
                "describe",
                "design",
                "local",
                "refine",
                "verify",
                "covariance",
                "bands",
                "save",
                "report")
            .mapToDouble(stage -> fit.get("seconds").path(stage).asDouble())
            .sum();
    Measured median =
        all.stream().sorted(Comparator.comparingDouble(Measured::seconds)).toList().get(runs / 2);
    return new Timing(
        median.seconds(),
        fit.findValues("loss").stream().mapToDouble(JsonNode::asDouble).sum(),
        runs == 1 ? afterStart : all.get(0).seconds(),
        median.megabytes());
  }

  /** The design by columns, then the response, as little-endian doubles. */
  private Path export(BenchmarkCase problem) throws IOException {
    Block rows = problem.block();
    Path file = scratch.resolve("data.bin");
    ByteBuffer bytes =
        ByteBuffer.allocate(Double.BYTES * rows.rows()).order(ByteOrder.LITTLE_ENDIAN);
    double[][] units = Arithmetic.identity(problem.columns);
    try (OutputStream out = Files.newOutputStream(file)) {
      for (int j = 0; j <= problem.columns; j++) {
        bytes
            .asDoubleBuffer()
            .put(j < problem.columns ? rows.design().times(units[j]) : rows.response());
        out.write(bytes.array());
      }
    }
    return file;
  }

  private static Path script(String name) {
    return Measured.ROOT.resolve("scripts").resolve(name);
  }
}
