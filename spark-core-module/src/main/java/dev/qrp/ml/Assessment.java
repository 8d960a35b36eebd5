package dev.qrp.ml;

import dev.qrp.assessment.Conformal;
import dev.qrp.assessment.IntervalScores;
import dev.qrp.assessment.Residuals;
import dev.qrp.assessment.Scoring;
import dev.qrp.assessment.SliceScores;
import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Field;
import dev.qrp.data.Kind;
import dev.qrp.data.Table;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.Rounding;
import dev.qrp.inference.Dependence;
import dev.qrp.model.Bracket;
import dev.qrp.model.Calibration;
import dev.qrp.model.Outputs;
import dev.qrp.model.Side;
import dev.qrp.options.Feature;
import dev.qrp.spark.Binding;
import dev.qrp.spark.GroupCalibration;
import dev.qrp.spark.GroupTable;
import dev.qrp.spark.Input;
import dev.qrp.spark.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.types.StructType;

/** Scores a model's quantiles against the responses in some rows. */
final class Assessment {
  private final QuantilePredictor model;
  private final Forecaster forecaster;
  private final Source source;
  private final ModelSpec spec;
  private final double[] taus;
  private final Progress progress = Progress.silent();

  Assessment(QuantilePredictor model, Source source) {
    this.model = model;
    this.source = source;
    forecaster = Forecaster.of(model);
    spec = forecaster.fit().design().spec();
    taus = forecaster.fit().taus();
    forecaster.fit().kind().require(Feature.SCORES);
  }

  Result<LevelScore> overall() {
    String weights = weights();
    Forecaster.Reading reading =
        forecaster.read(source, Outputs.quantiles(taus, model.getRearrange()));
    List<LevelScore> scores =
        read(
                reading,
                inputs(weights),
                table ->
                    Scoring.score(
                        table, reading.forecast(), spec.constant(weights), taus, progress))
            .stream()
            .map(
                score ->
                    new LevelScore(score.tau(), score.loss(), score.coverage(), score.pseudoR1()))
            .toList();
    return new Result<>(LevelScore.class, scores, progress.messages());
  }

  Result<IntervalScore> intervals(double[] coverages) {
    List<Bracket> brackets = Scorer.brackets(forecaster.fit(), coverages);
    String weights = weights();
    Forecaster.Reading reading =
        forecaster.read(
            source,
            new Outputs(
                new double[0], brackets.stream().mapToDouble(Bracket::coverage).toArray(), true));
    Residuals outcomes =
        new Residuals(
            reading.forecast(),
            Bracket.levels(brackets),
            spec.constant(weights).asRecorded(),
            List.of(),
            List.of());
    List<IntervalScores> scores =
        read(reading, inputs(weights), table -> IntervalScores.of(table, outcomes, progress));
    List<IntervalScore> rows = new ArrayList<>();
    for (IntervalScores score : scores) {
      Bracket bracket = brackets.get(rows.size());
      rows.add(
          new IntervalScore(
              bracket.coverage(),
              bracket.isCalibrated(),
              score.rows(),
              score.inside(),
              score.below(),
              score.above(),
              score.width()));
    }
    return new Result<>(IntervalScore.class, rows, progress.messages());
  }

  /** The guarantee is for rows that are alike, which weights deny. */
  private List<Field> independentUnits() {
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
          "the model's rows are in time, and the guarantee is for independent rows. Check the"
              + " coverage on later ones.");
    }
    // A panel predicts only for the units that it has, so they are no new draw.
    List<Field> clusters =
        dependence(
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

  private List<Input> inputs(List<Field> clusters) {
    return Stream.concat(
            inputs("").stream(), clusters.stream().map(way -> Input.carried(source.schema(), way)))
        .toList();
  }

  Calibration calibration(double[] coverages, String side) {
    Conformal conformal =
        new Conformal(
            Conformal.checked(coverages),
            Names.choice(side, Side.class, "side"),
            independentUnits());
    Forecaster.Reading reading = forecaster.read(source, conformal.outputs(forecaster.fit()));
    return read(
        reading,
        inputs(conformal.clusters()),
        table -> conformal.calibrate(table, forecaster.fit(), reading.forecast(), progress));
  }

  GroupCalibration byGroup(GroupTable groups, double[] coverages, String side) {
    Conformal conformal =
        new Conformal(
            Conformal.checked(coverages),
            Names.choice(side, Side.class, "side"),
            independentUnits());
    return GroupCalibration.of(
        source.dataset(), groups, inputs(conformal.clusters()), conformal, progress);
  }

  Result<GroupScore> by(String wanted) {
    StructType schema = source.schema();
    String weights = weights();
    List<Input> inputs = inputs(weights);
    Forecaster.Reading reading =
        forecaster.read(source, Outputs.quantiles(taus, model.getRearrange()));
    String field = Names.resolve(wanted, source.columns(), "column");
    // A variable of the model is grouped as the model reads it.
    String column = Names.find(field, spec.formula().variables()).orElse(field);
    Kind kind =
        Optional.ofNullable(spec.kinds().get(column))
            .or(() -> Input.kindOf(schema.apply(field).dataType()))
            .orElse(Kind.TEXT);
    inputs.add(
        spec.kinds().containsKey(column)
            ? Binding.inputs(schema, spec, List.of(column)).get(0)
            : Input.of(schema, column, kind));
    List<Field> ways = dependence(spec, source, "the intervals take the rows", progress);
    ways.forEach(way -> inputs.add(Input.carried(schema, way)));
    Residuals residuals =
        new Residuals(reading.forecast(), taus, spec.constant(weights), ways, List.of(column));
    boolean factor = !forecaster.fit().design().categories(column).isEmpty();
    double coverage = Parameters.confidence(model).coverage();
    SliceScores scores =
        read(
            reading,
            inputs,
            table ->
                SliceScores.of(
                    Dependence.asClusters(table, ways),
                    residuals,
                    kind,
                    factor,
                    coverage,
                    progress));
    warn(scores);
    return new Result<>(
        GroupScore.class,
        scores.slices().stream().flatMap(Assessment::rows).toList(),
        progress.messages());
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

  /**
   * Those of the model's clusters and time that other data have. The warning says what is done
   * without one.
   */
  static List<Field> dependence(
      ModelSpec spec, Source source, String consequence, Progress progress) {
    List<Field> present = new ArrayList<>();
    for (Field way : spec.dependence()) {
      if (Names.find(way.name(), source.columns()).isPresent()) {
        present.add(way);
      } else {
        progress.warn(
            Warning.Kind.ABSENT_COLUMN,
            "the model has %s, but there is no column %s here, so %s as independent%s.",
            way.role() == Field.Role.TIME ? "a time" : "clusters",
            Text.quote(way.name()),
            consequence,
            spec.dependence().size() > 1 ? " in that way" : "");
      }
    }
    return present;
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

  private String weights() {
    return weights(spec, source, "the scores", progress);
  }

  /** The model's weight column if the data have it, or else empty. */
  static String weights(ModelSpec spec, Source source, String subject, Progress progress) {
    if (spec.weights().isEmpty() || Names.find(spec.weights(), source.columns()).isPresent()) {
      return spec.weights();
    }
    progress.warn(
        Warning.Kind.ABSENT_COLUMN,
        "the data have no column %s, so %s are not weighted.",
        Text.quote(spec.weights()),
        subject);
    return "";
  }

  private List<Input> inputs(String weights) {
    List<Input> inputs =
        new ArrayList<>(Binding.inputs(source.schema(), spec, spec.formula().variables()));
    if (!weights.isEmpty()) {
      inputs.add(Input.of(source.schema(), weights, Kind.NUMBER));
    }
    return inputs;
  }

  private <R> R read(Forecaster.Reading reading, List<Input> inputs, Function<Table, R> work) {
    return reading
        .rows()
        .read(
            Stream.concat(inputs.stream(), reading.inputs().stream()).toList(),
            model.getAggregationDepth(),
            work);
  }
}
