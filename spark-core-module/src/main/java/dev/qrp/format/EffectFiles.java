package dev.qrp.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.model.Effects;
import dev.qrp.model.Fit;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.zip.GZIPInputStream;

/**
 * A panel's effects as lines of text, which executors can write and read in parts. A line has a
 * unit's rows, its intercepts as big-endian doubles, and its name in UTF-8. The last two are in
 * Base64.
 */
public final class EffectFiles {
  public static final String FOLDER = "data/effects";

  private EffectFiles() {}

  public static String line(Effects.Unit unit) {
    ByteBuffer values = ByteBuffer.allocate(Double.BYTES * unit.values().length);
    values.asDoubleBuffer().put(unit.values());
    Base64.Encoder base64 = Base64.getEncoder();
    return unit.rows()
        + " "
        + base64.encodeToString(values.array())
        + " "
        + base64.encodeToString(unit.name().getBytes(UTF_8));
  }

  public static Effects.Unit unit(String line, int levels) {
    try {
      String[] parts = line.split(" ", -1);
      byte[] bytes = Base64.getDecoder().decode(parts[1]);
      if (parts.length == 3
          && (bytes.length == Double.BYTES * levels
              || bytes.length == Double.BYTES * (levels + 1))) {
        double[] values = new double[bytes.length / Double.BYTES];
        ByteBuffer.wrap(bytes).asDoubleBuffer().get(values);
        return new Effects.Unit(
            new String(Base64.getDecoder().decode(parts[2]), UTF_8),
            Long.parseLong(parts[0]),
            values);
      }
      throw new IllegalArgumentException(line);
    } catch (IllegalArgumentException | IndexOutOfBoundsException garbled) {
      throw new InputException(
          "a line of the model's effects is damaged. Restore the model, or fit again.");
    }
  }

  static String part(int number) {
    return Text.format("%s/part-%05d.gz", FOLDER, number);
  }

  static void write(Effects.Held effects, OutputStream file) throws IOException {
    try (Writer out =
        new BufferedWriter(new OutputStreamWriter(new CovarianceFile.Uncompressed(file), UTF_8))) {
      for (Effects.Unit unit : effects.units().values()) {
        out.write(line(unit) + "\n");
      }
    }
  }

  /** The fit with all of its effects in this process, if it is a panel's. */
  public static Fit held(Fit fit, Folder folder) {
    List<Effects.Unit> units = new ArrayList<>();
    for (int number = 0; units.size() < fit.particulars().units(); number++) {
      try (InputStream file = StoredBytes.open(folder, part(number));
          BufferedReader lines =
              new BufferedReader(
                  new InputStreamReader(new GZIPInputStream(file, 1 << 16), UTF_8))) {
        for (String line = lines.readLine(); line != null; line = lines.readLine()) {
          units.add(unit(line, fit.grid().size()));
        }
      } catch (IOException damage) {
        throw ModelFiles.damaged(folder, damage);
      }
    }
    return fit.with(fit.particulars().with(Effects.Held.of(units.stream())));
  }

  /** The fit with the effects of some lines. */
  public static Fit held(Fit fit, List<String> lines) {
    return fit.with(
        fit.particulars()
            .with(Effects.Held.of(lines.stream().map(line -> unit(line, fit.grid().size())))));
  }
}
