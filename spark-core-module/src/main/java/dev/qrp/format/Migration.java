package dev.qrp.format;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qrp.common.Names;
import dev.qrp.formula.Clock;
import dev.qrp.options.ErrorMethod;
import java.io.IOException;

/**
 * Brings the fit of an older format to the current one. No code outside this package knows a
 * format.
 */
final class Migration {
  private Migration() {}

  static Saved.Model toCurrent(JsonNode tree, int version) throws IOException {
    if (version == 2 && tree instanceof ObjectNode fields) {
      fields.set("penalties", Json.MAPPER.valueToTree(SavedPenalties.NONE));
    }
    if ((version == 2 || version == 3) && tree instanceof ObjectNode fields) {
      fields.set("calibration", Json.MAPPER.valueToTree(Fits.UNCALIBRATED));
    }
    if (version > 1
        && version < 5
        && tree.path("design") instanceof ObjectNode design
        && tree.path("estimates") instanceof ObjectNode estimates) {
      design.set(
          "clusters", Json.MAPPER.valueToTree(Fits.clusters(design.path("cluster").asText())));
      design
          .put("time", "")
          .put("rawNumbers", true)
          .set("rounding", Json.MAPPER.valueToTree(Fits.UNROUNDED));
      design.remove("cluster");
      ((ObjectNode) tree).set("particulars", Json.MAPPER.valueToTree(SavedParticulars.NONE));
      estimates.set(
          "degrees",
          Json.MAPPER.valueToTree(Fits.sharedDegrees(estimates.path("degreesOfFreedom").size())));
    }
    if (version == 4 && tree.path("calibration") instanceof ObjectNode calibration) {
      calibration.put("side", Fits.UNCALIBRATED.side());
    }
    if (version < 6 && tree.path("diagnostics") instanceof ObjectNode diagnostics) {
      diagnostics.set("sketch", Json.MAPPER.valueToTree(Fits.UNSKETCHED));
    }
    if (version < 6 && tree.path("design") instanceof ObjectNode design) {
      design.put("zone", Clock.UTC.name());
    }
    if (version < 7 && tree.path("design").path("rounding") instanceof ObjectNode rounding) {
      rounding.put("origin", 0.0).putArray("masses");
    }
    if (version > 1 && version < 7 && tree instanceof ObjectNode fields) {
      fields.set("shape", Json.MAPPER.valueToTree(SavedShape.NONE));
    }
    SavedWarnings.migrate(tree.path("diagnostics"));
    SavedWarnings.migrate(tree.path("calibration"));
    if (tree.path("diagnostics") instanceof ObjectNode diagnostics
        && diagnostics.path("errors").asText().equals("auto")) {
      diagnostics.put("errors", Names.word(ErrorMethod.LOCATION_SCALE));
    }
    return version == 1 ? Format1.migrate(tree) : Json.read(tree, Saved.Model.class);
  }
}
