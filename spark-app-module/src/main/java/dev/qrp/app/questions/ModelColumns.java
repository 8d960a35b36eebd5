package dev.qrp.app.questions;

import dev.qrp.app.io.Needs;
import dev.qrp.data.Field;
import dev.qrp.formula.Formula;
import dev.qrp.ml.GroupedQuantileRegressionModel;
import dev.qrp.ml.Internals;
import dev.qrp.ml.QuantilePredictor;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.options.Option;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** What a reader must know of a fitted model's columns. */
public final class ModelColumns {
  private ModelColumns() {}

  public static List<String> groups(QuantilePredictor model) {
    return model instanceof GroupedQuantileRegressionModel grouped
        ? grouped.summary().groupCols()
        : List.of();
  }

  /** The model's clusters, which a reader must keep as they were typed. */
  static List<String> clusters(QuantilePredictor model) {
    return Internals.spec(model).columns(Field.Role.CLUSTER);
  }

  static String response(QuantilePredictor model) {
    return Internals.spec(model).formula().response().text();
  }

  /** The columns that some models are to be fitted to, with those that name groups. */
  public static Needs toFit(List<QuantileRegression> estimators, List<String> groups) {
    Function<Option.Reading, Stream<String>> named =
        reading ->
            estimators.stream().flatMap(each -> Internals.settings(each).columns(reading).stream());
    return new Needs(
        Stream.concat(
                named.apply(Option.Reading.VALUES),
                named
                    .apply(Option.Reading.EXPRESSION)
                    .flatMap(text -> Formula.mentionsOfValue(text).stream()))
            .distinct()
            .toList(),
        Map.of(),
        Stream.concat(named.apply(Option.Reading.LABELS), groups.stream())
            .filter(name -> !name.isEmpty())
            .toList(),
        Needs.Others.DROPPED,
        estimators.stream()
            .map(QuantileRegression::getFormula)
            .filter(text -> !text.isEmpty())
            .toList());
  }
}
