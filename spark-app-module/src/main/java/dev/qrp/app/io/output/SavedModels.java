package dev.qrp.app.io.output;

import dev.qrp.app.io.Engine;
import dev.qrp.service.LoadRequest;
import dev.qrp.service.Model;
import dev.qrp.service.SaveRequest;
import dev.qrp.storage.Location;
import java.io.IOException;

/** Models on the storage of an engine. */
public final class SavedModels {
  private SavedModels() {}

  /**
   * Of a folder that {@code fit} wrote, or of one that holds only a model. No output may then
   * replace it.
   */
  public static LoadRequest at(Engine engine, String folder) throws IOException {
    Location given = engine.location(folder);
    Output.checkWhole(given);
    engine.places().reads(LoadRequest.modelIn(given).path());
    for (String entry : FitEntries.in(given)) {
      if (given.child(entry).exists()) {
        engine.places().reads(given.child(entry).path());
      }
    }
    return new LoadRequest(given, folder, engine.localBytes(given.path()), engine::spark);
  }

  public static void save(Model model, Location folder) throws IOException {
    new SaveRequest(folder, TableOutput::writeParquet).run(model);
  }
}
