package dev.qrp.service;

import dev.qrp.assessment.Conformal;
import dev.qrp.data.Conversion;
import dev.qrp.formula.ResponseScale;
import dev.qrp.model.Bracket;
import dev.qrp.model.Columns;
import dev.qrp.model.Fit;
import dev.qrp.model.Outputs;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;

/** Spark ML's columns of a model, and its prediction intervals. */
public final class ModelColumns {
  /** Keys in the metadata of the quantiles column, from which an evaluator learns what it holds. */
  static final String LEVELS = "qrp.levels";

  static final String RESPONSE = "qrp.response";

  private ModelColumns() {}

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

  static Columns transform(Model model) {
    ResponseScale scale = model.scale();
    return transform(
        model.settings(), model.levels(), scale == null ? values -> values : scale::undo);
  }

  static Metadata ofVector(Model model) {
    return new MetadataBuilder()
        .putDoubleArray(LEVELS, model.levels())
        .putString(RESPONSE, model.scaledResponse())
        .build();
  }

  /** Without any coverages, those for which the fit is calibrated. */
  public static List<Bracket> brackets(Fit fit, double[] coverages) {
    return Arrays.stream(
            Conformal.checked(coverages.length == 0 ? fit.calibration().coverages() : coverages))
        .mapToObj(fit::bracket)
        .toList();
  }
}
