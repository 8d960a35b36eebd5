package dev.qrp.ml;

import dev.qrp.common.InputException;
import dev.qrp.format.ModelFiles;
import dev.qrp.service.GroupedModel;
import dev.qrp.service.LoadRequest;
import dev.qrp.service.Model;
import dev.qrp.service.SaveRequest;
import dev.qrp.storage.Location;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.function.Function;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;

/** Spark ML's writer and reader of a model. */
final class ModelFolder {
  private ModelFolder() {}

  static final class Writer extends MLWriter {
    private final Model model;

    Writer(Model model) {
      this.model = model;
    }

    @Override
    public void save(String path) throws IOException {
      // Spark would delete the only lasting copy first. A pipeline has done so already, and must be
      // able to write it again.
      if (model instanceof GroupedModel grouped
          && !grouped.folder().isEmpty()
          && Location.of(sparkSession(), grouped.folder()).exists()
          && (grouped.folder() + "/").startsWith(Location.of(sparkSession(), path).path() + "/")) {
        throw InputException.of(
            "the model reads its fits from %s, so it cannot be saved there. Name another folder.",
            path);
      }
      super.save(path);
    }

    @Override
    public void saveImpl(String path) {
      try {
        new SaveRequest(
                Location.of(sparkSession(), path),
                (rows, folder) -> rows.dataset().write().parquet(folder.path().toString()))
            .run(model);
      } catch (IOException failure) {
        throw new UncheckedIOException(failure);
      }
    }
  }

  static final class Reader<M> extends MLReader<M> {
    private final boolean byGroup;
    private final Function<Model, M> wrapping;

    Reader(boolean byGroup, Function<Model, M> wrapping) {
      this.byGroup = byGroup;
      this.wrapping = wrapping;
    }

    @Override
    public M load(String path) {
      try {
        return wrapping.apply(
            new LoadRequest(Location.of(sparkSession(), path), path, 0, this::sparkSession)
                .run(Optional.of(byGroup)));
      } catch (IOException failure) {
        throw ModelFiles.unreadable(path, failure);
      }
    }
  }
}
