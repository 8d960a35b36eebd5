package dev.qrp.summary;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.data.Cells;
import dev.qrp.data.DistinctRows;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Histogram;
import dev.qrp.data.Kind;
import dev.qrp.data.Pass;
import dev.qrp.formula.Computation;
import dev.qrp.formula.Expression;
import dev.qrp.formula.Formula;
import dev.qrp.formula.Labeller;
import dev.qrp.formula.ModelSpec;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Counts and checks the rows. A value that cannot be fitted stops the pass.
 *
 * @param categorical the columns whose values are categories, each with its values as text
 */
record Summing(ModelSpec spec, SummaryRequest wanted, Map<String, Computation> categorical)
    implements Pass<Frame, DataSummary> {
  static Summing of(ModelSpec spec, SummaryRequest wanted) {

    List<String> factorInputs = spec.formula().factorInputs();
    Map<String, Computation> categorical = new HashMap<>();
    for (String name : spec.formula().predictors()) {
      Kind kind = spec.kinds().get(name);
      if (kind == Kind.TEXT || kind == Kind.BOOLEAN || factorInputs.contains(name)) {
        categorical.put(name, spec.text(name));
      }
    }
    return new Summing(spec, wanted, categorical);
  }

  @Override
  public DataSummary over(int partition, Iterator<Frame> frames) {
    List<Field> names = spec.columns();
    List<Field> identifying = RowSketch.fields(spec);
    Computation response = spec.response();
    DataSummary summary =
        new DataSummary(
            wanted.numbers.size(), wanted.factors.size(), new Repeats(spec, wanted.countsRows));
    frames.forEachRemaining(
        raw -> {
          Frame complete = spec.missingness().complete(raw, names);
          Frame frame = spec.positivelyWeighted(complete);
          summary.complete += complete.rows();
          summary.incomplete += raw.rows() - complete.rows();
          for (Field name : names) {
            Frame present =
                spec.missingness().optional().contains(name.name())
                    ? frame.complete(List.of(name))
                    : frame;
            summary.column(name).add(name.name(), present.column(name));
            if (complete.rows() < raw.rows()) {
              summary.column(name).missing +=
                  Arrays.stream(raw.numbers(name)).filter(Double::isNaN).count();
            }
          }
          categorical.forEach(
              (name, text) ->
                  summary.column(name).count(Labeller.count(Labeller.labels(text, frame))));
          for (Frame end : spec.rounding().ends(frame, response)) {
            Undefined.refusing(
                spec.formula().response().text() + ", once it is spread over its step,",
                response,
                end);
          }
          double[] responses =
              Undefined.refusing(spec.formula().response().text(), response, frame);
          addResponses(summary, responses, frame);
          for (double value : responses) {
            summary.floor.add(value, 1);
            summary.cap.add(-value, 1);
          }
          addWanted(summary, frame);
          summary.rowHashes.add(frame, identifying);
          summary.repeats.add(frame);
        });
    summary.repeats.finish();
    return summary;
  }

  @Override
  public DataSummary merge(DataSummary left, DataSummary right) {
    left.complete += right.complete;
    left.incomplete += right.incomplete;
    left.response.merge(right.response);
    spec.columns().forEach(name -> left.column(name).merge(right.column(name)));
    for (int i = 0; i < left.ranges.length; i++) {
      left.ranges[i].merge(right.ranges[i]);
    }
    for (int i = 0; i < left.counts.size(); i++) {
      addCounts(left, i, right.counts.get(i));
    }
    right.responses.forEach(value -> addUpTo(DataSummary.FEW_RESPONSES, left.responses, value));
    for (int way = 0; way < left.clusters.size(); way++) {
      for (double key : right.clusters.get(way)) {
        addUpTo(DataSummary.KNOWN_CLUSTERS, left.clusters.get(way), key);
      }
    }
    right.histograms.forEach((number, more) -> left.histogram(number).merge(more));
    left.rowHashes.merge(right.rowHashes);
    left.repeats.merge(right.repeats);
    left.floor.merge(right.floor);
    left.cap.merge(right.cap);
    left.sample = left.sample == null ? right.sample : left.sample;
    return left;
  }

  @Override
  public long resultBytes() {
    return (wanted.countsRows ? (spec.dependence().isEmpty() ? 1 : 2) * DistinctRows.MOST_BYTES : 0)
        + wanted.ranked.size() * Histogram.MOST_BYTES;
  }

  private void addResponses(DataSummary summary, double[] responses, Frame frame) {
    summary.response.merge(Range.of(responses));
    summary.sample = summary.sample == null && frame.rows() > 0 ? frame : summary.sample;
    for (int i = 0;
        i < responses.length && summary.responses.size() <= DataSummary.FEW_RESPONSES;
        i++) {
      summary.responses.add(responses[i] + 0.0);
    }
    List<String> ways = spec.columns(Field.Role.CLUSTER);
    for (int way = 0; way < ways.size(); way++) {
      for (double key : frame.numbers(Field.cluster(ways.get(way)))) {
        addUpTo(DataSummary.KNOWN_CLUSTERS, summary.clusters.get(way), key);
      }
    }
  }

  /** A set that has passed its limit stays one past it. */
  private static void addUpTo(int limit, Set<Double> set, double value) {
    if (set.size() <= limit) {
      set.add(value);
    }
  }

  private void addWanted(DataSummary summary, Frame frame) {
    for (int i = 0; i < summary.ranges.length; i++) {
      SummaryRequest.Item number = wanted.numbers.get(i);
      double[] values = Undefined.refusing(number.label(), number.value(), frame);
      summary.ranges[i].merge(Range.of(values));
      if (wanted.ranked.contains(i)) {
        summary.histogram(i).add(values);
      }
    }
    for (int i = 0; i < summary.counts.size(); i++) {
      SummaryRequest.Item factor = wanted.factors.get(i);
      Cells cells = Labeller.labels(factor.value(), frame);
      for (int row = 0; row < frame.rows(); row++) {
        if (Double.isNaN(cells.values()[row])) {
          throw new InputException(
              Undefined.category(factor.label(), factor.value().columns(), frame, row)
                  + ". Remove such rows, or let its categories cover them.");
        }
      }
      addCounts(summary, i, Labeller.count(cells));
    }
  }

  private void addCounts(DataSummary summary, int factor, Map<String, Long> counts) {
    Map<String, Long> known = summary.counts.get(factor);
    counts.forEach((category, count) -> known.merge(category, count, Long::sum));
    if (known.size() > wanted.mostCategories) {
      throw InputException.of(
          "the factor %s has more than the limit of %,d categories. %s",
          wanted.factors.get(factor).label(),
          wanted.mostCategories,
          advice(wanted.factors.get(factor)));
    }
  }

  private String advice(SummaryRequest.Item factor) {
    Formula formula = spec.formula();
    Optional<String> column = factor.value().plainColumn();
    if (formula.parts().isPanel()) {
      return "Only one factor after the bar can be larger.";
    } else if (column.isEmpty()) {
      return "Merge its rare categories with lump().";
    }
    String others =
        Stream.concat(
                formula.terms().stream()
                    .map(
                        term ->
                            term.stream().map(atom -> formula.atoms().get(atom).text()).toList())
                    .filter(term -> !term.contains(factor.label()))
                    .map(term -> String.join(":", term)),
                formula.offsets().stream().map(Expression::text))
            .collect(Collectors.joining(" + "));
    if (others.isEmpty()) {
      return Text.format(
          "For each category's own quantiles, fit %s ~ 1 with --by %s. Or merge its rare categories"
              + " with lump().",
          formula.response().text(), column.get());
    }
    return Text.format(
        "If it is an id, give each unit an intercept: %s ~ %s | %s. Or merge its rare categories"
            + " with lump().",
        formula.response().text(),
        others.length() > 300 ? "..." : others,
        new Expression.Name(column.get()).text());
  }
}
