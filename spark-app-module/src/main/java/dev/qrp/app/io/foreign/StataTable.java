package dev.qrp.app.io.foreign;

import dev.qrp.app.io.DataFile;
import dev.qrp.common.InputException;
import dev.qrp.data.Kind;
import java.io.IOException;
import java.nio.IntBuffer;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A .dta file. Its long texts and value labels come after its rows, so it is read twice. */
final class StataTable implements StoredTable {
  private static final LocalDate ORIGIN = LocalDate.of(1960, 1, 1);
  private static final Pattern DATED = Pattern.compile("%-?(?:t([cCdwmqh])|(d)).*");

  private final Binary in;
  private final StataHeader header;
  private final List<Heading> headings = new ArrayList<>();

  /** By column: the letter of its unit of time, or a space. */
  private final StringBuilder units = new StringBuilder();

  /** By variable and row. */
  private final Map<List<Long>, String> longTexts = new HashMap<>();

  private long row;

  StataTable(DataFile.Opening file) throws IOException {
    Map<String, Map<Double, String>> labels;
    try (Binary first = new Binary(file.open())) {
      header = StataHeader.read(first);
      first.skip(
          Math.multiplyExact(
              header.rows(), header.types().stream().mapToLong(StataHeader::bytes).sum()));
      if (header.hasTags()) {
        readLongTexts(first);
      }
      labels = labels(first);
    }
    for (int place = 0; place < header.types().size(); place++) {
      Matcher dated = DATED.matcher(header.formats().get(place));
      units.append(
          dated.matches()
              ? Objects.requireNonNullElse(dated.group(1), "d").toLowerCase(Locale.ROOT)
              : " ");
      Kind kind =
          header.types().get(place) <= StataHeader.LONG_TEXT
              ? Kind.TEXT
              : units.charAt(place) == ' '
                  ? Kind.NUMBER
                  : units.charAt(place) == 'c' ? Kind.TIMESTAMP : Kind.DATE;
      headings.add(
          Heading.of(
              header.names().get(place),
              kind,
              kind == Kind.NUMBER
                  ? labels.getOrDefault(header.labelNames().get(place), Map.of())
                  : Map.of()));
    }
    in = new Binary(file.open());
    StataHeader.read(in);
  }

  private void readLongTexts(Binary rest) throws IOException {
    rest.expect("</data><strls>");
    while (rest.accept("GSO")) {
      List<Long> place = List.of(rest.whole(4), rest.whole(header.release() == 117 ? 4 : 8));
      rest.skip(1);
      longTexts.put(place, rest.text(rest.whole(4)));
    }
    rest.expect("</strls><value_labels>");
  }

  private Map<String, Map<Double, String>> labels(Binary rest) throws IOException {
    Map<String, Map<Double, String>> sets = new HashMap<>();
    while (header.hasTags() ? rest.accept("<lbl>") : !rest.isAtEnd()) {
      rest.skip(4);
      String name = rest.text(header.nameBytes());
      rest.skip(3);
      long count = rest.whole(4);
      long size = rest.whole(4);
      IntBuffer entries = rest.wrap(rest.bytes(8 * count)).asIntBuffer();
      byte[] texts = rest.bytes(size);
      Map<Double, String> labels = new HashMap<>();
      for (int at = 0; at < count; at++) {
        Object code = number(StataHeader.LONG, entries.get((int) count + at));
        if (code != null) {
          labels.put(((Number) code).doubleValue(), Binary.text(texts, entries.get(at)));
        }
      }
      sets.put(name, labels);
      rest.expect(header.hasTags() ? "</lbl>" : "");
    }
    rest.expect(header.hasTags() ? "</value_labels>" : "");
    return sets;
  }

  @Override
  public List<Heading> headings() {
    return headings;
  }

  @Override
  public Optional<List<@Nullable Object>> next() throws IOException {
    if (row++ >= header.rows()) {
      return Optional.empty();
    }
    List<@Nullable Object> cells = new ArrayList<>();
    for (int type : header.types()) {
      if (type < StataHeader.LONG_TEXT) {
        cells.add(in.text(type));
      } else if (type == StataHeader.LONG_TEXT) {
        int first = header.release() == 117 ? 4 : header.release() - 116;
        cells.add(longTexts.get(List.of(in.whole(first), in.whole(8 - first))));
      } else {
        Number value = number(type, in.whole(StataHeader.bytes(type)));
        cells.add(value == null ? null : dated(value, units.charAt(cells.size())));
      }
    }
    return Optional.of(cells);
  }

  /** The largest values of each type stand for . and .a to .z. */
  private static @Nullable Number number(int type, long bits) {
    return switch (type) {
      case StataHeader.BYTE -> (byte) bits > 100 ? null : (Number) (byte) bits;
      case StataHeader.INT -> (short) bits > 32_740 ? null : (Number) (short) bits;
      case StataHeader.LONG -> (int) bits > 2_147_483_620 ? null : (Number) (int) bits;
      case StataHeader.FLOAT ->
          Float.intBitsToFloat((int) bits) < 0x1p127f
              ? (Number) Float.intBitsToFloat((int) bits)
              : null;
      case StataHeader.DOUBLE ->
          Double.longBitsToDouble(bits) < 0x1p1023 ? (Number) Double.longBitsToDouble(bits) : null;
      default -> throw new InputException("it has a type of variable that qrp does not know.");
    };
  }

  /** A period stands for its first day. Stata's years have 52 weeks. */
  private static Object dated(Number value, char unit) {
    long count = (long) Math.floor(value.doubleValue());
    return switch (unit) {
      case 'c' -> ORIGIN.atStartOfDay().plus(Duration.ofMillis(Math.round(value.doubleValue())));
      case 'd' -> ORIGIN.plusDays(count);
      case 'w' -> ORIGIN.plusYears(Math.floorDiv(count, 52)).plusWeeks(Math.floorMod(count, 52));
      case 'm' -> ORIGIN.plusMonths(count);
      case 'q' -> ORIGIN.plusMonths(3 * count);
      case 'h' -> ORIGIN.plusMonths(6 * count);
      default -> value;
    };
  }

  @Override
  public long row() {
    return row;
  }

  @Override
  public long size() {
    return header.rows();
  }

  @Override
  public Optional<String> encoding() {
    return Optional.of(header.release() >= 118 ? "UTF-8" : "");
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
