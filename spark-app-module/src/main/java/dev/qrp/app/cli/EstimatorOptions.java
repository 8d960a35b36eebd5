package dev.qrp.app.cli;

import dev.qrp.app.io.Needs;
import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.ml.Internals;
import dev.qrp.ml.QuantileRegression;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that describe one model. */
final class EstimatorOptions {
  @Option(names = "--formula", paramLabel = "F", order = 10, description = "The model, as in R.")
  String formula = "";

  @Option(
      names = "--taus",
      paramLabel = "LIST",
      order = 11,
      description = "Quantile levels. Default: 0.05:0.95:0.05.")
  String taus = "0.05:0.95:0.05";

  @Option(
      names = "--method",
      paramLabel = "NAME",
      order = 12,
      description = "exact (default), or the average of the shards' fits.")
  String method = "exact";

  @Option(
      names = "--shards",
      paramLabel = "S",
      order = 13,
      description = "Local fits. Default: chosen from the data.")
  @Nullable Integer shards;

  @Option(
      names = "--se",
      paramLabel = "NAME",
      order = 14,
      description = "auto (default), boot, window, ker, nid, shards or none.")
  String errors = "auto";

  @Option(
      names = "--refits",
      paramLabel = "N",
      order = 14,
      description = "Bootstrap refits (default 100, or twice the columns).")
  int refits;

  @Option(names = "--weights", paramLabel = "COL", order = 15, description = "Row weights.")
  String weights = "";

  @Option(
      names = "--cluster",
      paramLabel = "COL",
      order = 16,
      description = "The unit within which rows may be dependent.")
  String cluster = "";

  @Option(
      names = "--missing",
      paramLabel = "RULE",
      order = 17,
      description = "drop (default) incomplete rows, or error.")
  String missing = "drop";

  @Option(
      names = "--projection",
      paramLabel = "DF",
      order = 18,
      description = "Project an average on this many B-splines in tau.")
  int projection;

  @Mixin LassoOptions lasso = new LassoOptions();

  @Mixin ConfidenceOptions confidence = new ConfidenceOptions();

  QuantileRegression estimator() {
    if (formula.isBlank()) {
      throw new InputException("give the model with --formula, as in --formula 'y ~ x'.");
    } else if (shards != null && shards < 1) {
      throw InputException.of("--shards must be at least 1, not %d.", shards);
    }
    QuantileRegression estimator =
        new QuantileRegression()
            .setFormula(formula)
            .setQuantileProbabilities(NumberList.parse("--taus", taus, Limits.QUANTILE_LEVELS))
            .setMethod(method)
            .setShards(shards == null ? 0 : shards)
            .setStandardErrors(errors)
            .setRefits(refits)
            .setWeightCol(weights)
            .setClusterCol(cluster)
            .setMissing(missing)
            .setProjection(projection);
    lasso.applyTo(estimator);
    confidence.applyTo(estimator);
    Internals.check(estimator);
    return estimator;
  }

  /** The columns that some models read, with those that name groups. */
  static Needs needs(List<QuantileRegression> estimators, List<String> groups) {
    return new Needs(
        estimators.stream()
            .map(QuantileRegression::getWeightCol)
            .filter(name -> !name.isEmpty())
            .distinct()
            .toList(),
        Map.of(),
        Stream.concat(estimators.stream().map(QuantileRegression::getClusterCol), groups.stream())
            .filter(name -> !name.isEmpty())
            .toList(),
        Needs.Others.DROPPED,
        estimators.stream().map(QuantileRegression::getFormula).toList());
  }
}
