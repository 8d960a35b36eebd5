package dev.qrp.format;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import java.util.zip.Deflater;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** The covariance's matrices as big-endian doubles, row by row, in a gzip stream. */
final class CovarianceFile {
  private static final int BUFFER = 1 << 13;

  private CovarianceFile() {}

  /** Returns the checksum that ties this file to the other. */
  static long write(double[][][] factors, OutputStream file) throws IOException {
    CRC32 checksum = new CRC32();
    try (OutputStream out = new CheckedOutputStream(new Uncompressed(file), checksum)) {
      for (double[][] factor : factors) {
        for (double[] row : factor) {
          ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * row.length);
          bytes.asDoubleBuffer().put(row);
          out.write(bytes.array());
        }
      }
    }
    return checksum.getValue();
  }

  static double[][][] read(Saved.Estimates estimates, InputStream file) throws IOException {
    CRC32 checksum = new CRC32();
    double[][][] factors = new double[estimates.factorColumns().length][][];
    try (InputStream in = new CheckedInputStream(new GZIPInputStream(file, BUFFER), checksum)) {
      for (int k = 0; k < factors.length; k++) {
        int columns = estimates.factorColumns()[k];
        factors[k] = new double[columns == 0 ? 0 : estimates.leastSquares().length][];
        for (int row = 0; row < factors[k].length; row++) {
          // Memory is taken only for bytes that the file really has.
          byte[] bytes = in.readNBytes(Double.BYTES * columns);
          Damage.unless(bytes.length == Double.BYTES * columns, "its two data files");
          factors[k][row] = new double[columns];
          ByteBuffer.wrap(bytes).asDoubleBuffer().get(factors[k][row]);
        }
      }
      Damage.unless(
          in.read() < 0 && checksum.getValue() == estimates.factorChecksum(), "its two data files");
    }
    return factors;
  }

  /** Doubles hardly compress, so no time is spent trying. */
  static final class Uncompressed extends GZIPOutputStream {
    Uncompressed(OutputStream out) throws IOException {
      super(out, BUFFER);
      def.setLevel(Deflater.NO_COMPRESSION);
    }
  }
}
