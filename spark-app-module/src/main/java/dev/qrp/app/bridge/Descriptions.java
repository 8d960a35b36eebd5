package dev.qrp.app.bridge;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qrp.app.report.GroupReport;
import dev.qrp.app.report.Overview;
import dev.qrp.options.Option;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.service.GroupedModel;
import dev.qrp.service.Model;
import dev.qrp.service.Modelling;
import dev.qrp.service.SettingsJson;
import dev.qrp.service.SingleModel;
import java.util.List;

/** What a client can say of a model, or of other settings, without a call. */
public final class Descriptions {
  /** An overview has no bands, so it needs no more paths than the fewest allowed. */
  private static final int FEWEST_DRAWS = 100;

  private Descriptions() {}

  public static ObjectNode of(String uid, Settings settings, List<Option<?>> options) {
    ObjectNode described = Json.MAPPER.createObjectNode().put("uid", uid);
    ObjectNode given = described.putObject("given");
    ObjectNode defaults = described.putObject("defaults");
    SettingsJson.write(Settings.DEFAULTS, options, given, defaults);
    SettingsJson.write(settings, options, given, defaults);
    return described;
  }

  /**
   * The options, and the functions that a formula may call, for a client that has no list of them.
   */
  static ObjectNode vocabulary() {
    ObjectNode described =
        Json.MAPPER.createObjectNode().putPOJO("functions", Modelling.functions());
    ArrayNode options = described.putArray("options");
    for (Option<?> option : Options.in(Option.Scope.values())) {
      options
          .addObject()
          .put("name", option.name())
          .put("flag", option.flag())
          .put("scope", option.scope().name())
          .put("type", option.byDefault().getClass().getSimpleName());
    }
    return described;
  }

  static ObjectNode of(Model model) {
    ObjectNode described =
        of(model.uid(), model.settings(), model.options())
            .putPOJO("levels", model.levels())
            .putPOJO("summary", model.summary());
    described.setAll((ObjectNode) Json.MAPPER.valueToTree(model.reads()));
    if (model instanceof GroupedModel grouped) {
      return described.put(
          "text", grouped.summary().formula() + "\n" + GroupReport.overview(grouped));
    }
    SingleModel one = model.single();
    Overview overview =
        Overview.of(
            one,
            one.with(
                    one.uid(),
                    one.settings().with(Options.CONFIDENCE, 0.5).with(Options.DRAWS, FEWEST_DRAWS))
                .coefficients()
                .rows());
    return described
        .putPOJO("terms", one.terms())
        .putPOJO("logLikelihoods", one.logLikelihoods())
        .putPOJO("overview", overview)
        .put("text", String.join("\n", overview.lines()).stripTrailing());
  }
}
