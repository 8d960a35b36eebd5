package dev.qrp.ml;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.format.Folder;
import dev.qrp.format.GroupFiles;
import dev.qrp.format.ModelFiles;
import dev.qrp.model.Fit;
import dev.qrp.model.GroupCounts;
import dev.qrp.spark.GroupCalibration;
import dev.qrp.spark.GroupFits;
import dev.qrp.spark.GroupKeys;
import dev.qrp.spark.GroupTable;
import dev.qrp.spark.Location;
import dev.qrp.spark.Source;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.function.Supplier;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A fitted process for each group. The fits stay on the executors' disks. Each row is scored by its
 * own group's fit, and a row whose group has none follows {@link #handleInvalid}.
 */
public final class GroupedQuantileRegressionModel extends Model<GroupedQuantileRegressionModel>
    implements QuantilePredictor, GroupedQuantileRegressionModelSetters, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;

  /** Some group's fit, which has what all share. */
  final Fit example;

  final GroupCounts counts;
  final GroupFits fits;

  /** The folder from which the fits are read; empty if they were not loaded. */
  private final String source;

  GroupedQuantileRegressionModel(
      String uid, Fit example, GroupCounts counts, GroupFits fits, String source) {
    this.uid = uid;
    this.example = example;
    this.counts = counts;
    this.source = source;
    this.fits = fits;
    Parameters.setDefaults(this);
  }

  public static MLReader<GroupedQuantileRegressionModel> read() {
    return new ModelFolder.Reader<>(GroupFiles.MODEL_CLASS, GroupedQuantileRegressionModel::open);
  }

  public static GroupedQuantileRegressionModel load(String path) {
    return read().load(path);
  }

  private static GroupedQuantileRegressionModel open(
      String uid, Folder folder, Location place, Supplier<SparkSession> spark) throws IOException {
    Fit example = ModelFiles.readWithoutCovariance(folder);
    GroupCounts counts = GroupFiles.read(folder);
    Location files = place.child(GroupFiles.FITS);
    GroupTable table =
        files.isFolder()
            ? GroupTable.read(spark.get(), new GroupKeys(counts.columns(), counts.types()), files)
                .held()
            : null;
    if (table == null || table.rows().count() != counts.groups()) {
      throw ModelFiles.damaged(
          folder, Text.format("it does not hold its %s", Text.count(counts.groups(), "group")));
    }
    return new GroupedQuantileRegressionModel(uid, example, counts, table, place.path().toString());
  }

  @Override
  public MLWriter write() {
    return writer(folder -> table().write(folder));
  }

  /** The argument writes the table of fits. */
  ModelFolder.Writer writer(ModelFolder.Data table) {
    return new ModelFolder.Writer(
        this,
        folder -> {
          table.write(folder.child(GroupFiles.FITS));
          ModelFiles.write(example, name -> folder.child(name).create());
          GroupFiles.write(counts, name -> folder.child(name).create());
        }) {
      @Override
      public void save(String path) throws IOException {
        // Spark would delete the only lasting copy first. A pipeline has done so already, and must
        // be able to write it again.
        if (!source.isEmpty()
            && Location.of(sparkSession(), source).exists()
            && (source + "/").startsWith(Location.of(sparkSession(), path).path() + "/")) {
          throw InputException.of(
              "the model reads its fits from %s, so it cannot be saved there. Name another folder.",
              path);
        }
        super.save(path);
      }
    };
  }

  GroupTable table() {
    return fits.onSpark();
  }

  /** How the fits went. */
  public GroupedSummary summary() {
    return new GroupedSummary(
        example.design().spec().formula().text(),
        counts.columns(),
        counts.groups(),
        counts.fitted(),
        counts.optimal(),
        counts.rows(),
        Warning.messages(counts.warnings()),
        Warning.kinds(counts.warnings()));
  }

  /**
   * A row for each group: its columns, its {@code rows}, whether its fit is {@code optimal}, and
   * the {@code problem} if it has none.
   */
  public Dataset<Row> groups() {
    return fits.listing().dataset();
  }

  /** Each group's columns, and then those of {@link QuantileRegressionModel#coefficients}. */
  public Dataset<Row> coefficientTable() {
    return coefficients().dataset();
  }

  Source coefficients() {
    return fits.answers(CoefficientRows.schema(), new CoefficientRows(Parameters.confidence(this)));
  }

  /**
   * A copy in which each group's intervals are calibrated on its own rows, as {@link
   * QuantileRegressionModel#conformalize(Dataset, String, double...)} does it. A group with too few
   * rows gets intervals without ends.
   */
  public GroupedQuantileRegressionModel conformalize(
      Dataset<?> dataset, String side, double... coverages) {
    GroupCalibration found =
        new Assessment(this, Source.of(dataset)).byGroup(table(), coverages, side);
    found.summary().warnings().forEach(Training::warn);
    return copyValues(
            new GroupedQuantileRegressionModel(
                uid, example.with(found.summary()), counts, found.table(), ""),
            ParamMap.empty())
        .setParent(parent());
  }

  /** Each group's columns, and then those of {@link QuantileRegressionModel#calibration}. */
  public Dataset<Row> calibration() {
    return fits.answers(Margins.of(example).schema(), fit -> Margins.of(fit).cells().toList())
        .dataset();
  }

  /**
   * One group's model, with this one's parameters.
   *
   * @param values one for each of the group's columns; null where it is missing
   */
  public QuantileRegressionModel group(@Nullable Object... values) {
    GroupTable table = table();
    // A lone null arrives as no array at all.
    String key =
        table.keys().key(values == null ? Collections.singletonList(null) : Arrays.asList(values));
    Fit fit =
        table
            .find(key)
            .orElseThrow(
                () ->
                    InputException.of(
                        "the model has no group with %s.", table.keys().describe(key)));
    return copyValues(new QuantileRegressionModel(uid, fit), ParamMap.empty());
  }

  /**
   * Adds {@link #predictionCol} and {@link #quantilesCol}. It shuffles the rows, so they cannot be
   * a stream.
   */
  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    return new Scorer(this).transform(dataset);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    fits.keys().key(schema);
    return new Scorer(this).schema(schema);
  }

  @Override
  public GroupedQuantileRegressionModel copy(ParamMap extra) {
    return copyValues(bare(uid), extra).setParent(parent());
  }

  GroupedQuantileRegressionModel bare(String newUid) {
    return new GroupedQuantileRegressionModel(newUid, example, counts, fits, source);
  }

  @Override
  public String uid() {
    return uid;
  }
}
