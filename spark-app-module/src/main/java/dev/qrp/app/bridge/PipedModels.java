package dev.qrp.app.bridge;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.output.SavedModels;
import dev.qrp.common.InputException;
import dev.qrp.service.CarriedModel;
import dev.qrp.service.Model;
import dev.qrp.service.SingleModel;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.hadoop.fs.FileUtil;

/**
 * A model as texts of Base64, which a client of the pipe keeps. One by group is one text: its saved
 * folder, zipped.
 */
final class PipedModels {
  private PipedModels() {}

  static List<String> packed(Model model, Engine engine) throws IOException {
    if (model instanceof SingleModel one) {
      return CarriedModel.packed(one);
    }
    Path folder = Files.createTempDirectory("qrp");
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      SavedModels.save(model, engine.location(folder.toUri().toString()));
      try (ZipOutputStream zip = new ZipOutputStream(bytes);
          Stream<Path> files = Files.walk(folder)) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          zip.putNextEntry(new ZipEntry(folder.toUri().relativize(file.toUri()).getPath()));
          Files.copy(file, zip);
        }
      }
    } finally {
      FileUtil.fullyDelete(folder.toFile());
    }
    return List.of(Base64.getEncoder().encodeToString(bytes.toByteArray()));
  }

  static Model unpacked(List<String> files, Engine engine) throws IOException {
    if (files.isEmpty()) {
      throw new InputException("the files of a model are a list of texts, as a reply gave them.");
    } else if (files.size() > 1) {
      return CarriedModel.unpacked(files.get(0), files.get(1));
    }
    Path folder = Files.createTempDirectory("qrp");
    try {
      FileUtil.unZip(
          new ByteArrayInputStream(Base64.getDecoder().decode(files.get(0))), folder.toFile());
      return SavedModels.at(engine, folder.toUri().toString()).run();
    } finally {
      FileUtil.fullyDelete(folder.toFile());
    }
  }
}
