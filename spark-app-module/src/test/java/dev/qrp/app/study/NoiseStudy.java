package dev.qrp.app.study;

import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.data.Cells;
import dev.qrp.data.LocalTable;
import dev.qrp.estimators.Estimator;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Interval;
import dev.qrp.model.Fit;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.moment.StandardDeviation;

/**
 * How much the default errors and bands change with the seed alone. It rewrites a table of
 * docs/evidence/placebos.md, given the folder of the real data.
 */
public final class NoiseStudy {
  private static final int SEEDS = 20;

  private NoiseStudy() {}

  public static void main(String[] arguments) throws IOException {
    MarkdownTable table =
        new MarkdownTable(
            "Data and model",
            "Method",
            "Errors: typical change, %",
            "largest",
            "Bands: typical change, %");
    Path shared = Path.of(arguments[0]);
    Path examples = Measured.ROOT.resolve("examples/data");
    row(
        table,
        "Engel, 235 rows, 2 columns",
        examples.resolve("engel.csv"),
        "y=foodexp income",
        "y ~ income");
    row(
        table,
        "Wages, 28,155 rows, 10 columns",
        examples.resolve("cps1988.csv"),
        "y=wage education experience",
        "log(y) ~ education + bs(experience, df = 8)");
    row(
        table,
        "`pension`, 9,915 rows, 6 columns",
        shared.resolve("populations/pension.csv.gz"),
        "y=net_tfa e401 age inc educ pira",
        "y ~ e401 + age + inc + educ + pira");
    row(
        table,
        "`nlswork`, by woman, 3 columns",
        shared.resolve("studies/nlswork.csv.gz"),
        "y=ln_wage cluster=idcode tenure age",
        "y ~ tenure + age");
    row(
        table,
        "`surplus`, 60 countries, 3 columns",
        shared.resolve("studies/surplus.csv.gz"),
        "y=spl cluster=ctrycd lyp trade",
        "y ~ lyp + trade");
    table.writeTo("evidence/placebos.md", "noise");
  }

  private static void row(
      MarkdownTable table, String name, Path file, String names, String formula) {
    PlaceboCase subject =
        new PlaceboCase(
            name,
            false,
            () -> PlaceboCase.read(file, names),
            formula,
            PlaceboCase.Placebo.BY_ROW,
            0,
            0);
    Map<String, Cells> columns = subject.columns().get();
    List<Fit> fits =
        IntStream.range(0, SEEDS)
            .parallel()
            .mapToObj(
                seed ->
                    Estimator.fit(
                        LocalTable.of(subject.draw(columns, 0), 1),
                        subject.spec(columns.keySet(), true),
                        Settings.of(PlaceboStudy.TAUS).with(Options.SEED, (long) seed)))
            .toList();
    List<List<Interval>> cells =
        IntStream.range(0, SEEDS)
            .mapToObj(
                seed ->
                    Stream.of(
                            new Bands(fits.get(seed), new Confidence(0.95, 2000, seed))
                                .ofCoefficients())
                        .flatMap(Stream::of)
                        .toList())
            .toList();
    double[] errors = changes(cells, Interval::error);
    table.row(
        name,
        "`" + Names.word(fits.get(0).diagnostics().errors()) + "`",
        Text.format("%.1f", errors[errors.length / 2]),
        Text.format("%.1f", errors[errors.length - 1]),
        Text.format(
            "%.1f", changes(cells, at -> at.bandUpper() - at.estimate())[errors.length / 2]));
  }

  /** Each cell's standard deviation over the seeds, as a percentage of its mean, in order. */
  private static double[] changes(List<List<Interval>> cells, ToDoubleFunction<Interval> value) {
    return IntStream.range(0, cells.get(0).size())
        .mapToObj(
            cell -> cells.stream().mapToDouble(fit -> value.applyAsDouble(fit.get(cell))).toArray())
        .mapToDouble(
            values ->
                100
                    * new StandardDeviation().evaluate(values)
                    / Arrays.stream(values).average().orElseThrow())
        .filter(Double::isFinite)
        .sorted()
        .toArray();
  }
}
