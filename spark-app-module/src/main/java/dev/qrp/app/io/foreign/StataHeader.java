package dev.qrp.app.io.foreign;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * All that comes before the rows of a .dta file, in the formats 113 to 119 of Stata's "help dta".
 *
 * @param types as format 117 numbers them
 */
record StataHeader(
    int release,
    long rows,
    List<Integer> types,
    List<String> names,
    List<String> formats,
    List<String> labelNames) {
  static final int LONG_TEXT = 32_768;
  static final int DOUBLE = 65_526;
  static final int FLOAT = 65_527;
  static final int LONG = 65_528;
  static final int INT = 65_529;
  static final int BYTE = 65_530;

  @CanIgnoreReturnValue
  static StataHeader read(Binary in) throws IOException {
    return in.accept("<stata_dta><header><release>") ? tagged(in) : plain(in);
  }

  boolean hasTags() {
    return release >= 117;
  }

  int nameBytes() {
    return release >= 118 ? 129 : 33;
  }

  static int bytes(int type) {
    return switch (type) {
      case LONG_TEXT, DOUBLE -> 8;
      case FLOAT, LONG -> 4;
      case INT -> 2;
      case BYTE -> 1;
      default -> type;
    };
  }

  private static StataHeader plain(Binary in) throws IOException {
    int release = (int) in.whole(1);
    in.setLittleEndian(in.whole(1) == 2);
    in.skip(2);
    long count = in.whole(2);
    long rows = in.whole(4);
    in.skip(81 + 18);
    List<Integer> types =
        types(in, count, 1).stream().map(type -> type > 250 ? BYTE + 251 - type : type).toList();
    List<String> names = texts(in, count, 33);
    in.skip(2 * (count + 1));
    StataHeader header =
        new StataHeader(
            release,
            rows,
            types,
            names,
            texts(in, count, release == 113 ? 12 : 49),
            texts(in, count, 33));
    in.skip(81 * count);
    for (boolean more = true; more; ) {
      more = in.whole(1) != 0;
      in.skip(in.whole(4));
    }
    return header;
  }

  private static StataHeader tagged(Binary in) throws IOException {
    String number = in.text(3);
    if (!number.matches("11[789]")) {
      throw new IOException(
          "it has Stata's format "
              + Text.quote(number)
              + ", and qrp reads 113 to 119. Save it with saveold");
    }
    int release = Integer.parseInt(number);
    boolean old = release == 117;
    int countBytes = release == 119 ? 4 : 2;
    in.expect("</release><byteorder>");
    in.setLittleEndian(in.text(3).equals("LSF"));
    in.expect("</byteorder><K>");
    long count = in.whole(countBytes);
    in.expect("</K><N>");
    long rows = in.whole(old ? 4 : 8);
    in.expect("</N><label>");
    in.skip(in.whole(old ? 1 : 2));
    in.expect("</label><timestamp>");
    in.skip(in.whole(1));
    in.expect("</timestamp></header><map>");
    in.skip(14 * 8);
    in.expect("</map><variable_types>");
    List<Integer> types = types(in, count, 2);
    in.expect("</variable_types><varnames>");
    List<String> names = texts(in, count, old ? 33 : 129);
    in.expect("</varnames><sortlist>");
    in.skip((count + 1) * countBytes);
    in.expect("</sortlist><formats>");
    List<String> formats = texts(in, count, old ? 49 : 57);
    in.expect("</formats><value_label_names>");
    List<String> labelNames = texts(in, count, old ? 33 : 129);
    in.expect("</value_label_names><variable_labels>");
    in.skip(count * (old ? 81 : 321));
    in.expect("</variable_labels><characteristics>");
    while (in.accept("<ch>")) {
      in.skip(in.whole(4));
      in.expect("</ch>");
    }
    in.expect("</characteristics><data>");
    return new StataHeader(release, rows, types, names, formats, labelNames);
  }

  private static List<Integer> types(Binary in, long count, int size) throws IOException {
    List<Integer> types = new ArrayList<>();
    while (types.size() < count) {
      types.add((int) in.whole(size));
    }
    if (types.isEmpty() || types.contains(0)) {
      throw new IOException("it has no variables, or is damaged");
    }
    return types;
  }

  private static List<String> texts(Binary in, long count, int size) throws IOException {
    List<String> texts = new ArrayList<>();
    while (texts.size() < count) {
      texts.add(in.text(size));
    }
    return texts;
  }
}
