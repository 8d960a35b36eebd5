package dev.qrp.ml;

import dev.qrp.service.CalibrateRequest;
import dev.qrp.service.GroupedModel;
import dev.qrp.service.PredictRequest;
import dev.qrp.service.Reader;
import dev.qrp.source.Source;
import java.util.Arrays;
import java.util.Collections;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A fitted process for each group. The fits stay on the executors' disks. Each row is scored by its
 * own group's fit, and a row whose group has none follows {@link #handleInvalid}.
 */
public final class GroupedQuantileRegressionModel extends Model<GroupedQuantileRegressionModel>
    implements QuantilePredictor, GroupedQuantileRegressionModelSetters, MLWritable {
  private static final long serialVersionUID = 1L;

  private final GroupedModel fits;

  GroupedQuantileRegressionModel(GroupedModel fits) {
    this.fits = fits;
    Parameters.setAll(this, fits.settings());
  }

  /**
   * Internal.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has this tag.
  @Override
  public GroupedModel held() {
    return fits.with(uid(), Parameters.settings(this));
  }

  public static MLReader<GroupedQuantileRegressionModel> read() {
    return new ModelFolder.Reader<>(
        true, model -> new GroupedQuantileRegressionModel((GroupedModel) model));
  }

  public static GroupedQuantileRegressionModel load(String path) {
    return read().load(path);
  }

  @Override
  public MLWriter write() {
    return new ModelFolder.Writer(held());
  }

  /** How the fits went. */
  public GroupedSummary summary() {
    return fits.summary();
  }

  /**
   * A row for each group: its columns, its {@code rows}, whether its fit is {@code optimal}, and
   * the {@code problem} if it has none.
   */
  public Dataset<Row> groups() {
    return fits.groups().dataset();
  }

  /** Each group's columns, and then those of {@link QuantileRegressionModel#coefficients}. */
  public Dataset<Row> coefficientTable() {
    return held().coefficients().dataset();
  }

  /** Each group's columns, and then those of {@link QuantileRegressionModel#diagnostics}. */
  public Dataset<Row> diagnostics() {
    return fits.diagnostics().dataset();
  }

  /**
   * A copy in which each group's intervals are calibrated on its own rows, as {@link
   * QuantileRegressionModel#conformalize(Dataset, String, double...)} does it. A group with too few
   * rows gets intervals without ends.
   */
  public GroupedQuantileRegressionModel conformalize(
      Dataset<?> dataset, String side, double... coverages) {
    return new GroupedQuantileRegressionModel(
            (GroupedModel)
                new CalibrateRequest(coverages, side).run(held(), Reader.of(Source.of(dataset))))
        .setParent(parent());
  }

  /** Each group's columns, and then those of {@link QuantileRegressionModel#calibration}. */
  public Dataset<Row> calibration() {
    return fits.calibration().dataset();
  }

  /**
   * One group's model, with this one's parameters.
   *
   * @param values one for each of the group's columns; null where it is missing
   */
  public QuantileRegressionModel group(@Nullable Object... values) {
    // A lone null arrives as no array at all.
    return new QuantileRegressionModel(
        held().group(values == null ? Collections.singletonList(null) : Arrays.asList(values)));
  }

  /**
   * Adds {@link #predictionCol} and {@link #quantilesCol}. It shuffles the rows, so they cannot be
   * a stream.
   */
  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    return PredictRequest.transform().lazily(held(), dataset);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    fits.keys().key(schema);
    return PredictRequest.transform().schema(held(), schema);
  }

  @Override
  public GroupedQuantileRegressionModel copy(ParamMap extra) {
    return copyValues(new GroupedQuantileRegressionModel(held()), extra).setParent(parent());
  }

  @Override
  public String uid() {
    return fits.uid();
  }
}
