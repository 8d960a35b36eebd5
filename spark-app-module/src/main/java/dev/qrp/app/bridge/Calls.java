package dev.qrp.app.bridge;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.app.io.output.Output;
import dev.qrp.app.io.output.SavedModels;
import dev.qrp.app.report.Charts;
import dev.qrp.app.report.EffectsReport;
import dev.qrp.app.report.GroupReport;
import dev.qrp.app.report.ModelTable;
import dev.qrp.app.report.Report;
import dev.qrp.app.report.Scorecard;
import dev.qrp.app.report.Sheet;
import dev.qrp.app.report.TableModel;
import dev.qrp.common.InputException;
import dev.qrp.common.Warning;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.questions.Answer;
import dev.qrp.questions.Asked;
import dev.qrp.questions.Dots;
import dev.qrp.questions.Question;
import dev.qrp.service.CalibrateRequest;
import dev.qrp.service.CarriedCheck;
import dev.qrp.service.CarriedModel;
import dev.qrp.service.DesignRequest;
import dev.qrp.service.EffectsRequest;
import dev.qrp.service.ExportRequest;
import dev.qrp.service.FitRequest;
import dev.qrp.service.GroupFitRequest;
import dev.qrp.service.GroupedModel;
import dev.qrp.service.MetricRequest;
import dev.qrp.service.Model;
import dev.qrp.service.Modelling;
import dev.qrp.service.PlanRequest;
import dev.qrp.service.PredictRequest;
import dev.qrp.service.SingleModel;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FSError;

/** Turns each call into a request of the service. */
public final class Calls {
  private Calls() {}

  /** A failure is a reply too, so a client sees no Java trace. */
  public static Reply answer(Callable<Reply> work) {
    try {
      return work.call();
    } catch (Exception | VirtualMachineError | LinkageError | FSError failure) {
      return Reply.failed(failure);
    }
  }

  public static Reply dispatch(Call call) throws IOException {
    Reply reply =
        switch (call.name()) {
          case "reads" ->
              Reply.of(Needs.toFit(List.of(call.settings()), List.of()).mentioned().toList());
          case "responseColumn" -> Reply.of(Modelling.responseColumn(call.text("formula")));
          case "vocabulary" -> Reply.of(Descriptions.vocabulary());
          case "spelled" ->
              Reply.of(Json.texts(call.get("terms")).stream().map(Modelling::spelled).toList());
          case "columns" ->
              Reply.of(
                  call.rows()
                      .read(new Needs(List.of(), Map.of(), List.of(), Needs.Others.AS_TEXT), false)
                      .columns());
          case "fit" -> fit(call);
          case "fitGroups" -> fitGroups(call);
          case "qteReads" ->
              Reply.of(new EffectsRequest(call.settings()).needs().mentioned().toList());
          case "qte" -> treatmentEffects(call);
          case "plan" ->
              Reply.of(
                  new PlanRequest(
                          call.settings(),
                          call.get("rows").asLong(),
                          call.get("tolerance").asDouble(PlanRequest.DEFAULT_TOLERANCE),
                          call.get("failure").asDouble(PlanRequest.DEFAULT_FAILURE))
                      .run(call.rows()));
          case "load" ->
              Reply.of(
                  SavedModels.at(call.engine(), call.text("path"))
                      .run(
                          Optional.of(call.get("byGroup"))
                              .filter(JsonNode::isBoolean)
                              .map(JsonNode::asBoolean)));
          case "save" -> save(call);
          case "describe" -> Reply.of(call.model());
          case "predict" -> predict(call, call.object("arguments", PredictRequest.class));
          case "predictionWarnings" ->
              Reply.of(
                  PredictRequest.warnings(call.model(), toScore(call, PredictRequest.transform())));
          case "predictionNames" ->
              Reply.of(PredictRequest.served(call.model()).names(call.model()));
          case "calibrate" -> calibrate(call);
          case "export" ->
              Reply.of(
                  new ExportRequest(
                          call.text("table"),
                          call.text("dialect"),
                          call.object("arguments", PredictRequest.class))
                      .run(call.model().single()));
          case "design" -> Reply.rows(new DesignRequest().run(call.model().single(), call.rows()));
          case "ask" -> ask(call);
          case "metric" ->
              Reply.of(
                  new MetricRequest(call.settings()).run(call.sent().orElseThrow(), call.notes()));
          case "isLargerBetter" -> Reply.of(new MetricRequest(call.settings()).isLargerBetter());
          case "table" ->
              table(
                  call.object("arguments", ModelTable.class),
                  List.of(call.object("models", TableModel[].class)));
          default ->
              call.model() instanceof GroupedModel grouped
                  ? ofGroups(call, grouped)
                  : ofOne(call, call.model().single());
        };
    return reply.withWarnings(call.notes().warnings());
  }

  private static Reply ofOne(Call call, SingleModel model) {
    return switch (call.name()) {
      case "coefficients" -> Reply.table(model.coefficients());
      case "penalties" -> Reply.table(model.penalties());
      case "diagnostics" -> Reply.table(model.diagnostics());
      case "path" -> Reply.table(model.path());
      case "calibration" -> Reply.table(model.calibration());
      case "effects" -> effects(model, model.effects(call.engine()::spark));
      case "tableModel" -> Reply.of(TableModel.of(call.text("name"), model));
      case "dots" -> Reply.of(Dots.of(model, call.rows()));
      case "files" -> Reply.of(CarriedModel.packed(model));
      case "plot" -> Reply.of(Sheet.of(model, Json.texts(call.get("terms")), call.notes()));
      case "report" -> report(call, model);
      default -> unknown(call.name());
    };
  }

  private static Reply ofGroups(Call call, GroupedModel model) {
    return switch (call.name()) {
      case "groups" -> Reply.rows(model.groups());
      case "coefficients" -> Reply.rows(model.coefficients());
      case "diagnostics" -> Reply.rows(model.diagnostics());
      case "calibration" -> Reply.rows(model.calibration());
      case "group" ->
          Reply.of(
              model.group(
                  Json.items(call.get("values"))
                      .map(value -> value.isNull() ? null : value.asText())
                      .toList()));
      case "report" ->
          Reply.of(
              GroupReport.html(
                  model, Warning.lines(model.warnings()), call.text("code"), call.notes()));
      default -> unknown(call.name());
    };
  }

  private static Reply table(ModelTable table, List<TableModel> models) {
    return Reply.of(table.of(models)).withWarnings(table.doubts(models));
  }

  private static Reply unknown(String name) {
    throw InputException.of(
        "there is no call %s for this kind of model. If there should be, use the jar that came with"
            + " the package.",
        name);
  }

  private static Reply fit(Call call) {
    List<JsonNode> stages =
        call.get("estimators").isArray()
            ? Json.items(call.get("estimators")).toList()
            : List.of(call.get("stage"));
    List<FitRequest.Fitted> fits =
        new FitRequest(
                stages.stream().map(call::settings).toList(), call.get("check").asBoolean(true))
            .run(call.rows(), call.listener(), call.notes());
    List<Model> models =
        IntStream.range(0, fits.size())
            .mapToObj(i -> named(fits.get(i).model(), stages.get(i)))
            .toList();
    return Reply.of(
            models,
            IntStream.range(0, fits.size())
                .mapToObj(
                    i ->
                        Descriptions.of(models.get(i))
                            .putPOJO("check", CarriedCheck.of(fits.get(i))))
                .toList())
        .withWarnings(fits.stream().flatMap(fitted -> fitted.warnings().stream()).toList());
  }

  /** As in Spark ML, a model has its estimator's name. */
  private static Model named(Model model, JsonNode stage) {
    return model.with(stage.path("uid").asText(model.uid()), model.settings());
  }

  private static Reply fitGroups(Call call) {
    Settings settings = call.settings();
    Model model =
        new GroupFitRequest(settings, false)
            .run(
                call.rows()
                    .read(
                        Needs.toFit(List.of(settings), List.of(settings.get(Options.GROUPS))),
                        false),
                call.listener());
    return Reply.of(named(model, call.get("stage"))).withWarnings(model.warnings());
  }

  private static Reply treatmentEffects(Call call) {
    EffectsRequest.Estimated found =
        new EffectsRequest(call.settings()).run(call.rows(), call.listener());
    return Reply.table(found.effects())
        .with("balance", Reply.columns(found.balance().columns(), found.balance().cells().toList()))
        .with("text", String.join("\n", new Scorecard(found).lines()))
        .with(
            "report",
            EffectsReport.html(
                found, Warning.lines(found.effects().said()), call.text("code"), call.notes()));
  }

  private static Reply save(Call call) throws IOException {
    Output.replacing(call.engine(), call.text("path"), call.get("overwrite").asBoolean())
        .write(staging -> SavedModels.save(call.model(), staging));
    return new Reply();
  }

  private static Reply predict(Call call, PredictRequest wanted) {
    return Reply.rows(
        wanted.run(call.model(), toScore(call, wanted), call.sent().isEmpty(), call.notes()));
  }

  private static Source toScore(Call call, PredictRequest wanted) {
    return call.rows().read(wanted.needs(call.model(), Needs.Others.DROPPED), true);
  }

  private static Reply calibrate(Call call) {
    Model calibrated =
        new CalibrateRequest(Json.numbers(call.get("coverages")), call.get("side").asText("both"))
            .run(call.model(), call.rows());
    return Reply.of(calibrated).withWarnings(calibrated.calibrationWarnings());
  }

  private static Reply ask(Call call) {
    ServiceLoader.Provider<Question> known = Question.all().get(call.text("question"));
    if (known == null) {
      return unknown(call.text("question"));
    }
    Question question = call.object("arguments", known.type());
    question.check(call.anyRows().isPresent(), "");
    Answer answer =
        question.answer(
            new Asked(
                question.has(Question.Trait.FITS) ? Optional.empty() : Optional.of(call.model()),
                call.settings(),
                call.anyRows(),
                path -> call.reader(call.input().at(path)),
                call.listener()));
    return call.get("plot").asBoolean()
        ? Reply.of(Charts.svg(answer.chart().get())).withWarnings(answer.table().said())
        : Reply.table(answer.table()).with("remark", answer.remark());
  }

  /** Those that Spark fitted stay there. */
  private static Reply effects(SingleModel model, Source rows) {
    return model.shuffles() ? Reply.rows(rows) : Reply.table(rows.columns(), rows.collect());
  }

  private static Reply report(Call call, SingleModel model) {
    boolean checked = call.get("check").isObject();
    FitRequest.Fitted fitted =
        (checked ? call.object("check", CarriedCheck.class) : CarriedCheck.NONE).with(model);
    List<String> warnings = new ArrayList<>(Warning.lines(fitted.warnings()));
    if (!checked) {
      warnings.add(
          "note: a saved model has no rows, so this report has no check of fit. The model's"
              + " evaluate, with by, makes one.");
    }
    return Reply.of(
        Report.html(
            fitted, model.coefficients().rows(), warnings, call.text("code"), call.notes()));
  }
}
