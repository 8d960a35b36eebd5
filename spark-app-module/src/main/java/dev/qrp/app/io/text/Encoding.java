package dev.qrp.app.io.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;

/**
 * How a file's bytes become text.
 *
 * @param forgiving whether it is UTF-8 in which any other byte is read as windows-1252. That reads
 *     a file in either, and a stray byte changes nothing but itself.
 */
public record Encoding(String name, boolean forgiving) implements Serializable {
  private static final Charset WESTERN = Charset.forName("windows-1252");

  /** The encoding that the user named, or else the one that the first bytes suggest. */
  static Encoding of(byte[] head, String given) {
    if (!given.isEmpty()) {
      try {
        return new Encoding(Charset.forName(given).name(), false);
      } catch (IllegalArgumentException unknown) {
        throw InputException.of(
            "there is no encoding %s. Try UTF-8, UTF-16 or windows-1252.", Text.quote(given));
      }
    }
    String start = new String(head, 0, Math.min(head.length, 4), StandardCharsets.ISO_8859_1);
    if (start.matches("(?s)(\u00ff\u00fe|[^\0]\0)\0\0|\0\0..")) {
      return new Encoding(head[0] == 0 ? "UTF-32BE" : "UTF-32LE", false);
    } else if (start.matches("(?s)(\u00ff\u00fe|.\0).*")) {
      return new Encoding("UTF-16LE", false);
    } else if (start.matches("(?s)(\u00fe\u00ff|\0.).*")) {
      return new Encoding("UTF-16BE", false);
    }
    return new Encoding("UTF-8", true);
  }

  Charset charset() {
    return Charset.forName(name);
  }

  /** Whether lines can be found in the bytes before they are decoded. */
  boolean hasPlainLineEnds() {
    return new String(new byte[] {'\n'}, charset()).equals("\n");
  }

  /** Decodes a sample, which may end in the middle of a letter. */
  String skim(byte[] bytes) {
    return forgiving ? forgive(bytes, bytes.length, warning -> {}) : new String(bytes, charset());
  }

  public static String forgive(byte[] bytes, int length, Consumer<Warning> warn) {
    String usual = new String(bytes, 0, length, UTF_8);
    if (usual.indexOf('\ufffd') < 0) {
      return usual;
    }
    ByteBuffer in = ByteBuffer.wrap(bytes, 0, length);
    CharBuffer out = CharBuffer.allocate(length);
    CharsetDecoder decoder = UTF_8.newDecoder();
    while (decoder.decode(in, out, true).isError()) {
      byte stray = in.get();
      char letter = new String(new byte[] {stray}, WESTERN).charAt(0);
      // The five bytes that windows-1252 lacks must not all become one letter.
      out.put(letter == '\ufffd' ? (char) Byte.toUnsignedInt(stray) : letter);
      warn.accept(
          Warning.of(
              Warning.Kind.ENCODING,
              "the input has bytes that are not UTF-8, which are read as windows-1252. If accents"
                  + " look wrong, name its --encoding."));
    }
    return out.flip().toString();
  }
}
