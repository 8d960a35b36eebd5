package dev.qrp.questions;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.data.Field;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Sample;
import dev.qrp.data.Table;
import dev.qrp.formula.ModelSpec;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Dependence;
import dev.qrp.inference.Interval;
import dev.qrp.inference.Points;
import dev.qrp.inference.Query;
import dev.qrp.ml.Result;
import dev.qrp.model.Fit;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.service.LabelledRows;
import dev.qrp.service.SingleModel;
import dev.qrp.source.CountColumn;
import dev.qrp.source.Source;
import dev.qrp.spark.Binding;
import dev.qrp.spark.Input;
import dev.qrp.terms.Design;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.ToIntFunction;

/**
 * The steps that questions share: reading the points, and collecting the warnings. The bands are of
 * the levels that the subject chooses.
 */
record Inquiry(Subject subject, Bands bands, Settings settings, Progress progress) {
  Inquiry(SingleModel model, Subject subject) {
    this(
        subject,
        new Bands(subject.choice().of(model.fit()), model.confidence()),
        model.settings(),
        Progress.silent());
  }

  Fit fit() {
    return bands.fit();
  }

  /** The bands for a target that is linear in the coefficients. */
  Bands about(Query query) {
    return bands.about(query.columns(fit().design()));
  }

  <T> T atPoints(BiFunction<Table, Query, T> question) {
    // Sampled points are read twice.
    return atPoints(subject.query(), subject.query().sampled(), question);
  }

  <T> T atPoints(Query query, boolean severalPasses, BiFunction<Table, Query, T> question) {
    Design design = fit().design();
    List<String> variables = query.variables(design);
    Source given = subject.points();
    if (given == null) {
      if (!query.weights().isEmpty()) {
        throw new InputException("a weighted average needs points that have the weights.");
      }
      return question.apply(LocalTable.of(Points.typical(fit(), 1), 1), query);
    }
    Source points = query.average() ? CountColumn.expanded(given, settings) : given;
    int depth = settings.get(Options.DEPTH);
    Binding.checkFeatures(points.schema(), design);
    List<Input> inputs = new ArrayList<>(Binding.inputs(points.schema(), design.spec(), variables));
    if (!query.weights().isEmpty()) {
      inputs.add(Input.of(points.schema(), query.weights(), Kind.NUMBER));
    }
    if (!severalPasses) {
      return question.apply(points.once(inputs, depth), query);
    } else if (!query.sampled()) {
      return points.read(inputs, depth, table -> question.apply(table, query));
    }
    List<Field> ways = LabelledRows.dependence(design.spec(), points, "the points count", progress);
    ways.forEach(way -> inputs.add(Input.carried(points.schema(), way)));
    return points.read(
        inputs,
        depth,
        table -> question.apply(Dependence.asClusters(table, ways), query.sampled(ways)));
  }

  /** Nothing for terms, or for an average. */
  Optional<PointNames> names() {
    if (subject.choice().hasTerms() || subject.query().average()) {
      return Optional.empty();
    }
    ModelSpec spec = fit().design().spec();
    return Optional.of(
        atPoints(
            subject.query(),
            false,
            (points, query) ->
                new PointNames(
                    spec,
                    query.variables(fit().design()).stream()
                        .filter(name -> spec.kinds().get(name) != Kind.VECTOR)
                        .toList(),
                    Sample.of(points, Limits.POINTS))));
  }

  /** With the columns of each row's point, which is numbered from 1. */
  <T extends Record> Result<T> named(Result<T> result, ToIntFunction<T> point) {
    return names()
        .map(names -> result.naming(names.schema(), row -> names.cells(point.applyAsInt(row) - 1)))
        .orElse(result);
  }

  /** Says again what the fit doubted about the columns and the levels that the subject uses. */
  void repeatDoubts() {
    Design design = fit().design();
    fit()
        .doubts(
            subject.choice().hasTerms()
                ? subject.choice().columns(design)
                : subject.query().columns(design),
            subject.choice().between().length > 0 ? subject.choice().between() : fit().taus())
        .forEach(progress::warn);
  }

  <T extends Record> Result<T> result(
      Class<T> type, Interval[][] intervals, Interval.RowMaker<T> maker) {
    return new Result<>(type, Interval.rows(intervals, maker), progress.warnings());
  }
}
