package dev.qrp.format;

import dev.qrp.model.Effects;
import dev.qrp.model.Fit;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.stream.IntStream;

/**
 * A fit's data files, in memory. The second is empty if there are no errors, or if only prediction
 * is wanted. The third is empty unless it is a panel's.
 */
public record PackedFit(byte[] fit, byte[] covariance, byte[] effects) implements Folder {
  /** The estimates in a fit's first file, without errors or effects. */
  public static Fit estimates(byte[] fit) {
    return ModelFiles.readWithoutCovariance(new PackedFit(fit, new byte[0], new byte[0]));
  }

  /** A panel must hold its effects. */
  public static PackedFit of(Fit fit) {
    ByteArrayOutputStream first = new ByteArrayOutputStream();
    ByteArrayOutputStream second = new ByteArrayOutputStream();
    ByteArrayOutputStream third = new ByteArrayOutputStream();
    try {
      boolean hasErrors =
          IntStream.range(0, fit.grid().size()).anyMatch(fit.estimatedCovariance()::has);
      ModelFiles.writeFit(
          fit,
          hasErrors ? CovarianceFile.write(fit.estimatedCovariance().factors(), second) : 0,
          first);
      if (fit.design().isPanel()) {
        EffectFiles.write((Effects.Held) fit.particulars().effects(), third);
      }
    } catch (IOException unreachable) {
      throw new UncheckedIOException(unreachable);
    }
    return new PackedFit(first.toByteArray(), second.toByteArray(), third.toByteArray());
  }

  public Fit unpack() {
    return EffectFiles.held(
        covariance.length == 0 ? ModelFiles.readWithoutCovariance(this) : ModelFiles.read(this),
        this);
  }

  @Override
  public InputStream open(String name) {
    return new ByteArrayInputStream(
        name.equals(ModelFiles.FIT)
            ? fit
            : name.equals(ModelFiles.COVARIANCE)
                ? covariance
                : name.equals(EffectFiles.part(0)) ? effects : new byte[0]);
  }

  @Override
  public String place() {
    return "its place in a table";
  }
}
