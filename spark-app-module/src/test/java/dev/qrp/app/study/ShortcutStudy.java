package dev.qrp.app.study;

import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.data.Frame;
import dev.qrp.data.LocalTable;
import dev.qrp.estimators.Estimator;
import dev.qrp.estimators.FitJob;
import dev.qrp.inference.Kernel;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.model.Fit;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The default standard errors of fitted quantiles, beside those of the plain bootstrap. */
public final class ShortcutStudy {
  private static final int POINTS = 100;
  private static final int REPLICATES = 200;

  /** A level is well supported when so many rows for each column lie beyond it. */
  private static final int SUPPORTED = 5;

  /**
   * One level of a case.
   *
   * @param ratios by seed and point, the default over the plain standard error; NaN if it is empty
   */
  record Level(double tau, boolean supported, double[][] ratios) {
    double[] all() {
      return Arrays.stream(ratios).flatMapToDouble(Arrays::stream).toArray();
    }

    boolean isEmpty() {
      return Arrays.stream(all()).allMatch(Double::isNaN);
    }

    boolean seedDecides() {
      return !isEmpty() && Arrays.stream(all()).anyMatch(Double::isNaN);
    }

    double shareNear() {
      return Arrays.stream(all()).filter(ratio -> ratio >= 0.7 && ratio <= 1.5).count()
          / (double) all().length;
    }
  }

  /** A case's fit under the first seed, and its levels that were compared. */
  record Comparison(Fit fit, List<Level> levels) {}

  private ShortcutStudy() {}

  static Comparison compare(ShortcutCase subject, Path folder, int replicates) {
    Frame rows = subject.draw(folder);
    List<FitJob> jobs =
        IntStream.rangeClosed(1, 2)
            .mapToObj(
                seed ->
                    Estimator.prepare(
                        LocalTable.of(rows, 2),
                        subject.spec(),
                        Map.of(),
                        Settings.of(subject.taus())
                            .with(Options.SEED, (long) seed)
                            .with(Options.INDEPENDENT, true),
                        Progress.silent()))
            .toList();
    List<Fit> fits = jobs.stream().map(Estimator::fit).toList();
    Fit fit = fits.get(0);
    RowMatrix points =
        fit.coordinates()
            .apply(fit.design().rows(rows.select(IntStream.range(0, POINTS).toArray())));
    double[][] loadings = IntStream.range(0, POINTS).mapToObj(points::row).toArray(double[][]::new);
    PlainBootstrap plain = new PlainBootstrap(jobs.get(0), fit);
    List<Level> levels = new ArrayList<>();
    for (int k : compared(fit.taus().length)) {
      double[] reference = plain.errors(loadings, k, replicates);
      double tau = fit.taus()[k];
      levels.add(
          new Level(
              tau,
              Math.min(tau, 1 - tau) * subject.rows() >= SUPPORTED * fit.coordinates().width(),
              fits.stream()
                  .map(
                      each ->
                          IntStream.range(0, POINTS)
                              .mapToDouble(
                                  p -> new Kernel(each).error(loadings[p], k) / reference[p])
                              .toArray())
                  .toArray(double[][]::new)));
    }
    return new Comparison(fit, levels);
  }

  /** The three outer levels on each side, the middle one, and one between. */
  private static int[] compared(int levels) {
    return IntStream.range(0, levels)
        .filter(k -> k < 3 || k >= levels - 3 || k == levels / 2 || k == levels * 5 / 6)
        .toArray();
  }

  private static String range(List<Level> levels, Predicate<Level> wanted) {
    double[] ratios =
        levels.stream()
            .filter(level -> wanted.test(level) && !level.isEmpty())
            .flatMapToDouble(level -> Arrays.stream(level.all()))
            .sorted()
            .toArray();
    return ratios.length == 0
        ? ""
        : Text.format("%.2f to %.2f", ratios[0], ratios[ratios.length - 1]);
  }

  private static String percent(double share) {
    return Text.format(share < 0.9 ? "**%.0f**" : "%.0f", 100 * share);
  }

  public static void main(String[] arguments) throws IOException {
    Pattern wanted = Pattern.compile(arguments.length > 1 ? arguments[1] : "");
    MarkdownTable table =
        new MarkdownTable(
            "Threshold",
            "Data",
            "Rows",
            "Model",
            "Method",
            "Near, %",
            "at the worst level",
            "Ratios",
            "Ratios at thin levels",
            "Empty levels");
    for (ShortcutCase subject : ShortcutCase.all()) {
      String data = subject.source().replaceAll(".*/|\\..*", "");
      if (!wanted.matcher(subject.threshold() + " " + data + " " + subject.formula()).find()) {
        continue;
      }
      Comparison found = compare(subject, Path.of(arguments[0]), REPLICATES);
      List<Level> levels = found.levels;
      DoubleSummaryStatistics near =
          levels.stream()
              .filter(Level::supported)
              .mapToDouble(Level::shareNear)
              .summaryStatistics();
      table.row(
          subject.threshold(),
          data,
          Text.format("%,d", subject.rows()),
          subject.model(),
          Names.word(found.fit.diagnostics().errors()),
          percent(near.getAverage()),
          percent(near.getMin()),
          range(levels, Level::supported),
          range(levels, level -> !level.supported),
          String.join(
              ", ",
              levels.stream()
                  .filter(level -> level.isEmpty() || level.seedDecides())
                  .map(level -> Text.plain(level.tau) + (level.isEmpty() ? "" : " **by seed**"))
                  .toList()));
    }
    if (arguments.length == 1) {
      table.writeTo("evidence/series-studies.md", "shortcuts");
    }
  }
}
