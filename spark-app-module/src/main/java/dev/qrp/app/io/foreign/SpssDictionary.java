package dev.qrp.app.io.foreign;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * All that comes before the rows of a .sav file, as GNU PSPP documents it. A row is slots of eight
 * bytes.
 */
final class SpssDictionary {
  private static final int END = 999;
  private static final int SEGMENT_STEP = 252;

  /**
   * A number has the width 0. Text of over 255 bytes is stored as several variables, its segments.
   */
  static final class Variable {
    final int width;
    final int format;
    final byte[] shortName;
    String name = "";
    int segments = 1;

    /** With {@link #range}, the first two are its ends. */
    final List<byte[]> missing = new ArrayList<>();

    boolean range;
    final Map<Double, byte[]> labels = new HashMap<>();

    Variable(int width, int format, byte[] shortName) {
      this.width = width;
      this.format = format;
      this.shortName = shortName;
    }
  }

  final List<Variable> variables = new ArrayList<>();
  final boolean compressed;

  /** −1 if the writer did not know. */
  final long rows;

  final double bias;

  private final Binary in;
  private final Map<Integer, Variable> bySlot = new HashMap<>();
  private final Map<Long, byte[]> extensions = new HashMap<>();
  private int slots;

  SpssDictionary(Binary in) throws IOException {
    this.in = in;
    in.skip(64);
    in.setLittleEndian(in.bytes(4)[0] != 0);
    in.skip(4);
    compressed = in.whole(4) != 0;
    in.skip(4);
    rows = (int) in.whole(4);
    bias = Double.longBitsToDouble(in.whole(8));
    in.skip(84);
    for (int type = (int) in.whole(4); type != END; type = (int) in.whole(4)) {
      switch (type) {
        case 2 -> readVariable();
        case 3 -> readLabels();
        case 6 -> in.skip(80 * in.whole(4));
        case 7 -> extensions.put(in.whole(4), in.bytes(in.whole(4) * in.whole(4)));
        default -> throw new IOException("its dictionary is damaged");
      }
    }
    in.skip(4);

    Map<String, String> names = pairs(13);
    Map<String, String> widths = pairs(14);
    for (Variable variable : variables) {
      String name = text(variable.shortName);
      variable.name = names.getOrDefault(name, name);
      variable.segments =
          Math.max(
              1,
              (Integer.parseInt(widths.getOrDefault(name, "1")) + SEGMENT_STEP - 1) / SEGMENT_STEP);
    }
    if (variables.isEmpty()) {
      throw new IOException("it has no variables");
    }
  }

  private void readVariable() throws IOException {
    int width = (int) in.whole(4);
    boolean labelled = in.whole(4) != 0;
    int missing = (int) in.whole(4);
    int format = (int) (in.whole(4) >> 16) & 255;
    in.skip(4);
    Variable variable = new Variable(width, format, in.bytes(8));
    in.skip(labelled ? (in.whole(4) + 3) / 4 * 4 : 0);
    variable.range = missing < 0;
    while (variable.missing.size() < Math.abs(missing)) {
      variable.missing.add(in.bytes(8));
    }
    slots++;
    if (width > 255) {
      throw new IOException("its dictionary is damaged");
    } else if (width >= 0) {
      variables.add(variable);
      bySlot.put(slots, variable);
    }
  }

  private void readLabels() throws IOException {
    Map<Double, byte[]> labels = new HashMap<>();
    for (long left = in.whole(4); left > 0; left--) {
      double value = Double.longBitsToDouble(in.whole(8));
      long length = in.whole(1);
      labels.put(value, in.bytes(length));
      in.skip(7 - length % 8);
    }
    in.skip(4);
    for (long left = in.whole(4); left > 0; left--) {
      requireNonNull(bySlot.get((int) in.whole(4))).labels.putAll(labels);
    }
  }

  /** By its name, or else by Windows' number for it. Empty if it has neither. */
  String encoding() {
    byte[] facts = extensions.getOrDefault(3L, new byte[0]);
    int page = facts.length < 32 ? 0 : in.wrap(facts).getInt(28);
    String name = text(extensions.getOrDefault(20L, new byte[0]));
    return !name.isEmpty()
        ? name
        : page == 65_001
            ? "UTF-8"
            : Charset.isSupported("windows-" + page) ? "windows-" + page : "";
  }

  private Map<String, String> pairs(long extension) {
    return Stream.of(text(extensions.getOrDefault(extension, new byte[0])).split("\t", -1))
        .map(pair -> pair.replace("\0", "").split("=", 2))
        .filter(pair -> pair.length == 2)
        .collect(
            Collectors.toMap(pair -> pair[0], pair -> pair[1].strip(), (first, second) -> first));
  }

  String text(byte[] bytes) {
    return new String(bytes, StandardCharsets.ISO_8859_1).replaceFirst("[ \0]++$", "");
  }

  double number(byte[] slot) {
    return in.wrap(slot).getDouble();
  }

  boolean isMissing(Variable variable, double value) {
    List<byte[]> codes = variable.missing;
    return value == -Double.MAX_VALUE
        || (variable.range && number(codes.get(0)) <= value && value <= number(codes.get(1)))
        || codes.stream().anyMatch(code -> number(code) == value);
  }
}
