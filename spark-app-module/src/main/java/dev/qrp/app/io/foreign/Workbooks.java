package dev.qrp.app.io.foreign;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.qrp.app.io.DataFile;
import dev.qrp.app.io.Fields;
import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.source.Needs;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/** Opens an .xlsx file, and finds the sheet to read. */
final class Workbooks {
  private static final int ROWS_FOR_NAMES = 30;
  private static final Pattern CONDITIONAL = Pattern.compile("(?s)<(\\w+:)?dxf>.*?</(\\w+:)?dxf>");
  private static final Pattern ISO_DATE = Pattern.compile("(<(?:\\w+:)?c [^<>]*?\\bt=)\"d\"");

  private Workbooks() {}

  /** The library holds the texts of all cells, and a small file can expand to any size. */
  static ReadableWorkbook open(DataFile.Opening file) throws IOException {
    int room = (int) Math.min(1 << 30, Limits.localBytes() / 2);
    List<String> names = new ArrayList<>();
    ByteArrayOutputStream mended = new ByteArrayOutputStream();
    try (InputStream in = file.open();
        ZipFile zip = new ZipFile(new SeekableInMemoryByteChannel(in.readNBytes(room)));
        ZipArchiveOutputStream out = new ZipArchiveOutputStream(mended)) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        names.add(entry.getName().toLowerCase(Locale.ROOT));
        String part =
            entry.getSize() > room
                ? null
                : new String(zip.getInputStream(entry).readNBytes(room + 1), ISO_8859_1);
        if (part == null || (room -= part.length()) < 0) {
          throw new IOException(
              Text.format(
                  "it expands to more than the limit of %,d MB. Raise QRP_HEAP, or save the sheet"
                      + " as CSV",
                  Math.min(1 << 10, Limits.localBytes() >> 21)));
        }
        String plain = readable(part, names.get(names.size() - 1));
        if (plain.equals(part)) {
          out.addRawArchiveEntry(entry, zip.getRawInputStream(entry));
        } else {
          out.putArchiveEntry(new ZipArchiveEntry(entry.getName()));
          out.write(plain.getBytes(ISO_8859_1));
          out.closeArchiveEntry();
        }
      }
    }
    if (names.stream().noneMatch(name -> name.matches(".*workbook\\d*\\.xml"))) {
      throw new IOException(
          "it is a zip archive, but no .xlsx workbook. If it holds text, end its name with .zip;"
              + " else save it as .xlsx");
    }
    return new ReadableWorkbook(
        new ByteArrayInputStream(mended.toByteArray()),
        new ReadingOptions(
            names.stream().anyMatch(name -> name.matches(".*styles\\d*\\.xml")), false));
  }

  /**
   * The library knows neither the strict namespace nor dates in ISO form, and it lets a conditional
   * format replace a cell's own.
   */
  private static String readable(String part, String name) {
    if (name.contains("workbook")) {
      return part.replace(
          "http://purl.oclc.org/ooxml/officeDocument/relationships",
          "http://schemas.openxmlformats.org/officeDocument/2006/relationships");
    }
    return name.contains("styles")
        ? CONDITIONAL.matcher(part).replaceAll("")
        : part.contains("t=\"d\"") ? ISO_DATE.matcher(part).replaceAll("$1\"str\"") : part;
  }

  /**
   * The name of the sheet that is asked for, or else of the visible one that names the most of the
   * wanted columns.
   */
  static String sheet(ReadableWorkbook book, String asked, List<String> wanted) throws IOException {
    List<String> names = book.getSheets().map(Sheet::getName).toList();
    if (!asked.isEmpty()) {
      return asked.matches("[1-9]\\d{0,5}")
              && !names.contains(asked)
              && Integer.parseInt(asked) <= names.size()
          ? names.get(Integer.parseInt(asked) - 1)
          : Names.resolve(asked, names, "sheet");
    }
    SortedMap<Long, List<String>> byMatches = new TreeMap<>();
    for (Sheet sheet :
        book.getSheets().filter(each -> each.getVisibility() == SheetVisibility.VISIBLE).toList()) {
      try (Stream<Row> top = sheet.openStream()) {
        long matches =
            top.limit(ROWS_FOR_NAMES)
                .mapToLong(
                    row ->
                        row.stream()
                            .filter(
                                cell ->
                                    cell != null
                                        && Needs.mentions(wanted, Fields.trim(cell.getText())))
                            .count())
                .max()
                .orElse(-1);
        byMatches.computeIfAbsent(matches, unseen -> new ArrayList<>()).add(sheet.getName());
      }
    }
    List<String> best = requireNonNull(byMatches.get(byMatches.lastKey()));
    if (best.size() > 1 && byMatches.lastKey() >= Math.min(1, wanted.size())) {
      throw InputException.of(
          "the sheets %s all have the columns. Choose one with --sheet.", Text.quoted(best));
    }
    return best.get(0);
  }
}
