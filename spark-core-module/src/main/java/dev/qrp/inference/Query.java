package dev.qrp.inference;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.data.Field;
import dev.qrp.terms.Design;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What is estimated at each point.
 *
 * @param derivative the variable of a derivative, or empty
 * @param contrast a variable and its two values, or empty
 * @param smoothOnly whether only the intercept and the smooth terms count: h(w; τ)
 * @param weights the column that weights an average, or empty
 * @param sampled whether the points of an average are a sample, whose variation counts as error
 * @param clusters the fields by which sampled points may be dependent
 */
public record Query(
    String derivative,
    int order,
    List<String> contrast,
    boolean smoothOnly,
    boolean average,
    String weights,
    boolean sampled,
    List<Field> clusters)
    implements Serializable {
  public static final Query QUANTILE =
      new Query("", 0, List.of(), false, false, "", false, List.of());

  public Query derivative(String variable, int newOrder) {
    if (newOrder < 1 || newOrder > 2) {
      throw InputException.of("the order of a derivative must be 1 or 2, not %d.", newOrder);
    }
    return new Query(variable, newOrder, contrast, smoothOnly, average, weights, sampled, clusters);
  }

  public Query contrast(String variable, String first, String second) {
    return new Query(
        derivative,
        order,
        List.of(variable, first, second),
        smoothOnly,
        average,
        weights,
        sampled,
        clusters);
  }

  public Query smoothPart() {
    return new Query(derivative, order, contrast, true, average, weights, sampled, clusters);
  }

  public Query averaged(String weightColumn) {
    return new Query(
        derivative, order, contrast, smoothOnly, true, weightColumn, sampled, clusters);
  }

  public Query sampled(List<Field> fields) {
    return new Query(derivative, order, contrast, smoothOnly, average, weights, true, fields);
  }

  /** The same query in the model's spelling of its variables. */
  public Query resolved(Design design) {
    List<String> variables = design.spec().formula().predictors();
    if (sampled && !average) {
      throw new InputException("only the points of an average can be taken as a sample.");
    }
    Query query = this;
    if (order > 0) {
      query = query.derivative(Names.resolve(derivative, variables, "predictor"), order);
      if (design.isDiscrete(query.derivative)) {
        throw InputException.of(
            "there is no derivative in %s, which enters the model as a factor or a vector. Compare"
                + " two of its values with a contrast.",
            Text.quote(derivative));
      }
    }
    if (smoothOnly && design.spans().stream().noneMatch(Design.Span::smooth)) {
      throw new InputException(
          "the model has no smooth part. Add a term such as bs(x, df = auto).");
    }
    return contrast.isEmpty()
        ? query
        : query.contrast(
            Names.resolve(contrast.get(0), variables, "predictor"),
            contrast.get(1),
            contrast.get(2));
  }

  /** R's columns on which a linear target may depend. */
  public int[] columns(Design design) {
    Query query = resolved(design);
    return order > 0 || !contrast.isEmpty()
        ? design.columnsUsing(order > 0 ? query.derivative : query.contrast.get(0))
        : IntStream.range(0, design.names().size()).toArray();
  }

  /** The columns in which a point must be complete. */
  public List<Field> required(Design design) {
    return Field.listed(variables(design), weights, clusters);
  }

  /** The variables that the points must supply. */
  public List<String> variables(Design design) {
    List<String> set = resolved(design).contrast;
    Stream<String> used =
        smoothOnly
            ? design.spans().stream()
                .filter(Design.Span::smooth)
                .flatMap(span -> span.variables().stream())
            : design.spec().formula().predictors().stream()
                .filter(
                    name ->
                        design.offsetVariables().contains(name)
                            || Arrays.stream(design.columnsUsing(name))
                                .anyMatch(column -> column < design.shownWidth()));
    return used.filter(name -> set.isEmpty() || !set.get(0).equals(name)).distinct().toList();
  }
}
