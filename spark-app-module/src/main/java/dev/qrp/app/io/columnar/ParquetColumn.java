package dev.qrp.app.io.columnar;

import static java.util.Objects.requireNonNull;

import dev.qrp.app.io.DataFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.IOUtils;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ValuesType;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridValuesReader;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/**
 * The values of one flat column in one row group, a batch at a time. The library decodes them, but
 * its own readers of files and columns are not used: they cost {@code predict} and a fit of 10⁶
 * rows a fifth of their speed, and lack Brotli.
 */
final class ParquetColumn implements Closeable {
  private final DataFile file;
  private final ColumnDescriptor column;
  private final ParquetType type;
  private final ParquetPages pages;
  private Object[] dictionary = new Object[0];

  /**
   * What the present page has left. Without levels every value is there, and plain doubles need no
   * reader.
   */
  private int left;

  private @Nullable ValuesReader levels;
  private @Nullable ValuesReader values;
  private @Nullable DoubleBuffer doubles;
  private boolean coded;

  ParquetColumn(ParquetFile file, int group, String name, ParquetType type, Configuration hadoop) {
    this.file = file.file();
    this.type = type;
    column = file.descriptor(name);
    try {
      pages = new ParquetPages(file.file(), file.chunks(name).get(group), hadoop);
    } catch (IOException failure) {
      throw file.file().unreadable(failure);
    } catch (RuntimeException damage) {
      throw ParquetFile.damaged(file.file());
    }
  }

  /** As a column of a {@link Batch}. Only doubles can be asked for as numbers. */
  Object next(int rows, boolean asNumbers) {
    double[] numbers = new double[asNumbers ? rows : 0];
    @Nullable Object[] others = new Object[asNumbers ? 0 : rows];
    try {
      for (int row = 0; row < rows; ) {
        while (left == 0) {
          turn();
        }
        int end = row + Math.min(left, rows - row);
        left -= end - row;
        if (asNumbers && levels == null && doubles != null) {
          doubles.get(numbers, row, end - row);
          row = end;
        }
        for (; row < end; row++) {
          Object value = levels == null || levels.readInteger() > 0 ? value() : null;
          if (asNumbers) {
            numbers[row] = value == null ? Double.NaN : (Double) value;
          } else {
            others[row] = value;
          }
        }
      }
    } catch (IOException failure) {
      throw file.unreadable(failure);
    } catch (RuntimeException damage) {
      throw ParquetFile.damaged(file);
    }
    return asNumbers ? numbers : others;
  }

  /** The values in the order of their codes; none if the column has no dictionary. */
  List<Object> dictionary() {
    try {
      turn();
      return List.of(dictionary);
    } catch (IOException failure) {
      throw file.unreadable(failure);
    } catch (RuntimeException damage) {
      throw ParquetFile.damaged(file);
    }
  }

  private Object value() {
    return doubles != null
        ? (Object) doubles.get()
        : coded ? dictionary[requireNonNull(values).readInteger()] : stored(requireNonNull(values));
  }

  private Object stored(ValuesReader reader) {
    return type.meaning()
        .apply(
            switch (column.getPrimitiveType().getPrimitiveTypeName()) {
              case BOOLEAN -> reader.readBoolean();
              case INT32 -> reader.readInteger();
              case INT64 -> reader.readLong();
              case FLOAT -> reader.readFloat();
              case DOUBLE -> reader.readDouble();
              default -> reader.readBytes().getBytes();
            });
  }

  private void turn() throws IOException {
    ParquetPages.Page page = pages.next();
    PageHeader header = page.header();
    if (header.isSetDictionary_page_header()) {
      ValuesReader entries =
          reader(
              Encoding.PLAIN,
              ValuesType.VALUES,
              header.dictionary_page_header.num_values,
              ByteBufferInputStream.wrap(page.values()));
      dictionary =
          IntStream.range(0, header.dictionary_page_header.num_values)
              .mapToObj(code -> stored(entries))
              .collect(Collectors.toList())
              .toArray();
    } else if (header.isSetData_page_header()) {
      start(
          page,
          header.data_page_header.num_values,
          header.data_page_header.definition_level_encoding.name(),
          header.data_page_header.encoding.name());
    } else if (header.isSetData_page_header_v2()) {
      start(
          page,
          header.data_page_header_v2.num_values,
          "RLE",
          header.data_page_header_v2.encoding.name());
    }
  }

  private void start(ParquetPages.Page page, int count, String ofLevels, String ofValues)
      throws IOException {
    if (count < 0) {
      throw new IOException("a page is damaged");
    }
    left = count;
    ByteBufferInputStream bytes = ByteBufferInputStream.wrap(page.levels());
    levels =
        column.getMaxDefinitionLevel() == 0
            ? null
            : reader(Encoding.valueOf(ofLevels), ValuesType.DEFINITION_LEVEL, count, bytes);
    if (levels != null && ofLevels.equals("RLE") && isOneRun(page.levels(), count)) {
      levels = null;
    }
    bytes =
        page.header().isSetData_page_header() ? bytes : ByteBufferInputStream.wrap(page.values());
    coded = Encoding.valueOf(ofValues).usesDictionary();
    boolean plain =
        ofValues.equals("PLAIN")
            && column.getPrimitiveType().getPrimitiveTypeName() == PrimitiveTypeName.DOUBLE;
    doubles =
        plain
            ? bytes.slice(bytes.available()).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer()
            : null;
    if (coded) {
      values = new RunLengthBitPackingHybridValuesReader(bytes.available() == 0 ? 0 : bytes.read());
      int size = bytes.available();
      values.initFromPage(
          count,
          ByteBufferInputStream.wrap(
              ByteBuffer.allocate(Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN).putInt(size).flip(),
              bytes.slice(size)));
    } else if (!plain) {
      values = reader(Encoding.valueOf(ofValues), ValuesType.VALUES, count, bytes);
    }
  }

  /**
   * Whether the levels are one run of ones: twice the count in groups of seven bits, and then the
   * 1.
   */
  private static boolean isOneRun(ByteBuffer levels, int count) {
    int at = Integer.BYTES;
    for (long rest = 2L * count; rest > 0; rest >>>= 7) {
      if (levels.get(at++) != (byte) ((rest & 127) | (rest > 127 ? 128 : 0))) {
        return false;
      }
    }
    return count > 0 && levels.get(at) == 1;
  }

  private ValuesReader reader(
      Encoding encoding, ValuesType of, int count, ByteBufferInputStream bytes) throws IOException {
    ValuesReader reader = encoding.getValuesReader(column, of);
    reader.initFromPage(count, bytes);
    return reader;
  }

  @Override
  public void close() {
    IOUtils.closeStream(pages);
  }
}
