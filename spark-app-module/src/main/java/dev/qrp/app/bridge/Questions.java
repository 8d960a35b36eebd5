package dev.qrp.app.bridge;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.app.cli.TargetSpec;
import dev.qrp.app.report.PopulationPlots;
import dev.qrp.app.report.Report;
import dev.qrp.app.report.ResultPlots;
import dev.qrp.app.report.Sheet;
import dev.qrp.assessment.FitCheck;
import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import dev.qrp.ml.CdfPoint;
import dev.qrp.ml.CurvePoint;
import dev.qrp.ml.Functional;
import dev.qrp.ml.Hypothesis;
import dev.qrp.ml.Internals;
import dev.qrp.ml.MarginalQuantile;
import dev.qrp.ml.PartiallyLinear;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Result;
import dev.qrp.ml.Target;
import dev.qrp.ml.Uniform;
import dev.qrp.spark.Input;
import dev.qrp.spark.Source;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The calls to a fitted model. */
final class Questions {
  private final Call call;
  private final QuantileRegressionModel model;
  private final Progress notes = Progress.silent();

  Questions(Call call, QuantileRegressionModel model) {
    this.call = call;
    this.model = model;
  }

  Reply answer() {
    return switch (call.name()) {
      case "coefficients" -> Reply.table(model.coefficients());
      case "penalties" -> Reply.table(model.penalties());
      case "path" -> Reply.table(model.path());
      case "curve" -> Reply.table(curve());
      case "cdf" -> Reply.table(cdf());
      case "functional" ->
          Reply.table(
              model.functional(
                  target(), Names.choice(call.text("name"), Functional.class, "functional")));
      case "test" -> Reply.table(test());
      case "partiallyLinear" -> Reply.table(partiallyLinear());
      case "kernel" -> Reply.table(model.kernel(call.numbers("loadings")));
      case "marginal" -> Reply.table(marginal());
      case "plotMarginal" -> plotMarginal();
      case "calibration" -> Reply.table(model.calibration());
      case "conformalize" -> conformalize();
      case "plot" ->
          Reply.of(Sheet.of(model, call.texts("terms"), notes)).withWarnings(notes.messages());
      case "plotCurve" -> plotCurve();
      case "plotCdf" -> plotCdf();
      case "report" -> report();
      default -> Predicting.answer(call, model);
    };
  }

  private Reply conformalize() {
    QuantileRegressionModel calibrated = model.conformalize(call.data(), call.numbers("coverages"));
    return Reply.described(calibrated).withWarnings(calibrated.calibration().warnings());
  }

  private Result<MarginalQuantile> marginal() {
    return model.marginal(target(), call.numbers("taus"));
  }

  private Reply plotMarginal() {
    Result<MarginalQuantile> result = marginal();
    return Reply.of(
            PopulationPlots.marginal(
                result.rows(), wanted().label(model), !wanted().contrast().isEmpty()))
        .withWarnings(result.warnings());
  }

  private TargetSpec wanted() {
    TargetSpec wanted = Json.MAPPER.convertValue(call.get("target"), TargetSpec.class);
    wanted.check(call.hasData(), "");
    return wanted;
  }

  private Target target() {
    return wanted().of(call.hasData() ? Target.at(call.data()) : Target.atTypicalRow());
  }

  private Result<CurvePoint> curve() {
    Uniform over = Names.choice(call.text("uniform"), Uniform.class, "choice of uniform");
    return call.get("rearrange").asBoolean()
        ? model.rearrangedCurve(target(), over)
        : model.curve(target(), over);
  }

  private Result<CdfPoint> cdf() {
    return model.cdf(target(), call.numbers("ys"));
  }

  private Result<?> test() {
    String term = call.text("term");
    if (term.isEmpty() == (!call.hasData() && wanted().isPlain())) {
      throw new InputException("give either a term, or a target with at, derivative or contrast.");
    }
    Hypothesis chosen = Names.choice(call.text("null"), Hypothesis.class, "null hypothesis");
    return term.isEmpty() ? model.test(target(), chosen) : model.test(term, chosen);
  }

  private Result<?> partiallyLinear() {
    String show =
        Names.resolve(
            call.text("show"), List.of("region", "correlation", "blocks"), "choice of show");
    PartiallyLinear parts = model.partiallyLinear(call.data());
    double[] pair = call.numbers("taus");
    return switch (show) {
      case "region" -> parts.jointRegion();
      case "correlation" -> parts.correlations();
      default -> parts.blocks(pair[0], pair[1]);
    };
  }

  private Reply plotCurve() {
    Result<CurvePoint> result = curve();
    ResultPlots.Axis axis =
        result.rows().size() > model.levels().length
            ? ResultPlots.Axis.along(Source.of(usedColumns(call.data())))
            : ResultPlots.Axis.ONE_POINT;
    return Reply.of(ResultPlots.curves(result.rows(), model.levels(), wanted().label(model), axis))
        .withWarnings(result.warnings());
  }

  private Dataset<Row> usedColumns(Dataset<Row> points) {
    return points.select(
        wanted().columns(model).stream()
            .map(name -> Input.reference(Names.resolve(name, List.of(points.columns()), "column")))
            .toArray(Column[]::new));
  }

  private Reply plotCdf() {
    Result<CdfPoint> result = cdf();
    return Reply.of(
            ResultPlots.distributions(
                result.rows(),
                call.numbers("ys"),
                Internals.fit(model).design().spec().formula().response().text(),
                wanted().contrast().isEmpty() ? model.levels() : new double[0]))
        .withWarnings(result.warnings());
  }

  private Reply report() {
    JsonNode carried = call.get("check");
    FitCheck check =
        carried.isObject()
            ? Json.MAPPER.convertValue(carried, CarriedCheck.class).restored()
            : new FitCheck(0, List.of(), 0);
    List<String> warnings = new ArrayList<>(Warning.messages(Report.warnings(model, check)));
    if (!carried.isObject()) {
      warnings.add(
          "a saved model has no rows, so this report has no check of fit. The model's evaluate,"
              + " with by, makes one.");
    }
    String html =
        Report.html(model, model.coefficients().rows(), check, warnings, call.text("code"), notes);
    return Reply.of(html).withWarnings(notes.messages());
  }
}
