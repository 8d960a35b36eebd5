package dev.qrp.questions;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.InputException;
import dev.qrp.data.Kind;
import dev.qrp.formula.ModelSpec;
import dev.qrp.inference.Query;
import dev.qrp.service.SingleModel;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** What is estimated at each point. What is not given is empty. */
@JsonAutoDetect(fieldVisibility = JsonAutoDetect.Visibility.ANY)
final class TargetArguments {
  @Option(
      names = "--derivative",
      paramLabel = "COL",
      order = 11,
      description = "The derivative in a column.")
  String derivative = "";

  @Option(
      names = "--order",
      paramLabel = "N",
      order = 12,
      description = "The order of the derivative: 1 (default) or 2.")
  int order = 1;

  @Option(
      names = "--contrast",
      paramLabel = "COL=A,B",
      order = 13,
      description = "The target with COL at A, minus that with COL at B.")
  TwoValues contrast = TwoValues.NONE;

  @Option(
      names = "--smooth",
      order = 14,
      description = "Only the intercept and the smooth terms, h(w).")
  boolean smooth;

  @Option(names = "--average", order = 15, description = "The mean over the points.")
  boolean average;

  @Option(
      names = "--weights",
      paramLabel = "COL",
      order = 16,
      description = "The column of --at that weights the mean.")
  String weights = "";

  @Option(
      names = "--sampled",
      order = 17,
      description =
          "The points of --average are a sample: add their variation to the standard errors.")
  boolean sampled;

  /** Whether the points take the model's weights, if they have them. */
  boolean population;

  void check(boolean hasPoints, String prefix) {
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
    query();
  }

  /** Whether the target is the quantile itself. */
  boolean isPlain() {
    return derivative.isEmpty() && contrast.isEmpty() && !smooth;
  }

  /** At the points, or at the typical row without any. */
  Subject of(Asked asked) {
    return new Subject(asked.data().isPresent() ? points(asked) : null, query());
  }

  @CanIgnoreReturnValue
  Query query() {
    Query query =
        derivative.isEmpty() ? Query.QUANTILE : Query.QUANTILE.derivative(derivative, order);
    if (!contrast.isEmpty()) {
      query =
          query.contrast(contrast.parts().get(0), contrast.parts().get(1), contrast.parts().get(2));
    }
    query = smooth ? query.smoothPart() : query;
    query = average ? query.averaged(weights) : query;
    return sampled ? query.sampled(List.of()) : query;
  }

  Source points(Asked asked) {
    SingleModel model = asked.model();
    ModelSpec spec = model.spec();
    Map<String, Kind> kinds = new HashMap<>(spec.kinds());
    kinds.keySet().retainAll(columns(model));
    if (population && !spec.weights().isEmpty()) {
      kinds.putIfAbsent(spec.weights(), Kind.NUMBER);
    }
    Needs needs =
        new Needs(
            columns(model), kinds, sampled ? model.clusters() : List.of(), Needs.Others.KNOWN);
    return asked.rows(average ? needs.counted(model.settings(), "") : needs, !average);
  }

  /** The columns that the points must have. */
  List<String> columns(SingleModel model) {
    return Stream.concat(
            query().variables(model.fit().design()).stream(),
            Stream.of(query().weights()).filter(name -> !name.isEmpty()))
        .toList();
  }

  /** For the axis of a plot. */
  String label(SingleModel model) {
    if (!derivative.isEmpty()) {
      return "derivative in " + derivative;
    }
    return contrast.isEmpty()
        ? model.response()
        : "contrast "
            + contrast.parts().get(0)
            + "="
            + String.join(",", contrast.parts().subList(1, 3));
  }
}
