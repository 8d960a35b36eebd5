package dev.qrp.format;

import dev.qrp.model.Fit;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.stream.IntStream;

/**
 * A fit's two data files, in memory. The second is empty if there are no errors, or if only
 * prediction is wanted.
 */
public record PackedFit(byte[] fit, byte[] covariance) implements Folder {
  public static PackedFit of(Fit fit) {
    ByteArrayOutputStream first = new ByteArrayOutputStream();
    ByteArrayOutputStream second = new ByteArrayOutputStream();
    try {
      boolean hasErrors =
          IntStream.range(0, fit.grid().size()).anyMatch(fit.estimatedCovariance()::has);
      ModelFiles.writeFit(
          fit,
          hasErrors ? CovarianceFile.write(fit.estimatedCovariance().factors(), second) : 0,
          first);
    } catch (IOException unreachable) {
      throw new UncheckedIOException(unreachable);
    }
    return new PackedFit(first.toByteArray(), second.toByteArray());
  }

  public Fit unpack() {
    return covariance.length == 0 ? ModelFiles.readWithoutCovariance(this) : ModelFiles.read(this);
  }

  @Override
  public InputStream open(String name) {
    return new ByteArrayInputStream(name.equals(ModelFiles.FIT) ? fit : covariance);
  }

  @Override
  public String place() {
    return "its place in a table";
  }
}
