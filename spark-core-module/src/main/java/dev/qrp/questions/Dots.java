package dev.qrp.questions;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.Sample;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.ResponseScale;
import dev.qrp.options.Options;
import dev.qrp.service.Reader;
import dev.qrp.service.SingleModel;
import dev.qrp.source.CountColumn;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import dev.qrp.source.Subset;
import dev.qrp.spark.Binding;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A sample of the data to draw under curves: its numeric predictors and its categories by name, and
 * its responses on the model's scale.
 */
public record Dots(
    Map<String, double[]> predictors, Map<String, List<String>> categories, double[] responses) {
  public static final Dots NONE = new Dots(Map.of(), Map.of(), new double[0]);

  private static final int MOST = 3000;

  /** A number with no more values than a dummy has is a category. */
  private static final int FEW_VALUES = 2;

  private static List<String> columns(ModelSpec spec) {
    return Stream.concat(
            spec.formula().response().variables(),
            spec.formula().predictors().stream()
                .filter(name -> spec.kinds().get(name) != Kind.VECTOR))
        .distinct()
        .toList();
  }

  private static Stream<String> numeric(ModelSpec spec) {
    return spec.formula().predictors().stream()
        .filter(name -> requireNonNull(spec.kinds().get(name)).isNumeric());
  }

  public static Dots of(SingleModel model, Reader reader) {
    ModelSpec spec = model.spec();
    Map<String, Kind> kinds = new HashMap<>(spec.kinds());
    kinds.keySet().retainAll(columns(spec));

    String subset = model.settings().get(Options.SUBSET);
    Source all =
        reader.read(
            new Needs(
                    columns(spec),
                    kinds,
                    List.of(),
                    subset.isEmpty() ? Needs.Others.KNOWN : Needs.Others.TYPED)
                .counted(model.settings(), ""),
            false);
    // Rows without the subset's columns are taken to be in it.
    Source rows =
        !subset.isEmpty()
                && Formula.value(subset, List.of())
                    .variables()
                    .allMatch(name -> Needs.mentions(all.columns(), name))
            ? Subset.of(all, model.settings())
            : all;
    Frame sample =
        CountColumn.find(rows, model.settings())
            .map(
                counts ->
                    Sample.of(
                        counts.sample(
                            Binding.inputs(rows.schema(), spec, columns(spec)),
                            MOST,
                            model.depth()),
                        MOST))
            .orElseGet(() -> model.sample(rows, columns(spec), MOST));
    PointNames names = new PointNames(spec, List.of(), sample);
    ResponseScale scale = model.scale();
    return new Dots(
        numeric(spec).collect(Collectors.toMap(name -> name, sample::numbers)),
        spec.formula().predictors().stream()
            .filter(
                name ->
                    spec.kinds().get(name) != Kind.VECTOR
                        && (model.fit().design().isDiscrete(name)
                            || names.distinct(name) <= FEW_VALUES))
            .collect(
                Collectors.toMap(
                    name -> name,
                    name ->
                        IntStream.range(0, sample.rows())
                            .mapToObj(row -> names.text(name, row))
                            .toList())),
        scale == null ? spec.asRecorded().response(sample) : sample.numbers(scale.column()));
  }

  @JsonIgnore
  public boolean isEmpty() {
    return responses.length == 0;
  }
}
