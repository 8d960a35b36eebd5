package dev.qrp.service;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qrp.common.InputException;
import dev.qrp.options.Option;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Settings as two objects of JSON: the options that were given, and the defaults of the others. */
public final class SettingsJson {
  private static final ObjectMapper JSON =
      JsonMapper.builder().disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT).build();

  private SettingsJson() {}

  public static void write(
      Settings settings, List<Option<?>> options, ObjectNode given, ObjectNode defaults) {
    options.forEach(
        option ->
            (settings.isGiven(option) ? given : defaults)
                .set(option.name(), JSON.valueToTree(settings.get(option))));
  }

  /**
   * Saved defaults are kept, so that a later change of default does not change an old model. The
   * function refuses a value of the wrong type, by its name.
   */
  public static Settings read(
      JsonNode given, JsonNode defaults, Function<String, InputException> refusal) {
    return Settings.of(values(defaults, refusal), values(given, refusal));
  }

  private static Map<String, Object> values(
      JsonNode object, Function<String, InputException> refusal) {
    Map<String, Object> values = new HashMap<>();
    for (Option<?> option : Options.in(Option.Scope.values())) {
      JsonNode value = object.path(option.name());
      try {
        if (!value.isMissingNode()) {
          values.put(
              option.name(),
              Optional.ofNullable(JSON.treeToValue(value, option.byDefault().getClass()))
                  .orElseThrow(() -> refusal.apply(option.name())));
        }
      } catch (JsonProcessingException wrongType) {
        throw refusal.apply(option.name());
      }
    }
    return values;
  }
}
