package dev.qrp.app.io.foreign;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.Limits;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;

/**
 * The fields of a binary file, in its byte order. Every size is checked against what the file holds
 * before anything of it is allocated.
 */
final class Binary implements Closeable {
  private final InputStream in;
  private boolean littleEndian;

  Binary(InputStream in) {
    this.in = new BufferedInputStream(in, 1 << 16);
  }

  void setLittleEndian(boolean newLittleEndian) {
    littleEndian = newLittleEndian;
  }

  ByteBuffer wrap(byte[] bytes) {
    return ByteBuffer.wrap(bytes)
        .order(littleEndian ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
  }

  @CanIgnoreReturnValue
  byte[] bytes(long count) throws IOException {
    if (count < 0 || count > Limits.localBytes() / 8) {
      throw new IOException("a field is too long, so the file is probably damaged");
    }
    byte[] bytes = in.readNBytes((int) count);
    if (bytes.length < count) {
      throw new EOFException();
    }
    return bytes;
  }

  /** Without a sign, unless it has eight bytes. */
  long whole(int size) throws IOException {
    long value = 0;
    for (int at = 0; at < size; at++) {
      long next = in.read();
      if (next < 0) {
        throw new EOFException();
      }
      value = littleEndian ? value | (next << (8 * at)) : (value << 8) | next;
    }
    return value;
  }

  String text(long size) throws IOException {
    return text(bytes(size), 0);
  }

  /** Up to the first zero, with a letter for each byte. */
  static String text(byte[] bytes, int from) {
    int end = from;
    while (end < bytes.length && bytes[end] != 0) {
      end++;
    }
    return new String(bytes, from, end - from, StandardCharsets.ISO_8859_1);
  }

  /** Passes the text if it comes next. */
  boolean accept(String tag) throws IOException {
    in.mark(tag.length());
    boolean found =
        new String(in.readNBytes(tag.length()), StandardCharsets.ISO_8859_1).equals(tag);
    if (!found) {
      in.reset();
    }
    return found;
  }

  void expect(String tag) throws IOException {
    if (!accept(tag)) {
      throw new IOException("it is damaged or cut short before " + tag);
    }
  }

  boolean isAtEnd() throws IOException {
    in.mark(1);
    boolean end = in.read() < 0;
    in.reset();
    return end;
  }

  /** By reading, since a file lets one skip past its end. */
  void skip(long count) throws IOException {
    for (long left = count; left != 0; left -= Math.min(left, 1 << 16)) {
      bytes(Math.min(left, 1 << 16));
    }
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
