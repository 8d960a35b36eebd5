package dev.qrp.questions;

import dev.qrp.assessment.IntervalScores;
import dev.qrp.assessment.Residuals;
import dev.qrp.assessment.Scoring;
import dev.qrp.assessment.SliceScores;
import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import dev.qrp.data.Field;
import dev.qrp.data.Kind;
import dev.qrp.data.Table;
import dev.qrp.formula.Expression;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.ResponseScale;
import dev.qrp.inference.Dependence;
import dev.qrp.ml.GroupScore;
import dev.qrp.ml.IntervalScore;
import dev.qrp.ml.LevelScore;
import dev.qrp.ml.Result;
import dev.qrp.model.Bracket;
import dev.qrp.model.Forecast;
import dev.qrp.model.Outputs;
import dev.qrp.model.ScaledForecast;
import dev.qrp.options.Options;
import dev.qrp.service.LabelledRows;
import dev.qrp.service.Model;
import dev.qrp.service.ModelColumns;
import dev.qrp.source.Source;
import dev.qrp.spark.Binding;
import dev.qrp.spark.Input;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.apache.spark.sql.types.StructType;

/** Scores a model's quantiles against the responses in some rows. */
public final class Scores {
  private final LabelledRows rows;
  private final Model model;
  private final ModelSpec spec;
  private final Progress progress;
  private final double[] taus;

  public Scores(Model model, Source source) {
    this.model = model;
    rows = new LabelledRows(model, source);
    spec = model.spec();
    progress = rows.progress();
    taus = model.levels();
  }

  private Outputs quantiles() {
    return Outputs.quantiles(taus, model.settings().get(Options.REARRANGE));
  }

  /** The response on the model's scale. */
  private ModelSpec outcome(String weights) {
    ResponseScale scale = model.scale();
    return (scale == null
            ? spec
            : spec.with(
                Formula.withoutTerms(
                    scale.column(), new Expression.Name(scale.column()), true, List.of())))
        .constant(weights);
  }

  private <R> R read(Outputs outputs, List<Input> inputs, BiFunction<Table, Forecast, R> work) {
    ResponseScale scale = model.scale();
    return rows.read(
        outputs,
        inputs,
        (table, forecast) ->
            work.apply(table, scale == null ? forecast : new ScaledForecast(forecast, scale)));
  }

  private String weights() {
    return LabelledRows.weights(spec, rows.source(), "the scores", progress);
  }

  public Result<LevelScore> overall() {
    String weights = weights();
    List<Scoring.Score> scores =
        read(
            quantiles(),
            rows.inputs(weights, List.of()),
            (table, forecast) -> Scoring.score(table, forecast, outcome(weights), taus, progress));
    return new Result<>(
        LevelScore.class,
        scores.stream()
            .map(
                score ->
                    new LevelScore(score.tau(), score.loss(), score.coverage(), score.pseudoR1()))
            .toList(),
        progress.warnings());
  }

  public Result<IntervalScore> intervals(double[] coverages) {
    List<Bracket> brackets = ModelColumns.brackets(model.fit(), coverages);
    String weights = weights();
    List<IntervalScores> scores =
        read(
            new Outputs(
                new double[0], brackets.stream().mapToDouble(Bracket::coverage).toArray(), true),
            rows.inputs(weights, List.of()),
            (table, forecast) ->
                IntervalScores.of(
                    table,
                    new Residuals(
                        forecast,
                        Bracket.levels(brackets),
                        outcome(weights).asRecorded(),
                        List.of(),
                        List.of()),
                    progress));
    List<IntervalScore> found = new ArrayList<>();
    for (IntervalScores score : scores) {
      Bracket bracket = brackets.get(found.size());
      found.add(
          new IntervalScore(
              bracket.coverage(),
              bracket.isCalibrated(),
              score.rows(),
              score.inside(),
              score.below(),
              score.above(),
              score.width()));
    }
    return new Result<>(IntervalScore.class, found, progress.warnings());
  }

  public Result<GroupScore> by(String wanted) {
    StructType schema = rows.source().schema();
    String weights = weights();
    String field = Names.resolve(wanted, rows.source().columns(), "column");
    // A variable of the model is grouped as the model reads it.
    String column = Names.find(field, spec.formula().variables()).orElse(field);
    Kind kind =
        Optional.ofNullable(spec.kinds().get(column))
            .or(() -> Input.kindOf(schema.apply(field).dataType()))
            .orElse(Kind.TEXT);
    List<Field> ways =
        LabelledRows.dependence(spec, rows.source(), "the intervals take the rows", progress);
    List<Input> inputs = rows.inputs(weights, ways);
    inputs.add(
        spec.kinds().containsKey(column)
            ? Binding.inputs(schema, spec, List.of(column)).get(0)
            : Input.of(schema, column, kind));
    boolean factor = !model.fit().design().categories(column).isEmpty();
    SliceScores scores =
        read(
            quantiles(),
            inputs,
            (table, forecast) ->
                SliceScores.of(
                    Dependence.asClusters(table, ways),
                    new Residuals(forecast, taus, outcome(weights), ways, List.of(column)),
                    kind,
                    factor,
                    model.confidence().coverage(),
                    progress));
    warn(scores);
    return new Result<>(
        GroupScore.class,
        scores.slices().stream().flatMap(Scores::rows).toList(),
        progress.warnings());
  }

  private void warn(SliceScores scores) {
    String column = scores.column();
    if (spec.formula().predictors().contains(column)) {
      scores
          .finding()
          .ifPresent(
              finding ->
                  progress.warn(
                      Warning.Kind.POOR_FIT,
                      "%s Give that column a spline or an interaction, and fit again.",
                      finding));
    } else if (spec.formula().variables().contains(column)) {
      progress.warn(
          Warning.Kind.SPLIT_BY_RESPONSE,
          "the groups depend on the response, so even a right model's coverage is far from its"
              + " level in them. Group by a predictor to check the fit.");
    } else {
      scores
          .finding()
          .ifPresent(
              finding ->
                  progress.warn(
                      Warning.Kind.POOR_FIT, "%s Consider that column for the formula.", finding));
    }
    if (scores.slices().stream().anyMatch(slice -> Double.isNaN(slice.scores().get(0).lower()))) {
      progress.warn(
          Warning.Kind.FEW_CLUSTERS, "a group that lies in a single cluster has no interval.");
    }
  }

  private static Stream<GroupScore> rows(SliceScores.Slice slice) {
    return slice.scores().stream()
        .map(
            score ->
                new GroupScore(
                    slice.label(),
                    slice.rows(),
                    score.tau(),
                    score.loss(),
                    score.coverage(),
                    score.lower(),
                    score.upper()));
  }
}
