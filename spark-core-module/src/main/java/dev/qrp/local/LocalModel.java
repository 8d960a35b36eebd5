package dev.qrp.local;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.common.InputException;
import dev.qrp.data.Frame;
import dev.qrp.format.EffectFiles;
import dev.qrp.format.Folder;
import dev.qrp.format.ModelFiles;
import dev.qrp.formula.Computation;
import dev.qrp.formula.ResponseScale;
import dev.qrp.model.Fit;
import dev.qrp.model.Outputs;
import dev.qrp.model.Predictor;
import dev.qrp.numeric.Logits;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A saved model that predicts one row at a time, with the numbers of {@code transform}. It needs
 * only Jackson beside qrp's library. It is immutable, and safe to share between threads.
 *
 * <pre>{@code
 * LocalModel model = LocalModel.load(Path.of("out/wages"));
 * double[] quantiles = model.quantiles(Map.of("education", 16, "experience", 10));
 * }</pre>
 *
 * <p>A mistake in a row or a call is an {@link IllegalArgumentException} with a one-line message.
 */
public final class LocalModel {
  private final Fit fit;
  private final double[] levels;
  private final Predictor predictor;

  /** Null for that of the formula. */
  private final @Nullable ResponseScale scale;

  private LocalModel(Fit fit, double[] levels, boolean rearrange, @Nullable ResponseScale scale) {
    this.scale = scale;
    this.fit = fit;
    this.levels = levels;
    predictor = Predictor.of(fit, levels, rearrange);
  }

  /**
   * Opens the output of {@code qrp fit}, or a folder that {@code QuantileRegressionModel.save}
   * wrote.
   *
   * @throws IllegalArgumentException if there is no model, or it is damaged or of a newer format
   * @throws UncheckedIOException if its files cannot be read
   */
  public static LocalModel load(Path folder) {
    if (Files.notExists(folder) || Files.isRegularFile(folder)) {
      throw InputException.of("there is no model at %s.", folder);
    }
    Folder files =
        Folder.of(Files.isDirectory(folder.resolve("model")) ? folder.resolve("model") : folder);
    JsonNode metadata = ModelFiles.metadata(files);
    JsonNode given = metadata.path("paramMap").path("rearrange");
    JsonNode rearrange =
        given.isMissingNode() ? metadata.path("defaultParamMap").path("rearrange") : given;
    if (!rearrange.isBoolean()) {
      throw ModelFiles.damaged(files, "its parameter rearrange cannot be read");
    }
    Fit fit = EffectFiles.held(ModelFiles.readWithoutCovariance(files), files);
    LocalModel model = new LocalModel(fit, fit.taus(), rearrange.booleanValue(), null);
    return metadata.path("paramMap").path("scale").asText().equalsIgnoreCase("response")
        ? model.onResponseScale()
        : model;
  }

  /**
   * The same model, predicting at the given levels in their order. They need not be fitted ones.
   */
  public LocalModel atLevels(double... taus) {
    if (taus.length == 0) {
      throw new InputException("give at least one level.");
    }
    return new LocalModel(fit, taus.clone(), predictor.rearrange(), scale);
  }

  /** The same model, with a rising transformation of the response undone, such as {@code log}. */
  public LocalModel onResponseScale() {
    return new LocalModel(
        fit, levels, predictor.rearrange(), ResponseScale.of(fit.design().spec()));
  }

  private double[] scaled(double[] values) {
    return scale == null ? values : scale.undo(values);
  }

  /** The levels of the quantiles that this model predicts. */
  public double[] levels() {
    return levels.clone();
  }

  /** The formula. The quantiles are those of its left side, such as {@code log(wage)}. */
  public String formula() {
    return fit.design().spec().formula().text();
  }

  /** The columns that a row must have. */
  public List<String> predictors() {
    return fit.design().spec().formula().scored();
  }

  /**
   * A row's quantiles, one for each of the {@link #levels}. Keys other than the predictors are
   * ignored.
   *
   * <p>A value is a {@code Number}, {@code String} or {@code Boolean}; a {@code LocalDate}, {@code
   * LocalDateTime}, {@code Instant}, {@code OffsetDateTime} or {@code ZonedDateTime}; or a {@code
   * double[]} for a column of vectors.
   *
   * @throws IllegalArgumentException if the row cannot be predicted, as when a value is missing or
   *     a category is new
   */
  public double[] quantiles(Map<String, ?> row) {
    return scaled(predictor.quantilesOfRow(frame(row)));
  }

  /**
   * As {@link #quantiles}, but empty where {@code transform} gives null. A column that is absent or
   * of the wrong type is still refused.
   */
  public Optional<double[]> tryQuantiles(Map<String, ?> row) {
    return Optional.of(predictor.quantiles(frame(row))[0])
        .filter(quantiles -> quantiles.length > 0)
        .map(this::scaled);
  }

  /**
   * A row's prediction interval, as its lower and upper end. It is calibrated if the model is, and
   * otherwise lies between the plain quantiles. The other end of a bound is infinite.
   *
   * @throws IllegalArgumentException also if the model is calibrated, but not for this coverage
   */
  public double[] interval(Map<String, ?> row, double coverage) {
    return scaled(
        Predictor.of(fit, new Outputs(new double[0], new double[] {coverage}, true))
            .quantilesOfRow(frame(row)));
  }

  /**
   * P(Y ≤ y) for a row, with y on the scale of its quantiles. It is NaN where the model cannot know
   * it.
   */
  public double rank(Map<String, ?> row, double y) {
    return Logits.probability(
        logit(row, new Outputs.Threshold(new Computation.Constant(y), scale)));
  }

  /** The standard normal quantile of {@link #rank}. */
  public double zScore(Map<String, ?> row, double y) {
    return Logits.normalScore(
        logit(row, new Outputs.Threshold(new Computation.Constant(y), scale).asScore()));
  }

  private double logit(Map<String, ?> row, Outputs.Threshold threshold) {
    fit.checkProbabilities();
    return Predictor.of(fit, new Outputs(new double[0], new double[0], true, List.of(threshold), 0))
        .quantilesOfRow(frame(row))[0];
  }

  /** The coverages for which the model is calibrated; none if it is not. */
  public double[] calibratedCoverages() {
    return fit.calibration().coverages().clone();
  }

  /** Whether a spline is continued beyond its boundary knots for this row. */
  public boolean extrapolates(Map<String, ?> row) {
    return !fit.design().beyondKnots(frame(row)).isEmpty();
  }

  private Frame frame(Map<String, ?> row) {
    return RowReader.frame(row, fit.design().spec());
  }
}
