package dev.qrp.app.bridge;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.exc.PropertyBindingException;
import dev.qrp.app.io.Engine;
import dev.qrp.app.io.tables.InputOptions;
import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.options.Option;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.service.Model;
import dev.qrp.service.Reader;
import dev.qrp.service.SettingsJson;
import dev.qrp.source.Source;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * One call.
 *
 * @param request has the {@code call}, its arguments by name, and the {@code stage} that is called
 * @param sent the rows that came with it
 * @param held the model that it is put to
 * @param listener hears of each stage
 * @param notes the warnings of reading, beside those that come with a result
 */
public record Call(
    Engine engine,
    JsonNode request,
    Optional<Source> sent,
    Optional<Model> held,
    Consumer<String> listener,
    Progress notes) {
  public String name() {
    return text("call");
  }

  public JsonNode get(String argument) {
    return request.path(argument);
  }

  /** Empty if it is not given. */
  public String text(String argument) {
    return request.hasNonNull(argument) ? get(argument).asText() : "";
  }

  /**
   * An argument that is a request with its own fields. Those that are not given keep their
   * defaults.
   */
  public <T> T object(String argument, Class<T> type) {
    try {
      return Json.MAPPER.treeToValue(
          request.hasNonNull(argument) ? get(argument) : Json.MAPPER.createObjectNode(), type);
    } catch (JsonProcessingException wrong) {
      throw InputException.of(
          "the %s of the call %s cannot be read: %s.",
          argument,
          name(),
          wrong instanceof PropertyBindingException unknown
              ? "it has no field "
                  + Text.quote(unknown.getPropertyName())
                  + ", only "
                  + unknown.getKnownPropertyIds()
              : wrong.getOriginalMessage());
    }
  }

  public Settings settings() {
    return settings(get("stage"));
  }

  /** Those of a fit to a file keep its spellings of missing values. */
  Settings settings(JsonNode stage) {
    Settings settings =
        SettingsJson.read(
            stage.path("given"),
            stage.path("defaults"),
            name -> InputException.of("the parameter %s has a value of the wrong type.", name));
    List<String> known = Options.in(Option.Scope.values()).stream().map(Option::name).toList();
    for (Map.Entry<String, JsonNode> given : stage.path("given").properties()) {
      if (!known.contains(given.getKey())) {
        throw InputException.of(
            "there is no parameter %s. %s",
            Text.quote(given.getKey()), Names.advice(given.getKey(), known));
      }
    }
    return held.isEmpty() && request.has("input")
        ? object("input", InputOptions.class).recordedIn(settings)
        : settings;
  }

  /** With the settings that the client has now, if it sent any. */
  public Model model() {
    Model model = held.orElseThrow(() -> InputException.of("the call %s needs a model.", name()));
    return request.has("stage")
        ? model.with(get("stage").path("uid").asText(model.uid()), settings())
        : model;
  }

  Optional<Reader> anyRows() {
    return sent.map(Reader::of)
        .or(() -> request.has("input") ? Optional.of(reader(input())) : Optional.empty());
  }

  Reader rows() {
    return anyRows().orElseThrow(() -> InputException.of("the call %s needs rows.", name()));
  }

  InputOptions input() {
    InputOptions input = object("input", InputOptions.class);
    held.ifPresent(model -> input.follow(model.settings()));
    return input;
  }

  Reader reader(InputOptions input) {
    input.check();
    return input.reader(engine, notes);
  }
}
