package dev.qrp.ml;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qrp.common.InputException;
import dev.qrp.spark.FitFormat;
import dev.qrp.spark.Location;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;

/**
 * A model in Spark ML's layout: its parameters in {@code metadata}, its fit in {@code data}. The
 * driver writes both, because a job for one line of JSON takes seconds.
 */
final class ModelFolder {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String METADATA = "metadata/part-00000";

  private ModelFolder() {}

  static final class Writer extends MLWriter {
    private final QuantileRegressionModel model;

    Writer(QuantileRegressionModel model) {
      this.model = model;
    }

    @Override
    public void saveImpl(String path) {
      try {
        Location folder = Location.of(sparkSession(), path);
        FitFormat.write(model.fit, folder.child("data"));
        ObjectNode metadata =
            JSON.createObjectNode()
                .put("class", model.getClass().getName())
                .put("timestamp", Instant.now().toEpochMilli())
                .put("sparkVersion", sparkSession().version())
                .put("uid", model.uid());
        ObjectNode given = metadata.putObject("paramMap");
        ObjectNode defaults = metadata.putObject("defaultParamMap");
        for (Param<?> parameter : model.params()) {
          (model.isSet(parameter) ? given : defaults).set(parameter.name(), encode(parameter));
        }
        folder.child(METADATA).write(metadata + "\n");
      } catch (IOException failure) {
        throw new UncheckedIOException(failure);
      }
    }

    private <T> JsonNode encode(Param<T> parameter) throws IOException {
      return JSON.readTree(parameter.jsonEncode(model.getOrDefault(parameter)));
    }
  }

  static final class Reader extends MLReader<QuantileRegressionModel> {
    @Override
    public QuantileRegressionModel load(String path) {
      try {
        Location folder = Location.of(sparkSession(), path);
        if (!folder.exists()) {
          throw InputException.of("there is no model at %s.", path);
        }
        JsonNode metadata;
        try (InputStream in = folder.child(METADATA).open()) {
          metadata = JSON.readTree(in);
        }
        if (!metadata.path("class").asText().equals(QuantileRegressionModel.class.getName())) {
          throw new IOException("its metadata do not name a QuantileRegressionModel");
        }
        QuantileRegressionModel model =
            new QuantileRegressionModel(
                metadata.path("uid").asText(), FitFormat.read(folder.child("data")));
        for (Param<?> parameter : model.params()) {
          restore(model, parameter, metadata);
        }
        return model;
      } catch (IOException damage) {
        throw InputException.of(
            "the model at %s is damaged or incomplete (%s). Restore it, or fit again.",
            path,
            damage.getMessage() == null
                ? "a file ends early"
                : damage.getMessage().lines().findFirst().orElse(""));
      }
    }

    /** Saved defaults are kept, so that a later change of default does not change an old model. */
    private static <T> void restore(
        QuantileRegressionModel model, Param<T> parameter, JsonNode metadata) throws IOException {
      JsonNode given = metadata.path("paramMap").get(parameter.name());
      JsonNode byDefault = metadata.path("defaultParamMap").get(parameter.name());
      try {
        if (given != null) {
          model.set(parameter, parameter.jsonDecode(given.toString()));
        } else if (byDefault != null) {
          model.setDefault(parameter, parameter.jsonDecode(byDefault.toString()));
        }
      } catch (RuntimeException wrongType) {
        throw new IOException("its parameter " + parameter.name() + " cannot be read", wrongType);
      }
    }
  }
}
