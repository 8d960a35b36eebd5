package dev.qrp.service;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.formula.Computation;
import dev.qrp.formula.ResponseScale;
import dev.qrp.model.Bracket;
import dev.qrp.model.Columns;
import dev.qrp.model.Fit;
import dev.qrp.model.Outputs;
import dev.qrp.options.Feature;
import dev.qrp.options.Options;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** The columns that a request adds to rows, and the outputs that they need of a fit. */
record Prediction(List<Added> added, Outputs outputs) {
  /** A threshold, under the name of its column. */
  record Exceeding(String name, Computation value) {}

  /**
   * What is asked for.
   *
   * @param limits whether the quantiles get confidence limits
   */
  record Wanted(
      String prefix,
      double[] taus,
      boolean limits,
      List<Exceeding> thresholds,
      double[] coverages,
      boolean rank) {}

  static Prediction of(Model model, Wanted wanted) {
    Fit fit = model.fit();
    if (wanted.limits
        && !(fit.supports(Feature.DISTRIBUTIONS)
            && fit.supports(Feature.ERRORS_OF_ALL_TERMS)
            && model.settings().hasErrors())) {
      throw new InputException(
          "confidence limits need standard errors for a row's whole quantile. A panel, the lasso"
              + " and a fit without standard errors have none.");
    }
    List<Outputs.Threshold> thresholds = thresholds(model, wanted);
    if (model.groupColumns().isEmpty() && !thresholds.isEmpty()) {
      fit.checkProbabilities(
          thresholds.stream().flatMapToDouble(Outputs.Threshold::constant).toArray());
    }
    Outputs outputs =
        new Outputs(
            wanted.taus,
            wanted.coverages,
            model.settings().get(Options.REARRANGE),
            thresholds,
            wanted.limits ? model.confidence().coverage() : 0);
    List<Added> added = added(model, wanted, outputs);
    Set<String> seen = new HashSet<>();
    for (Added column : added) {
      if (!seen.add(column.name())) {
        throw InputException.of("the column %s is asked for twice.", Text.quote(column.name()));
      }
    }
    return new Prediction(added, outputs);
  }

  /** The last two are those of the rank and the z-score, if they are wanted. */
  private static List<Outputs.Threshold> thresholds(Model model, Wanted wanted) {
    List<Outputs.Threshold> thresholds = new ArrayList<>();
    wanted.thresholds.forEach(
        each ->
            thresholds.add(Outputs.Threshold.recorded(model.spec(), each.value, model.scale())));
    if (wanted.rank) {
      // On the column's scale, a value that the transformation cannot take is beyond every
      // quantile.
      Outputs.Threshold response =
          ResponseScale.find(model.spec())
              .map(own -> new Outputs.Threshold(new Computation.Column(own.column()), own))
              .orElseGet(() -> new Outputs.Threshold(model.spec().response(), null));
      thresholds.addAll(List.of(response, response.asScore()));
    }
    return thresholds;
  }

  private static List<Added> added(Model model, Wanted wanted, Outputs outputs) {
    OutputNames names = OutputNames.of(model.settings());
    List<Added> added = new ArrayList<>();
    for (int t = 0; t < wanted.taus.length; t++) {
      added.add(new Added(names.quantile(wanted.prefix, wanted.taus[t]), Added.Form.QUANTILE, t));
    }
    for (int t = 0; t < wanted.thresholds.size(); t++) {
      added.add(
          new Added(
              wanted.thresholds.get(t).name, Added.Form.EXCEEDANCE, outputs.firstLogit() + t));
    }
    for (int at = 0; at < 2 * wanted.coverages.length; at++) {
      Bracket bracket = model.fit().bracket(wanted.coverages[at / 2]);
      if (bracket.side().has(at % 2)) {
        added.add(
            new Added(
                (at % 2 == 0 ? "lower" : "upper") + names.level(bracket.coverage()),
                Added.Form.QUANTILE,
                outputs.firstEnd() + at));
      }
    }
    if (wanted.rank) {
      added.add(new Added("rank", Added.Form.RANK, outputs.firstLimit() - 2));
      added.add(new Added("z_score", Added.Form.Z_SCORE, outputs.firstLimit() - 1));
    }
    for (int at = 0; at < outputs.size() - outputs.firstLimit(); at++) {
      added.add(
          new Added(
              added.get(at / 2).name() + (at % 2 == 0 ? "_lower" : "_upper"),
              Added.Form.QUANTILE,
              outputs.firstLimit() + at));
    }
    return added;
  }

  Columns columns(@Nullable ResponseScale scale) {
    Added[] all = added.toArray(Added[]::new);
    return new Columns(
        added.stream().map(Added::name).toList(),
        outputs,
        values -> {
          double[] scaled = scale == null ? values : scale.undo(values);
          double[] cells = new double[all.length];
          Arrays.setAll(cells, j -> all[j].of(values, scaled));
          return cells;
        });
  }

  /** Says what a fit without a pooled shape cannot know. */
  Optional<Warning> warning(Fit fit) {
    if (!DoubleStream.concat(
            Arrays.stream(outputs.taus()),
            Arrays.stream(outputs.coverages())
                .mapToObj(fit::bracket)
                .filter(bracket -> !bracket.isCalibrated())
                .flatMapToDouble(bracket -> Arrays.stream(bracket.taus())))
        .allMatch(fit::knows)) {
      return Optional.of(
          fit.unknown(
              "a quantile there is only a straight line between two, and a probability is empty"));
    }
    return fit.shape().isLearnt() || outputs.thresholds().isEmpty()
        ? Optional.empty()
        : Optional.of(fit.unknown("a probability that lies there is empty"));
  }
}
