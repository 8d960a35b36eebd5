package dev.qrp.app.cli;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.app.io.Needs;
import dev.qrp.common.InputException;
import dev.qrp.inference.Query;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Target;
import java.util.List;
import java.util.stream.Stream;

/**
 * A target apart from its points, as flags or Python's keywords give it. What is not given is
 * empty.
 *
 * @param contrast a column and its two values
 */
public record TargetSpec(
    String derivative,
    int order,
    List<String> contrast,
    boolean smooth,
    boolean average,
    String weights,
    boolean sampled) {

  /** Refuses parts that do not go together. The prefix is what the caller writes before a name. */
  public void check(boolean hasPoints, String prefix) {
    if (order != 1 && derivative.isEmpty()) {
      throw InputException.of("%1$sorder needs %1$sderivative.", prefix);
    } else if (!weights.isEmpty() && !average) {
      throw InputException.of("%1$sweights needs %1$saverage.", prefix);
    } else if (sampled && !average) {
      throw InputException.of("%1$ssampled needs %1$saverage.", prefix);
    } else if (average && !hasPoints) {
      throw InputException.of(
          "%1$saverage needs the points to average over. Give them with %1$sat.", prefix);
    }
    of(Target.atTypicalRow());
  }

  /** Whether the target is the quantile itself. */
  public boolean isPlain() {
    return derivative.isEmpty() && contrast.isEmpty() && !smooth;
  }

  @CanIgnoreReturnValue
  public Target of(Target base) {
    Target target = derivative.isEmpty() ? base : base.derivative(derivative, order);
    if (!contrast.isEmpty()) {
      target = target.contrast(contrast.get(0), contrast.get(1), contrast.get(2));
    }
    target = smooth ? target.smoothPart() : target;
    target = average ? target.average(weights) : target;
    return sampled ? target.sampled() : target;
  }

  /** The columns that the points must have. */
  public List<String> columns(QuantileRegressionModel model) {
    Query query = smooth ? Query.QUANTILE.smoothPart() : Query.QUANTILE;
    if (!contrast.isEmpty()) {
      query = query.contrast(contrast.get(0), contrast.get(1), contrast.get(2));
    }
    return Stream.concat(
            ModelCommand.variables(model, query).stream(),
            Stream.of(weights).filter(name -> !name.isEmpty()))
        .toList();
  }

  Needs needs(QuantileRegressionModel model) {
    return new Needs(
        columns(model),
        ModelCommand.spec(model).kinds(),
        sampled ? ModelCommand.clusterColumn(model) : List.of(),
        Needs.Others.DROPPED);
  }

  /** For the axis of a plot. */
  public String label(QuantileRegressionModel model) {
    if (!derivative.isEmpty()) {
      return "derivative in " + derivative;
    }
    return contrast.isEmpty()
        ? ModelCommand.spec(model).formula().response().text()
        : "contrast " + contrast.get(0) + "=" + contrast.get(1) + "," + contrast.get(2);
  }
}
