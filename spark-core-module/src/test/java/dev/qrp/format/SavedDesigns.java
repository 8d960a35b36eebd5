package dev.qrp.format;

import dev.qrp.terms.Design;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Lets tests in other packages save a design without fitting it. */
public final class SavedDesigns {
  private SavedDesigns() {}

  public static Design throughJson(Design design) {
    try {
      byte[] json = Json.MAPPER.writeValueAsBytes(Designs.write(design));
      return Designs.read(
          Json.read(Json.MAPPER.readTree(json), Saved.Design.class),
          design.spec().formula().predictors(),
          design.spec().formula().parts());
    } catch (IOException damage) {
      throw new UncheckedIOException(damage);
    }
  }
}
