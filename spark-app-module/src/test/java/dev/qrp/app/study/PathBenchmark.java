package dev.qrp.app.study;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.estimators.Estimator;
import dev.qrp.estimators.FitJob;
import dev.qrp.estimators.LassoRecipe;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Times a lasso path on one thread beside R's, and rewrites its table in
 * docs/evidence/benchmarks.md. The argument is a scratch folder; without one, only qrp runs.
 */
public final class PathBenchmark {
  private static final int ROWS = 100_000;
  private static final int COLUMNS = 500;
  private static final int TRUE_COLUMNS = 20;
  private static final int STEPS = 50;
  private static final int MIDDLE = STEPS / 2;
  private static final double LIMIT = 900;

  private PathBenchmark() {}

  public static void main(String[] arguments) throws IOException, InterruptedException {
    double[][] data = data();
    Map<String, Cells> cells = new HashMap<>(Map.of("y", Cells.numbers(data[COLUMNS])));
    List<String> names = IntStream.range(0, COLUMNS).mapToObj(j -> "x" + j).toList();
    IntStream.range(0, COLUMNS).forEach(j -> cells.put(names.get(j), Cells.numbers(data[j])));
    ModelSpec spec =
        new ModelSpec(
            Formula.parse("y ~ .", names),
            cells.keySet().stream().collect(Collectors.toMap(name -> name, name -> Kind.NUMBER)),
            "",
            "");
    Table table = LocalTable.of(Frame.of(0, ROWS, cells), 1);
    // From about the λ that keeps no column, to a hundredth of it.
    double[] lambdas =
        IntStream.range(0, STEPS)
            .mapToDouble(step -> 0.2 * Math.pow(0.01, step / (STEPS - 1.0)))
            .toArray();

    long start = System.nanoTime();
    FitJob job =
        Estimator.prepare(
            table,
            spec,
            Map.of(),
            Settings.of(0.5).with(Options.LASSO_RULE, "cv").with(Options.LAMBDAS, lambdas),
            Progress.silent());
    List<MeasuredPlane> path = new LassoRecipe(job).lasso().path();
    double seconds = (System.nanoTime() - start) / 1e9;
    if (!path.stream().allMatch(MeasuredPlane::optimal)) {
      throw new AssertionError("the path is not proven optimal");
    }
    double[] objectives =
        path.stream()
            .mapToDouble(level -> level.loss() / ROWS / job.rows().encoder().responseScale())
            .toArray();
    System.err.println(
        job.progress().seconds()
            + ", "
            + job.passes().getAsInt()
            + " passes, "
            + path.get(STEPS - 1).certificate().shares().size()
            + " columns at the end");

    MarkdownTable result =
        new MarkdownTable("Method", "Seconds", "Against qrp", "Objective against qrp's");
    result.row("qrp", Text.format("%.3g", seconds), "1", "");
    if (arguments.length > 0) {
      Path file = export(data, Path.of(arguments[0]));
      compare(
          result,
          "conquer",
          peer("conquer", file, lambdas, LIMIT),
          1,
          seconds,
          Arithmetic.sum(objectives));
      Measured exact = peer("rq.fit.lasso", file, new double[] {lambdas[MIDDLE]}, LIMIT);
      if (!(Math.abs(exact.field(1) / objectives[MIDDLE] - 1) < 1e-7)) {
        throw new AssertionError("the objective of rq.fit.lasso differs from qrp's");
      }
      compare(result, "rq.fit.lasso", exact, STEPS, seconds, objectives[MIDDLE]);
      compare(
          result,
          "rq.fit.pfn",
          peer("rq.fit.pfn", file, new double[] {lambdas[MIDDLE]}, 1.2 * exact.seconds()),
          STEPS,
          seconds,
          objectives[MIDDLE]);
      result.writeTo("evidence/benchmarks.md", "lasso");
    }
  }

  private static Measured peer(String method, Path file, double[] lambdas, double limit)
      throws IOException, InterruptedException {
    return Measured.run(
        limit,
        Map.of(),
        "Rscript",
        Measured.ROOT.resolve("scripts/peers/lasso.R"),
        method,
        file,
        ROWS,
        COLUMNS,
        Arrays.stream(lambdas).mapToObj(Double::toString).collect(Collectors.joining(",")));
  }

  private static void compare(
      MarkdownTable result,
      String method,
      Measured run,
      int repeats,
      double seconds,
      double objective) {
    if (run.finished()) {
      result.row(
          "`" + method + "`",
          Text.format("%.3g%s", run.field(0), repeats > 1 ? " × " + repeats : ""),
          Text.format("%.1f", repeats * run.field(0) / seconds),
          Text.format("%+.0e", run.field(1) / objective - 1));
    } else {
      result.row(
          "`" + method + "`",
          run.failed() ? "failed" : Text.format("over %.0f × %d", run.seconds(), repeats),
          "",
          "");
    }
  }

  /** The columns, of which neighbours have a correlation of 0.5, and then the response. */
  private static double[][] data() {
    SplittableRandom random = new SplittableRandom(1);
    double[][] data = new double[COLUMNS + 1][ROWS];
    for (int i = 0; i < ROWS; i++) {
      double last = random.nextGaussian();
      for (int j = 0; j < COLUMNS; j++) {
        last = 0.5 * last + Math.sqrt(0.75) * random.nextGaussian();
        data[j][i] = last;
        data[COLUMNS][i] +=
            j % (COLUMNS / TRUE_COLUMNS) == 0
                ? last / Math.sqrt(1 + (double) j * TRUE_COLUMNS / COLUMNS)
                : 0;
      }
      data[COLUMNS][i] += random.nextExponential() + random.nextGaussian();
    }
    return data;
  }

  private static Path export(double[][] data, Path folder) throws IOException {
    Path file = folder.resolve("lasso.bin");
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * ROWS).order(ByteOrder.LITTLE_ENDIAN);
    try (OutputStream out = Files.newOutputStream(file)) {
      for (double[] column : data) {
        bytes.asDoubleBuffer().put(column);
        out.write(bytes.array());
      }
    }
    return file;
  }
}
