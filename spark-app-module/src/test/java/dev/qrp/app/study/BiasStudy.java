package dev.qrp.app.study;

import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.ml.Coefficient;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.numeric.Hashing;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;

/**
 * The default intervals of panels, censored responses, instruments and undeclared dependence. It
 * rewrites the tables of docs/evidence/bias-studies.md. The arguments are the replications, and a
 * pattern for the names of the designs.
 */
public final class BiasStudy {
  private static final double[] TAUS = {0.1, 0.25, 0.5, 0.75, 0.9};

  private static final int FEWER_IF_LARGE = 16;

  /** The path has the coefficient of x at each level. */
  private record Trial(List<Coefficient> path, boolean allows, boolean warns) {}

  private BiasStudy() {}

  public static void main(String[] arguments) throws IOException {
    int count = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 100;
    Pattern wanted = Pattern.compile(arguments.length > 1 ? arguments[1] : "");
    for (Map.Entry<String, List<BiasCase>> part :
        List.of(
            Map.entry("panels", BiasCase.panels()),
            Map.entry("censoring", BiasCase.censoring()),
            Map.entry("instruments", InstrumentCase.all()),
            Map.entry("ordinary", BiasCase.ordinary()),
            Map.entry("large", BiasCase.large()),
            Map.entry("undeclared", UndeclaredCase.all()))) {
      MarkdownTable table =
          new MarkdownTable(
              "Design",
              "Set aside",
              "Intervals cover, %",
              "Band covers, %",
              "Width",
              "Finds the effect, %",
              "Empty levels, %",
              "Allowance, %",
              "Warning, %");
      List<BiasCase> designs =
          part.getValue().stream()
              .filter(each -> wanted.matcher(part.getKey() + " " + each.name()).find())
              .toList();
      designs.forEach(
          design ->
              addRow(
                  table,
                  design,
                  IntStream.range(0, part.getKey().equals("large") ? count / FEWER_IF_LARGE : count)
                      .parallel()
                      .mapToObj(seed -> trial(design, seed))
                      .toList()));
      if (designs.size() == part.getValue().size()) {
        table.writeTo("evidence/bias-studies.md", part.getKey());
      }
    }
  }

  private static void addRow(MarkdownTable table, BiasCase design, List<Trial> trials) {
    List<Coefficient> all = trials.stream().flatMap(trial -> trial.path.stream()).toList();
    List<List<Coefficient>> bands =
        trials.stream()
            .map(trial -> trial.path.stream().filter(row -> row.stdError() > 0).toList())
            .filter(band -> !band.isEmpty())
            .toList();
    ToDoubleFunction<Coefficient> truth = row -> design.truth().applyAsDouble(row.tau());
    double width = width(all, truth);
    table.row(
        design.name(),
        design.aside() ? "yes" : "",
        rate(
            all.stream().filter(row -> !Double.isNaN(row.lower())).toList(),
            row ->
                row.lower() <= truth.applyAsDouble(row) && truth.applyAsDouble(row) <= row.upper()),
        rate(
            bands,
            band ->
                band.stream()
                    .allMatch(
                        row ->
                            row.bandLower() <= truth.applyAsDouble(row)
                                && truth.applyAsDouble(row) <= row.bandUpper())),
        Double.isFinite(width) ? Text.format("%.1f", width) : "",
        rate(trials, trial -> trial.path.stream().anyMatch(row -> row.bandLower() > 0)),
        rate(all, row -> Double.isNaN(row.lower())),
        rate(trials, Trial::allows),
        rate(trials, Trial::warns));
  }

  private static <T> String rate(List<T> cases, Predicate<T> test) {
    return cases.isEmpty()
        ? ""
        : Text.format("%.0f", 100.0 * cases.stream().filter(test).count() / cases.size());
  }

  /**
   * The median half-width of the bands, in units of the distance from the truth that 68% of a
   * level's estimates keep within.
   */
  private static double width(List<Coefficient> all, ToDoubleFunction<Coefficient> truth) {
    return new Median()
        .evaluate(
            all.stream()
                .filter(row -> row.stdError() > 0)
                .collect(Collectors.groupingBy(Coefficient::tau))
                .values()
                .stream()
                .flatMapToDouble(
                    level -> {
                      double miss =
                          new Percentile()
                              .evaluate(
                                  level.stream()
                                      .mapToDouble(
                                          row ->
                                              Math.abs(row.estimate() - truth.applyAsDouble(row)))
                                      .toArray(),
                                  68.3);
                      return level.stream()
                          .mapToDouble(row -> (row.bandUpper() - row.bandLower()) / 2 / miss);
                    })
                .toArray());
  }

  private static Trial trial(BiasCase design, int seed) {
    QuantileRegression estimator =
        new QuantileRegression()
            .setFormula(design.formula())
            .setQuantileProbabilities(TAUS)
            .setDraws(500)
            .setSeed(seed);
    design
        .flags()
        .forEach(
            (name, value) ->
                estimator.set(
                    estimator.getParam(name), name.equals("jackknife") ? (Object) true : value));
    QuantileRegressionModel model =
        Samples.fit(
            design.rows().apply(new Random(Hashing.mix(design.name().hashCode(), seed))),
            estimator);
    List<Warning> said =
        model.held().warnings().stream()
            .filter(warning -> warning.terms().isEmpty() || warning.terms().contains("x"))
            .toList();
    return new Trial(
        model.coefficients().rows().stream().filter(row -> row.term().equals("x")).toList(),
        said.stream()
            .anyMatch(
                warning -> warning.kind().isNote() || warning.kind() == Warning.Kind.UNBOUNDED),
        said.stream().anyMatch(warning -> warning.kind().doubtsCoverage()));
  }
}
