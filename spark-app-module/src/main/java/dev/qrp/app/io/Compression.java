package dev.qrp.app.io;

import dev.qrp.common.Text;
import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorInputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorInputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.compress.CompressionCodecFactory;

/** Undoes the compression that a file's name implies. */
final class Compression {
  private static final Pattern OWN = Pattern.compile("(?is).*\\.(zip|xz|zstd?)");
  private static final Pattern NOT_DATA =
      Pattern.compile("(?is)(.*/)?(__MACOSX/.*|\\.[^/]*|readme[^/]*|)");

  /** The largest preset of xz needs 65 MB. */
  private static final int MOST_XZ_KILOBYTES = 256 << 10;

  /** A name such as rows.parquet.gz may tell the codec of the pages inside. */
  private static final byte[] PARQUET = {'P', 'A', 'R', '1'};

  private Compression() {}

  static boolean applies(Path path, Configuration hadoop) {
    return OWN.matcher(path.getName()).matches()
        || new CompressionCodecFactory(hadoop).getCodec(path) != null;
  }

  static InputStream undone(InputStream raw, Path path, Configuration hadoop) throws IOException {
    Matcher own = OWN.matcher(path.getName());
    if (!applies(path, hadoop)) {
      return raw;
    }
    InputStream in = new BufferedInputStream(raw);
    in.mark(PARQUET.length);
    boolean parquet = Arrays.equals(in.readNBytes(PARQUET.length), PARQUET);
    in.reset();
    if (parquet) {
      return in;
    } else if (own.matches()) {
      return switch (own.group(1).toLowerCase(Locale.ROOT)) {
        case "zip" -> new OnlyEntry(new ZipInputStream(in, StandardCharsets.ISO_8859_1));
        case "xz" -> new XZCompressorInputStream(in, true, MOST_XZ_KILOBYTES);
        default -> new ZstdCompressorInputStream(in);
      };
    }
    return new CompressionCodecFactory(hadoop).getCodec(path).createInputStream(in);
  }

  /**
   * The one file of data in an archive. A second one is refused when it is met, so none is left
   * out.
   */
  private static final class OnlyEntry extends FilterInputStream {
    private final ZipInputStream zip;

    OnlyEntry(ZipInputStream zip) throws IOException {
      super(zip);
      this.zip = zip;
      if (nextName().isEmpty()) {
        throw new IOException("it is no zip archive, or an empty one");
      }
    }

    private Optional<String> nextName() throws IOException {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        if (!NOT_DATA.matcher(entry.getName()).matches()) {
          return Optional.of(entry.getName());
        }
      }
      return Optional.empty();
    }

    private int checked(int read) throws IOException {
      Optional<String> other = read < 0 ? nextName() : Optional.empty();
      if (other.isPresent()) {
        throw new IOException(
            "the archive holds more than one file, such as "
                + Text.quote(other.get())
                + ". Unpack it, and name the file or the folder");
      }
      return read;
    }

    @Override
    public int read() throws IOException {
      return checked(zip.read());
    }

    @Override
    public int read(byte[] bytes, int from, int count) throws IOException {
      return checked(zip.read(bytes, from, count));
    }
  }
}
