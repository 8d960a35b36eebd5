package dev.qrp.app.study;

import dev.qrp.app.simulate.Errors;
import dev.qrp.app.simulate.Simulation;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.data.Frame;
import dev.qrp.estimators.Estimator;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Curves;
import dev.qrp.inference.Query;
import dev.qrp.matrix.Recoding;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Settings;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The residual kernel beside plain copying, and a large band. Run by scripts/benchmark kernels. */
public final class KernelBenchmark {
  private static final int COLUMNS = 20;

  private KernelBenchmark() {}

  public static void main(String[] arguments) {
    MarkdownTable table = new MarkdownTable("Work", "GFLOP/s", "GB/s read");
    for (int rows : new int[] {Frame.ROWS, 1 << 20}) {
      double[][] columns = new double[COLUMNS][];
      Arrays.setAll(columns, j -> new SplittableRandom(j).doubles(rows).toArray());
      RowMatrix design = RowMatrix.ofColumns(columns);
      double[] coefficients = Arithmetic.filled(COLUMNS, 1e-3);
      double[] target = new double[rows];
      int repeats = (1 << 24) / rows;
      double product =
          medianSeconds(
              () ->
                  IntStream.range(0, repeats)
                      .forEach(i -> design.addTimes(coefficients, -1, target)));
      double copy =
          medianSeconds(
              () ->
                  IntStream.range(0, repeats * COLUMNS)
                      .forEach(
                          i -> {
                            for (int from = 0; from < rows; from += Frame.ROWS) {
                              System.arraycopy(columns[i % COLUMNS], from, target, 0, Frame.ROWS);
                            }
                          }));
      double billions = (double) repeats * rows * COLUMNS / 1e9;
      table.row(
          Text.format("Residuals of %,d × %d", rows, COLUMNS),
          Text.format("%.1f", 2 * billions / product),
          Text.format("%.1f", 8 * billions / product));
      table.row(
          "`System.arraycopy` from the same columns", "", Text.format("%.1f", 8 * billions / copy));
    }
    Simulation truth = new Simulation(Simulation.Shape.LINEAR, Errors.NORMAL, 49, 1);
    Bands bands =
        new Bands(
            Estimator.fit(
                Samples.draw(truth, 20_000),
                Samples.spec(truth, truth.formula()),
                Settings.of(BenchmarkCase.PROCESS.taus())),
            new Confidence(0.95, 2000, 1));
    System.out.println(
        Text.format(
            "A band over 200 points, 99 levels and 50 columns: %.1f s in a heap of %d MB.",
            medianSeconds(
                () ->
                    Curves.estimate(
                        bands,
                        Samples.draw(truth, 200),
                        Query.QUANTILE,
                        Bands.Uniformity.BOTH,
                        false,
                        Progress.silent())),
            Runtime.getRuntime().maxMemory() >> 20));
  }

  private static double medianSeconds(Runnable work) {
    double[] seconds = new double[5];
    for (int i = 0; i < seconds.length; i++) {
      long start = System.nanoTime();
      work.run();
      seconds[i] = (System.nanoTime() - start) / 1e9;
    }
    return Recoding.median(seconds);
  }
}
