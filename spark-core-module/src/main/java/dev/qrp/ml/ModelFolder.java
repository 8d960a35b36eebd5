package dev.qrp.ml;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qrp.common.InputException;
import dev.qrp.format.Folder;
import dev.qrp.format.ModelFiles;
import dev.qrp.spark.Location;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.time.Instant;
import java.util.function.Supplier;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.SparkSession;

/**
 * A model in Spark ML's layout: its parameters in {@code metadata}, its fit in {@code data}. The
 * driver writes both, because a job for one line of JSON takes seconds.
 */
final class ModelFolder {
  private static final ObjectMapper JSON = new ObjectMapper();

  private ModelFolder() {}

  /** Writes a model's data into its folder. */
  interface Data {
    void write(Location folder) throws IOException;
  }

  /** Makes a model from its data. */
  interface Maker<M> {
    M make(String uid, Folder folder, Location place, Supplier<SparkSession> spark)
        throws IOException;
  }

  static class Writer extends MLWriter {
    private final Params model;
    private final Data data;

    Writer(Params model, Data data) {
      this.model = model;
      this.data = data;
    }

    @Override
    public void saveImpl(String path) {
      try {
        write(Location.of(sparkSession(), path));
      } catch (IOException failure) {
        throw new UncheckedIOException(failure);
      }
    }

    void write(Location folder) throws IOException {
      data.write(folder);
      ObjectNode metadata =
          JSON.createObjectNode()
              .put("class", model.getClass().getName())
              .put("timestamp", Instant.now().toEpochMilli())
              .put("sparkVersion", org.apache.spark.package$.MODULE$.SPARK_VERSION())
              .put("uid", model.uid());
      ObjectNode given = metadata.putObject("paramMap");
      ObjectNode defaults = metadata.putObject("defaultParamMap");
      for (Param<?> parameter : model.params()) {
        (model.isSet(parameter) ? given : defaults).set(parameter.name(), encode(parameter));
      }
      folder.child(ModelFiles.METADATA).write(metadata + "\n");
    }

    private <T> JsonNode encode(Param<T> parameter) throws IOException {
      return JSON.readTree(parameter.jsonEncode(model.getOrDefault(parameter)));
    }
  }

  static final class Reader<M extends Params> extends MLReader<M> {
    private final String type;
    private final Maker<M> maker;

    Reader(String type, Maker<M> maker) {
      this.type = type;
      this.maker = maker;
    }

    @Override
    public M load(String path) {
      try {
        return load(Location.of(sparkSession(), path), path);
      } catch (IOException failure) {
        throw ModelFiles.unreadable(path, failure);
      }
    }

    /** The path is as the user gave it. */
    M load(Location location, String path) {
      try {
        Folder folder = find(location, path);
        JsonNode metadata = ModelFiles.metadata(folder, type);
        M model = maker.make(metadata.path("uid").asText(), folder, location, this::sparkSession);
        for (Param<?> parameter : model.params()) {
          try {
            restore(model, parameter, metadata);
          } catch (RuntimeException wrongType) {
            throw ModelFiles.damaged(
                folder, "its parameter " + parameter.name() + " cannot be read");
          }
        }
        return model;
      } catch (IOException failure) {
        throw ModelFiles.unreadable(path, failure);
      }
    }

    private static Folder find(Location location, String path) throws IOException {
      if (!location.isFolder()) {
        throw InputException.of("there is no model at %s.", path);
      }
      // Hadoop's local system says "not found" also of a file that it may not read.
      return location.system() instanceof RawLocalFileSystem local
          ? Folder.of(local.pathToFile(location.path()).toPath())
          : new Remote(location);
    }

    /** Saved defaults are kept, so that a later change of default does not change an old model. */
    private static <T> void restore(Params model, Param<T> parameter, JsonNode metadata) {
      JsonNode given = metadata.path("paramMap").get(parameter.name());
      JsonNode byDefault = metadata.path("defaultParamMap").get(parameter.name());
      if (given != null) {
        model.set(parameter, parameter.jsonDecode(given.toString()));
      } else if (byDefault != null) {
        model.setDefault(parameter, parameter.jsonDecode(byDefault.toString()));
      }
    }
  }

  /** A model on one of Hadoop's other file systems. */
  private record Remote(Location location) implements Folder {
    @Override
    public InputStream open(String name) throws IOException {
      try {
        return location.child(name).open();
      } catch (FileNotFoundException missing) {
        throw new NoSuchFileException(name);
      }
    }

    @Override
    public String place() {
      return location.toString();
    }
  }
}
