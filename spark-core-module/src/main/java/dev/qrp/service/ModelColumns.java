package dev.qrp.service;

import dev.qrp.assessment.Conformal;
import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.data.Conversion;
import dev.qrp.formula.Expression;
import dev.qrp.formula.ResponseScale;
import dev.qrp.inference.Distribution;
import dev.qrp.model.Bracket;
import dev.qrp.model.Columns;
import dev.qrp.model.Fit;
import dev.qrp.model.Outputs;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Checks;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.jspecify.annotations.Nullable;

/** The columns that a model can add to rows. */
public final class ModelColumns {
  /** Keys in the metadata of the quantiles column, from which an evaluator learns what it holds. */
  static final String LEVELS = "qrp.levels";

  static final String RESPONSE = "qrp.response";

  private final Fit fit;
  private final Settings settings;

  /** Null for that of the formula. */
  final @Nullable ResponseScale scale;

  ModelColumns(Model model) {
    fit = model.fit();
    settings = model.settings();
    scale =
        Options.SCALE.checked(settings.get(Options.SCALE)).equals("response")
            ? ResponseScale.of(model.spec())
            : null;
  }

  private Conversion<double[], double[]> scaling() {
    return scale == null ? values -> values : scale::undo;
  }

  /**
   * Spark ML's two: the quantile nearest to the median, and the vector of all. Either may be left
   * out.
   */
  public static Columns transform(
      Settings settings, double[] taus, Conversion<double[], double[]> scaling) {
    // Rounded, so that of two levels equally near the median the lower is taken.
    int median =
        IntStream.range(0, taus.length)
            .boxed()
            .min(Comparator.comparingLong(k -> Math.round(1e12 * Math.abs(taus[k] - 0.5))))
            .orElseThrow();
    int vectorSize = settings.get(Options.QUANTILES).isEmpty() ? 0 : taus.length;
    int[] places =
        IntStream.concat(
                IntStream.of(median).limit(settings.get(Options.PREDICTION).isEmpty() ? 0 : 1),
                IntStream.range(0, vectorSize))
            .toArray();
    return new Columns(
        Stream.of(Options.PREDICTION, Options.QUANTILES)
            .map(settings::get)
            .filter(name -> !name.isEmpty())
            .toList(),
        Outputs.quantiles(taus, settings.get(Options.REARRANGE)),
        quantiles -> Arithmetic.gather(scaling.apply(quantiles), places, places.length),
        vectorSize);
  }

  Columns transform() {
    return transform(settings, fit.taus(), scaling());
  }

  Metadata ofVector() {
    return new MetadataBuilder()
        .putDoubleArray(LEVELS, fit.taus())
        .putString(
            RESPONSE,
            (scale == null
                    ? fit.design().spec().formula().response()
                    : new Expression.Name(scale.column()))
                .text())
        .build();
  }

  Columns quantiles(String prefix, double[] wanted) {
    double[] taus = wanted.length == 0 ? fit.taus() : Checks.levels(wanted);
    return new Columns(
        Arrays.stream(taus).mapToObj(tau -> prefix + Text.plain(tau)).toList(),
        Outputs.quantiles(taus, settings.get(Options.REARRANGE)),
        scaling());
  }

  Columns exceedance(String name, double threshold) {
    double[] taus = fit.taus();
    Distribution.requireLevels(taus, "an exceedance probability");
    if (Double.isNaN(threshold)) {
      throw new InputException("the threshold must be a number.");
    }
    double transformed = scale == null ? threshold : scale.apply(threshold);
    return new Columns(
        List.of(name),
        Outputs.quantiles(taus, true),
        quantiles -> new double[] {1 - new Distribution(taus, quantiles).cdf(transformed)});
  }

  /** A bound has only its own column. */
  Columns intervals(double[] wanted) {
    double[] coverages = brackets(fit, wanted).stream().mapToDouble(Bracket::coverage).toArray();
    int[] ends =
        IntStream.range(0, 2 * coverages.length)
            .filter(at -> fit.calibration().side().has(at % 2))
            .toArray();
    Conversion<double[], double[]> scaling = scaling();
    return new Columns(
        Arrays.stream(ends)
            .mapToObj(at -> (at % 2 == 0 ? "lower" : "upper") + Text.plain(coverages[at / 2]))
            .toList(),
        new Outputs(new double[0], coverages, true),
        both -> scaling.apply(Arithmetic.gather(both, ends, ends.length)));
  }

  /** Without any coverages, those for which the fit is calibrated. */
  public static List<Bracket> brackets(Fit fit, double[] coverages) {
    return Arrays.stream(
            Conformal.checked(coverages.length == 0 ? fit.calibration().coverages() : coverages))
        .mapToObj(coverage -> fit.calibration().bracket(fit.grid(), coverage))
        .toList();
  }
}
