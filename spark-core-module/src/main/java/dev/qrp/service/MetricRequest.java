package dev.qrp.service;

import dev.qrp.assessment.Scoring;
import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.formula.Expression;
import dev.qrp.matrix.Coordinates;
import dev.qrp.model.Effects;
import dev.qrp.model.Outputs;
import dev.qrp.model.Predictor;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.source.CountColumn;
import dev.qrp.source.Source;
import dev.qrp.spark.Binding;
import dev.qrp.terms.Design;
import java.util.List;
import org.apache.spark.sql.types.Metadata;

/** Scores rows that have the vector of a model's quantiles, by one number. */
public record MetricRequest(Settings settings) {
  public double run(Source rows, Progress progress) {
    String column = Names.resolve(settings.get(Options.QUANTILES), rows.columns(), "column");
    Metadata metadata = rows.schema().apply(column).metadata();
    if (!metadata.contains(ModelColumns.LEVELS)) {
      throw InputException.of(
          "column %s does not come from a QuantileRegressionModel.", Text.quote(column));
    }
    double[] taus = metadata.getDoubleArray(ModelColumns.LEVELS);
    String weights = settings.get(Options.WEIGHTS);
    // The quantiles are read as a design, on which the identity predicts them.
    Binding binding =
        Binding.of(
            rows.schema(),
            metadata.getString(ModelColumns.RESPONSE)
                + " ~ 0 + "
                + new Expression.Name(column).text(),
            Settings.of(taus)
                .with(Options.WEIGHTS, weights)
                .with(Options.COUNTS, settings.get(Options.COUNTS)),
            List.of(),
            rows.zone());
    Design design = Design.ofVectors(binding.spec(), taus.length);
    Predictor identity =
        new Predictor(
            design,
            new Coordinates(List.of()),
            Arithmetic.identity(taus.length),
            new double[0][],
            Outputs.quantiles(taus, false),
            Effects.NONE,
            List.of(),
            null,
            new double[0][][]);
    String metric = metric();
    List<Scoring.Score> scores =
        CountColumn.expanded(rows, settings)
            .read(
                binding.inputs(),
                2,
                table ->
                    Scoring.score(
                        table, identity, binding.spec().constant(weights), taus, progress));
    return scores.stream()
        .mapToDouble(
            score ->
                switch (metric) {
                  case "pinball" -> score.loss();
                  case "pseudoR1" -> score.pseudoR1();
                  default -> Math.abs(score.coverage() - score.tau());
                })
        .average()
        .orElseThrow();
  }

  private String metric() {
    return Options.METRIC.checked(settings.get(Options.METRIC));
  }

  public boolean isLargerBetter() {
    return metric().equals("pseudoR1");
  }
}
