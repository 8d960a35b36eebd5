package dev.qrp.app.study;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.data.Frame;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.estimators.Estimator;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Interval;
import dev.qrp.inference.Query;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.populations.Decomposition;
import dev.qrp.populations.Marginal;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The coverage of the bands of {@code marginal} and {@code decompose}. */
public final class GapStudy {
  private static final double[] TAUS = IntStream.range(1, 10).mapToDouble(k -> k / 10.0).toArray();
  private static final double[] FITTED =
      IntStream.range(0, 25).mapToDouble(k -> (2 + 4 * k) / 100.0).toArray();
  private static final Decomposition GAP = new Decomposition("g", "a", "b");

  private static final int REAL_ROWS = 4000;

  private GapStudy() {}

  public static void main(String[] arguments) throws IOException {
    int replications = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 400;
    MarkdownTable table =
        new MarkdownTable(
            "Design",
            "Rows",
            "`marginal`",
            "Without `--sampled`",
            "Total",
            "Composition",
            "Structure");
    for (GapCase design : GapCase.values()) {
      for (int rows : design == GapCase.NORMAL ? new int[] {500, 2000, 20_000} : new int[] {2000}) {
        double[] rates = rates(design, rows, replications);
        table.row(
            design.label,
            Stream.concat(
                Stream.of(Text.format("%,d", rows)),
                IntStream.range(0, rates.length)
                    .mapToObj(
                        j ->
                            MarkdownTable.rate(
                                rates[j], j == 1 ? 0 : 0.93, j == 1 ? 1 : 0.97, replications))));
      }
    }
    table.writeTo("evidence/populations.md", "coverage");

    MarkdownTable real = new MarkdownTable("Data", "Rows", "Total", "Composition", "Structure");
    real(
        real,
        Path.of(arguments[0], "nlsy2000.csv.gz"),
        new Decomposition("female", "no", "yes"),
        "age + afqt + black + years_worked_civilian + part_time + industry",
        replications);
    real(
        real,
        Measured.ROOT.resolve("examples/data/cps1988.csv"),
        new Decomposition("smsa", "yes", "no"),
        "education + experience + parttime",
        replications);
    real.writeTo("evidence/populations.md", "real data");
  }

  /** The truth is the decomposition of the whole population, by the same wrong model. */
  private static void real(
      MarkdownTable table, Path file, Decomposition gap, String terms, int replications) {
    Population people = Population.read(file, "wage", Math::log, "", gap.column() + " + " + terms);
    ModelSpec spec =
        new ModelSpec(
            Formula.parse(gap.crossed(Formula.parse("y ~ " + terms, List.of()), true), List.of()),
            people.spec().kinds(),
            "",
            "");
    Interval[][] truth = parts(gap, spec, people.rows(), ErrorMethod.NONE, 0);
    double[][] covered =
        Arithmetic.transpose(
            IntStream.range(0, replications)
                .parallel()
                .mapToObj(
                    seed -> {
                      Interval[][] parts =
                          parts(
                              gap, spec, people.sample(REAL_ROWS, seed), ErrorMethod.WINDOW, seed);
                      return IntStream.range(0, parts.length)
                          .mapToDouble(
                              part ->
                                  covers(
                                      parts[part],
                                      tau ->
                                          truth[part][Arrays.binarySearch(TAUS, tau)].estimate()))
                          .toArray();
                    })
                .toArray(double[][]::new));
    table.row(
        "`"
            + file.getFileName().toString().replaceFirst("\\..*", "")
            + "` by `"
            + gap.column()
            + "`",
        Stream.concat(
            Stream.of(Text.format("%,d", REAL_ROWS)),
            Arrays.stream(covered)
                .map(
                    part ->
                        MarkdownTable.rate(
                            Arithmetic.sum(part) / replications, 0.93, 0.97, replications))));
  }

  private static Interval[][] parts(
      Decomposition gap, ModelSpec spec, Frame frame, ErrorMethod errors, long seed) {
    Table rows = LocalTable.of(frame, 1);
    Fit fit =
        Estimator.fit(
            rows,
            spec,
            Settings.of(Decomposition.grid(0))
                .with(FitMethod.EXACT, 0, errors)
                .with(Options.SEED, seed));
    return gap.estimate(
        new Bands(fit, new Confidence(0.95, 1000, seed)), rows, TAUS, Progress.silent());
  }

  private static double[] rates(GapCase design, int rows, int replications) {
    return Arithmetic.scaled(
        1.0 / replications,
        IntStream.range(0, replications)
            .parallel()
            .mapToObj(
                seed ->
                    DoubleStream.concat(
                            marginal(design, rows, seed), decomposition(design, rows, seed))
                        .toArray())
            .reduce((left, right) -> Arithmetic.combine(1, left, 1, right))
            .orElseThrow());
  }

  private static DoubleStream marginal(GapCase design, int count, long seed) {
    Table rows = LocalTable.of(design.draw(count, 1, seed), 1);
    ModelSpec spec = design.spec("y ~ x");
    Bands bands =
        new Bands(
            Estimator.fit(rows, spec, Settings.of(FITTED).with(Options.SEED, seed)),
            new Confidence(0.95, 1000, seed));
    Query fixed = Query.QUANTILE.averaged(spec.weights());
    return Stream.of(fixed.sampled(spec.dependence()), fixed)
        .mapToDouble(
            query ->
                covers(
                    Marginal.estimate(bands, rows, query, TAUS, Progress.silent()),
                    tau -> design.quantile(0, 0, tau)));
  }

  private static DoubleStream decomposition(GapCase design, int count, long seed) {
    Interval[][] parts =
        parts(
            GAP,
            design.spec(GAP.crossed(design.spec("y ~ x").formula(), true)),
            design.draw(count, 2, seed),
            ErrorMethod.WINDOW,
            seed);
    return DoubleStream.of(
        covers(parts[0], tau -> design.quantile(0, 0, tau) - design.quantile(1, 1, tau)),
        covers(parts[1], tau -> design.quantile(0, 0, tau) - design.quantile(0, 1, tau)),
        covers(parts[2], tau -> design.quantile(0, 1, tau) - design.quantile(1, 1, tau)));
  }

  private static double covers(Interval[] band, DoubleUnaryOperator truth) {
    return IntStream.range(0, TAUS.length)
            .allMatch(
                k ->
                    Math.abs(band[k].estimate() - truth.applyAsDouble(TAUS[k]))
                        <= band[k].bandUpper() - band[k].estimate())
        ? 1
        : 0;
  }
}
