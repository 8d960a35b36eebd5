package dev.qrp.app.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.github.mustachejava.DefaultMustacheFactory;
import dev.qrp.assessment.FitCheck;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.data.Kind;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Points;
import dev.qrp.ml.Coefficient;
import dev.qrp.ml.FitSummary;
import dev.qrp.model.Fit;
import dev.qrp.model.LevelGrid;
import dev.qrp.model.Particulars;
import dev.qrp.options.Feature;
import dev.qrp.options.FitKind;
import dev.qrp.service.FitRequest;
import dev.qrp.service.FitTables;
import dev.qrp.service.SingleModel;
import java.io.InputStreamReader;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Fills the template of report.html, which escapes all text. */
public final class Report {
  /** Past this many, coefficients are only in the CSV file. */
  private static final int MOST_FIGURES = 250;

  private static final int MOST_DIAGNOSED = 9;

  private Report() {}

  /** If all else fails, a page that says so. */
  public static String html(
      FitRequest.Fitted fitted,
      List<Coefficient> coefficients,
      List<String> warnings,
      String call,
      Progress progress) {
    return FitRequest.guarded(
        "everything",
        () -> whole(fitted.model(), coefficients, fitted.check(), warnings, call, progress),
        "<!DOCTYPE html><title>qrp</title><p>The report could not be made. fit.json says why, and"
            + " the fit is whole.</p>\n",
        progress);
  }

  private static String whole(
      SingleModel model,
      List<Coefficient> coefficients,
      FitCheck check,
      List<String> warnings,
      String call,
      Progress progress) {
    Fit fit = model.fit();
    Bands bands = new Bands(fit, model.confidence());
    FitSummary summary = model.summary();
    int[] columns = CoefficientFigures.columns(fit);
    TypicalRowFigures typical = new TypicalRowFigures(bands, progress);
    Map<String, Object> fields = new HashMap<>();
    fields.put("formula", summary.formula());
    fields.put("overview", Overview.ofFit(summary));
    fields.put("errors", Overview.ofErrors(model));
    fields.put("penalty-notes", FitNotes.of(fit));
    fields.put("is-lasso", !fit.supports(Feature.ERRORS_OF_ALL_TERMS));
    fields.put("has-least-squares", fit.supports(Feature.LEAST_SQUARES));
    fields.put("path", fields(PathFigures.of(fit, progress)));
    fields.put(
        "penalties",
        FitTables.penalties(fit).rows().stream()
            .limit(MOST_FIGURES)
            .map(
                row ->
                    List.of(
                        row.term(),
                        Text.plain(row.tau()),
                        Text.format("%.4g", row.lambda()),
                        Text.format("%.8g", row.objective())))
            .toList());
    fields.put(
        "has-bands",
        IntStream.range(0, fit.grid().size()).anyMatch(fit.estimatedCovariance()::has));
    fields.put("size", Points.text(Kind.NUMBER, 100 - 100 * model.confidence().coverage(), 6));
    fields.put("draws", Text.format("%,d", model.confidence().draws()));
    fields.put("floor", model.confidence().floor());
    fields.put("checks", fields(FitCheckFigures.of(check, progress)));
    fields.put("scope", FitCheckFigures.scope(check, summary));
    fields.put("confidence", Text.number(100 * model.confidence().coverage()));
    fields.put(
        "coefficients",
        fields(
            CoefficientFigures.of(
                bands,
                coefficients,
                Arrays.copyOf(columns, Math.min(columns.length, MOST_FIGURES)),
                progress)));
    fields.put(
        "omitted",
        columns.length > MOST_FIGURES ? List.of(columns.length - MOST_FIGURES) : List.of());
    fields.put("smooth", fields(typical.smoothTerms(variable -> true)));
    fields.put("distribution", fields(List.of(typical.distribution())));
    fields.put("typical", typical.describeRow());
    fields.put(
        "levels",
        summary.levels().stream()
            .map(
                level ->
                    List.of(
                        Text.plain(level.tau()),
                        Text.format("%.8g", level.loss()),
                        level.optimal() ? "yes" : "no",
                        Text.format("%.2f", level.remainder())))
            .toList());
    int[] some =
        fit.grid().size() <= MOST_DIAGNOSED
            ? IntStream.range(0, fit.grid().size()).toArray()
            : LevelGrid.someLevels(fit.taus());
    fields.put(
        "diagnosed",
        Arrays.stream(some).mapToObj(k -> ResultPlots.levelLabel(fit.taus()[k])).toList());
    fields.put(
        "diagnostics",
        fit.particulars().kind() == FitKind.PLAIN
            ? List.of()
            : fit.particulars().measures().stream()
                .limit(MOST_FIGURES)
                .map(measure -> row(measure, some))
                .toList());
    fields.put("has-distribution", fit.supports(Feature.DISTRIBUTIONS));
    fields.put("warnings", warnings);
    fields.put("call", call);
    List.of("warnings", "smooth", "coefficients", "checks", "path", "penalties", "diagnostics")
        .forEach(name -> fields.put("has-" + name, !List.of().equals(fields.get(name))));
    return filled("report", fields);
  }

  /** A measure that is for all levels stands under each. */
  private static List<String> row(Particulars.Measure measure, int[] levels) {
    return Stream.concat(
            Stream.of(measure.name(), measure.term()),
            Arrays.stream(levels)
                .mapToDouble(k -> measure.values()[Math.min(k, measure.values().length - 1)])
                .mapToObj(
                    value ->
                        Double.isInfinite(value)
                            ? "no end"
                            : Double.isNaN(value) ? "" : Text.rounded(value, 4)))
        .toList();
  }

  static String filled(String template, Map<String, Object> fields) {
    StringWriter html = new StringWriter();
    new DefaultMustacheFactory(
            name ->
                new InputStreamReader(
                    requireNonNull(Report.class.getResourceAsStream(name)), UTF_8))
        .compile(template + ".mustache")
        .execute(html, fields);
    return html.toString();
  }

  private static List<Map<String, Object>> fields(List<Figure> figures) {
    return figures.stream().map(Figure::fields).toList();
  }
}
