package dev.qrp.format;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.common.InputException;
import dev.qrp.model.Effects;
import dev.qrp.model.Fit;
import dev.qrp.terms.Design;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/**
 * The files of a saved model; docs/contributing/model-format.md describes them. In reading, damage
 * and a newer version are an {@link InputException}, and a failure of the storage an {@link
 * UncheckedIOException}.
 */
public final class ModelFiles {
  public static final String METADATA = "metadata/part-00000";
  public static final String MODEL_CLASS = "dev.qrp.ml.QuantileRegressionModel";

  public static final String FIT = "data/fit.json.gz";
  public static final String COVARIANCE = "data/covariance.bin.gz";

  /** Small fits come in tables of many, which compress better as a whole. */
  private static final int WORTH_COMPRESSING = 8192;

  private ModelFiles() {}

  public static void write(Fit fit, Folder.Output folder) throws IOException {
    long checksum;
    try (OutputStream file = folder.create(COVARIANCE)) {
      checksum = CovarianceFile.write(fit.estimatedCovariance().factors(), file);
    }
    writeFit(fit, checksum, folder.create(FIT));
    if (fit.design().isPanel() && fit.particulars().effects() instanceof Effects.Held effects) {
      EffectFiles.write(effects, folder.create(EffectFiles.part(0)));
    }
  }

  /** The checksum is that of the covariance. */
  static void writeFit(Fit fit, long checksum, OutputStream file) throws IOException {
    byte[] json = Json.MAPPER.writeValueAsBytes(Fits.write(fit, checksum));
    try (OutputStream out =
        json.length < WORTH_COMPRESSING
            ? new CovarianceFile.Uncompressed(file)
            : new GZIPOutputStream(file)) {
      out.write(json);
    }
  }

  /** Spark ML's line of JSON, which holds the parameters. */
  public static JsonNode metadata(Folder folder) {
    return metadata(folder, MODEL_CLASS);
  }

  /** As {@link #metadata(Folder)}, for a model of the given class. */
  public static JsonNode metadata(Folder folder, String wanted) {
    try (InputStream file = StoredBytes.open(folder, METADATA)) {
      JsonNode metadata = Json.MAPPER.readTree(file);
      String found = metadata.path("class").asText();
      if (!found.equals(MODEL_CLASS) && !found.equals(GroupFiles.MODEL_CLASS)) {
        throw new Damage("its metadata do not name a QuantileRegressionModel");
      } else if (!found.equals(wanted)) {
        throw InputException.of(
            found.equals(MODEL_CLASS)
                ? "%s holds one model, not one for each group. Load it as a"
                    + " QuantileRegressionModel."
                : "%s holds a model for each group. Load it as a GroupedQuantileRegressionModel,"
                    + " and take one out with group.",
            folder.place());
      }
      return metadata;
    } catch (IOException damage) {
      throw damaged(folder, damage);
    }
  }

  public static Fit read(Folder folder) {
    try {
      Saved.Model saved = saved(folder);
      Design design = Fits.design(saved);
      try (InputStream file = StoredBytes.open(folder, COVARIANCE)) {
        return Fits.read(saved, design, CovarianceFile.read(saved.estimates(), file));
      }
    } catch (IOException damage) {
      throw damaged(folder, damage);
    }
  }

  /** All that prediction needs. The covariance is by far the largest part of a model. */
  public static Fit readWithoutCovariance(Folder folder) {
    try {
      Saved.Model saved = saved(folder);
      return Fits.read(
          saved, Fits.design(saved), new double[saved.estimates().factorColumns().length][0][]);
    } catch (IOException damage) {
      throw damaged(folder, damage);
    }
  }

  public static UncheckedIOException unreadable(String place, IOException failure) {
    return new UncheckedIOException(
        "the model at " + place + " could not be read: " + failure, failure);
  }

  public static InputException damaged(Folder folder, String problem) {
    return InputException.of(
        "the model at %s is damaged or incomplete (%s). Restore it, or fit again.",
        folder.place(), problem);
  }

  static InputException damaged(Folder folder, IOException damage) {
    return damaged(
        folder,
        damage.getMessage() == null
            ? "a file ends early"
            : damage.getMessage().lines().findFirst().orElse(""));
  }

  static JsonNode tree(Folder folder, String name) throws IOException {
    try (InputStream file = StoredBytes.open(folder, name);
        InputStream in = new GZIPInputStream(file)) {
      // Reading to the end checks the stream's checksum before anything in it is believed.
      return Json.MAPPER.readTree(in.readAllBytes());
    }
  }

  private static Saved.Model saved(Folder folder) throws IOException {
    JsonNode tree = tree(folder, FIT);
    int version = tree.path("formatVersion").asInt();
    if (version > Fits.VERSION) {
      throw InputException.of(
          "the model has format version %d, and this qrp reads up to %d. Use a newer qrp.",
          version, Fits.VERSION);
    } else if (version < 1) {
      throw new Damage(FIT + " has no format version");
    }
    return Migration.toCurrent(tree, version);
  }
}
