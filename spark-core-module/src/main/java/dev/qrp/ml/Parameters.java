package dev.qrp.ml;

import dev.qrp.formula.Clock;
import dev.qrp.options.Option;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.service.ModelColumns;
import dev.qrp.service.Modelling;
import dev.qrp.spark.NewColumns;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructType;

/**
 * Ties Spark's parameters to their options.
 *
 * <p>Internal, and free to change in any release.
 */
public final class Parameters {
  private Parameters() {}

  static void set(Params owner, String name, Object value) {
    owner.set(owner.getParam(name), Options.named(name).checked(value));
  }

  public static void setAll(Params owner, Settings settings) {
    for (Param<?> parameter : owner.params()) {
      Option<?> option = Options.named(parameter.name());
      Param<Object> untyped = owner.getParam(option.name());
      owner.setDefault(
          untyped, settings.isGiven(option) ? option.byDefault() : settings.get(option));
      if (settings.isGiven(option)) {
        owner.set(untyped, settings.get(option));
      }
    }
  }

  static void setDefaults(Params owner) {
    setAll(owner, Settings.DEFAULTS);
  }

  public static Settings settings(Params owner) {
    Map<Boolean, Map<String, Object>> byChoice =
        Stream.of(owner.params())
            .collect(
                Collectors.partitioningBy(
                    owner::isSet,
                    Collectors.toMap(Param::name, parameter -> owner.getOrDefault(parameter))));
    return Settings.of(
        byChoice.getOrDefault(false, Map.of()), byChoice.getOrDefault(true, Map.of()));
  }

  /** The schema that an estimator's model would give. */
  static StructType transformed(Params estimator, StructType schema, List<String> groups) {
    Settings settings = settings(estimator).checked();
    Modelling.binding(settings, schema, groups, Clock.UTC.name());
    return NewColumns.schema(
        schema,
        ModelColumns.transform(settings, settings.taus(), values -> values),
        Metadata.empty());
  }
}
