package dev.qrp.service;

import dev.qrp.assessment.Conformal;
import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Field;
import dev.qrp.data.Kind;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.Rounding;
import dev.qrp.model.Calibration;
import dev.qrp.model.Fit;
import dev.qrp.model.Side;
import dev.qrp.source.GroupFits;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import dev.qrp.spark.GroupCalibration;
import dev.qrp.spark.Input;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Copies a model, with prediction intervals that are calibrated on other rows.
 *
 * @param side both, lower or upper
 * @param counts these rows' column of counts; empty for the model's
 */
public record CalibrateRequest(double[] coverages, String side, String counts) {
  public CalibrateRequest(double[] coverages, String side) {
    this(coverages, side, "");
  }

  public Model run(Model model, Reader reader) {
    ModelSpec spec = model.spec();
    // The weights and clusters are read if they are there, so that they can be refused or used.
    Map<String, Kind> kinds = new HashMap<>(spec.kinds());
    kinds.putIfAbsent(spec.weights(), Kind.NUMBER);

    model.clusters().forEach(name -> kinds.putIfAbsent(name, Kind.TEXT));
    LabelledRows rows =
        new LabelledRows(
            model.counting(counts),
            reader.read(
                new Needs(
                        spec.formula().variables(), kinds, model.groupColumns(), Needs.Others.KNOWN)
                    .counted(model.counting(counts).settings(), counts),
                false));
    Conformal conformal =
        new Conformal(
            Conformal.checked(coverages),
            Names.choice(side, Side.class, "side"),
            independentUnits(spec, rows.source(), rows.progress()));
    List<Input> inputs = rows.inputs("", conformal.clusters());
    Fit fit = model.fit();
    Model calibrated;
    if (model instanceof GroupedModel grouped) {
      GroupCalibration found =
          GroupCalibration.of(
              rows.source().dataset(),
              grouped.fits().onSpark(),
              inputs,
              conformal,
              rows.progress());
      calibrated =
          new GroupedModel(
              model.uid(),
              model.settings(),
              fit.with(found.summary()),
              grouped.counts(),
              GroupFits.of(found.table()),
              "");
    } else {
      Calibration found =
          rows.read(
              conformal.outputs(fit),
              inputs,
              (table, forecast) -> conformal.calibrate(table, fit, forecast, rows.progress()));
      calibrated = model.single().with(fit.with(found));
    }
    calibrated.calibrationWarnings().forEach(Modelling::log);
    return calibrated;
  }

  /** The guarantee is for rows that are alike, which weights deny. */
  private static List<Field> independentUnits(ModelSpec spec, Source source, Progress progress) {
    if (!spec.weights().isEmpty() && Names.find(spec.weights(), source.columns()).isPresent()) {
      throw InputException.of(
          "conformal intervals have no guarantee with weights, which column %s holds. Drop that"
              + " column to count each row once.",
          Text.quote(spec.weights()));
    } else if (!spec.weights().isEmpty()) {
      progress.warn(
          Warning.Kind.ABSENT_COLUMN,
          "the model has weights, but there is no column %s here, so the guarantee is for rows that"
              + " count once each.",
          Text.quote(spec.weights()));
    }
    if (!spec.columns(Field.Role.TIME).isEmpty()) {
      progress.warn(
          Warning.Kind.DEPENDENT_ROWS,
          "the model's rows are serially dependent, and the guarantee is for independent rows."
              + " Check the coverage on later ones.");
    }
    // A panel predicts only for the units that it has, so they are no new draw.
    List<Field> clusters =
        LabelledRows.dependence(
            new ModelSpec(
                spec.formula(),
                spec.kinds(),
                "",
                spec.dependence().stream()
                    .filter(
                        way ->
                            way.role() == Field.Role.CLUSTER
                                && spec.formula()
                                    .parts()
                                    .factorColumns()
                                    .noneMatch(way.name()::equalsIgnoreCase))
                    .toList(),
                Rounding.NONE),
            source,
            "the guarantee takes the rows",
            progress);
    if (clusters.size() > 1) {
      throw InputException.of(
          "conformal intervals have no guarantee with two kinds of clusters. Drop column %s or %s.",
          Text.quote(clusters.get(0).name()), Text.quote(clusters.get(1).name()));
    }
    return clusters;
  }
}
