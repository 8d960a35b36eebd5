package dev.qrp.app.io.output;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qrp.storage.Location;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;

/** The entries of a fit's folder that qrp wrote. All others are the user's. */
public final class FitEntries {
  static final String SUMMARY = "fit.json";

  /** Those of any kind of fit. */
  static final List<String> ALL =
      List.of(
          "coefficients.csv",
          "path.csv",
          "groups.csv",
          "calibration.csv",
          "diagnostics.csv",
          "effects",
          "model",
          "report.html",
          SUMMARY);

  public static final String EFFECTS = "qte.csv";
  public static final String BALANCE = "balance.csv";

  private static final String FILES = "files";

  private FitEntries() {}

  /** Writes the summary as a folder's last file, with a list of the others. */
  public static void writeSummary(ObjectNode summary, Location folder) throws IOException {
    summary.putPOJO(FILES, folder.list().stream().map(Location::name).toList());
    folder.child(SUMMARY).write(summary.toPrettyString() + "\n");
  }

  /** Those that the folder's summary lists, or all that a fit may have if it lists none. */
  public static List<String> in(Location folder) throws IOException {
    List<String> own = new ArrayList<>(List.of(SUMMARY));
    if (folder.child(SUMMARY).exists()) {
      try (InputStream in = folder.child(SUMMARY).open()) {
        for (JsonNode name : new ObjectMapper().readTree(in).path(FILES)) {
          own.add(name.asText());
        }
      } catch (JsonProcessingException damaged) {
        return ALL;
      }
    }
    return own.size() == 1
        ? ALL
        : own.stream()
            .filter(name -> ALL.contains(name) || List.of(EFFECTS, BALANCE).contains(name))
            .toList();
  }
}
