package dev.qrp.app.study;

import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Cells;
import dev.qrp.data.LocalTable;
import dev.qrp.estimators.Estimator;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Interval;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How often a band over five levels finds an effect of a placebo. Given the folder that holds
 * studies/ and populations/, it rewrites the tables of docs/evidence/placebos.md. With a pattern
 * for the cases' names, and perhaps a number of replications, it only prints.
 */
public final class PlaceboStudy {
  static final double[] TAUS = {0.1, 0.25, 0.5, 0.75, 0.9};

  /** The effect whose power is given, in standard deviations of the estimate at each level. */
  private static final double EFFECT = 2;

  private PlaceboStudy() {}

  /** The placebo's coefficient by level, and whether the fit says that its band may be wrong. */
  record Trial(Interval[] path, boolean warned) {
    boolean misses(double[] effects) {
      return IntStream.range(0, path.length)
          .anyMatch(
              k ->
                  path[k].bandLower() + effects[k] > 1e-9
                      || path[k].bandUpper() + effects[k] < -1e-9);
    }

    boolean finds() {
      return misses(new double[path.length]);
    }
  }

  static List<Trial> trials(
      PlaceboCase subject,
      Map<String, Cells> columns,
      boolean flagged,
      IntStream seeds,
      double coverage) {
    return seeds
        .parallel()
        .mapToObj(
            seed -> {
              Fit fit =
                  Estimator.fit(
                      LocalTable.of(subject.draw(columns, seed), 1),
                      subject.spec(columns.keySet(), flagged),
                      Settings.of(TAUS).with(Options.SEED, (long) seed).with(Options.REFITS, 100));
              Interval[] path =
                  new Bands(fit, new Confidence(coverage, 1000, seed))
                      .of(new double[][] {fit.loadingsOf(1)}, Bands.Uniformity.TAU)[0];
              return new Trial(
                  path,
                  fit.diagnostics().warnings().stream()
                      .anyMatch(
                          warning ->
                              warning.kind() == Warning.Kind.DEPENDENCE_ALLOWED_FOR
                                  || (warning.kind().doubtsCoverage()
                                      && (warning.terms().isEmpty()
                                          || warning.terms().contains("d")))));
            })
        .toList();
  }

  static double share(List<Trial> trials, Predicate<Trial> holds) {
    return trials.stream().filter(holds).count() / (double) trials.size();
  }

  public static void main(String[] arguments) throws IOException {
    for (boolean setAside : new boolean[] {false, true}) {
      MarkdownTable table =
          new MarkdownTable(
              "Response",
              "Rows",
              "Fits",
              "Without a flag: false",
              "unwarned",
              "warned",
              "power",
              "empty",
              "Flag",
              "False",
              "Warned",
              "Power",
              "Width");
      for (PlaceboCase subject : PlaceboCase.all(Path.of(arguments[0]))) {
        if (subject.setAside() == setAside
            && (arguments.length < 2
                || ((setAside ? "aside " : "tuning ") + subject.name()).matches(arguments[1]))) {
          row(table, subject, arguments.length > 2 ? Integer.parseInt(arguments[2]) : 400);
        }
      }
      if (arguments.length < 2) {
        table.writeTo("evidence/placebos.md", setAside ? "set aside" : "tuned");
      }
    }
  }

  private static void row(MarkdownTable table, PlaceboCase subject, int most) {
    Map<String, Cells> columns = subject.columns().get();
    int rows =
        subject.draw(columns, 0).complete(subject.spec(columns.keySet(), true).columns()).rows();
    int fits =
        rows > 200_000
            ? most / 8
            : rows > 25_000 || subject.formula().contains("factor") ? most / 3 : most;
    String flags = subject.flags(columns.keySet());
    List<Trial> plain = trials(subject, columns, false, IntStream.range(0, fits), 0.95);
    List<Trial> flagged =
        flags.isEmpty() ? plain : trials(subject, columns, true, IntStream.range(0, fits), 0.95);
    double[] deviations =
        IntStream.range(0, TAUS.length)
            .mapToDouble(
                k ->
                    Math.sqrt(
                        flagged.stream()
                            .mapToDouble(trial -> Math.pow(trial.path[k].estimate(), 2))
                            .average()
                            .orElseThrow()))
            .toArray();
    double[] effects = Arithmetic.scaled(EFFECT, deviations);
    Stream<String> without =
        Stream.of(
            Text.format("%,d", rows),
            "" + fits,
            percent(share(plain, Trial::finds)),
            MarkdownTable.rate(
                share(plain, trial -> trial.finds() && !trial.warned), 0, 0.08, fits),
            percent(share(plain, Trial::warned)),
            percent(share(plain, trial -> trial.misses(effects))),
            percent(
                plain.stream()
                    .flatMap(trial -> Stream.of(trial.path))
                    .mapToDouble(at -> Double.isNaN(at.error()) ? 1 : 0)
                    .average()
                    .orElseThrow()));
    table.row(
        subject.name()
            + (subject.placebo() == PlaceboCase.Placebo.CONTINUOUS ? ", a continuous placebo" : ""),
        Stream.concat(
            without,
            flags.isEmpty()
                ? Stream.of("none", "", "", "", "")
                : Stream.of(
                    flags,
                    MarkdownTable.rate(share(flagged, Trial::finds), 0.03, 0.08, fits),
                    percent(share(flagged, Trial::warned)),
                    percent(share(flagged, trial -> trial.misses(effects))),
                    Text.format("%.2f", width(flagged, deviations)))));
  }

  /**
   * The median band over the narrowest of the same shape as the estimates' deviations that holds 0
   * in 95% of the fits.
   */
  private static double width(List<Trial> trials, double[] deviations) {
    int[] levels =
        IntStream.range(0, deviations.length).filter(k -> deviations[k] > 1e-9).toArray();
    double[] largest =
        trials.stream()
            .mapToDouble(
                trial ->
                    Arrays.stream(levels)
                        .mapToDouble(k -> Math.abs(trial.path[k].estimate()) / deviations[k])
                        .max()
                        .orElse(0))
            .sorted()
            .toArray();
    double[] halves =
        trials.stream()
            .flatMapToDouble(
                trial ->
                    Arrays.stream(levels)
                        .mapToDouble(
                            k ->
                                (trial.path[k].bandUpper() - trial.path[k].estimate())
                                    / deviations[k]))
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    return halves[halves.length / 2] / largest[(int) (0.95 * largest.length)];
  }

  private static String percent(double share) {
    return Text.format("%.0f", 100 * share);
  }
}
