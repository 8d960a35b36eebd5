package dev.qrp.app.io.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qrp.source.Batch;
import dev.qrp.source.LocalSource;
import dev.qrp.storage.Location;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.Util;
import org.apache.parquet.format.converter.ParquetMetadataConverter;
import org.apache.parquet.hadoop.metadata.FileMetaData;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.types.StructField;
import org.xerial.snappy.Snappy;

/**
 * Writes rows in this process as a Parquet folder, with the types that Spark would give them. Each
 * piece is a row group, with one page for each column. The library's writer takes a value at a
 * time, which nearly doubles the time of {@code predict} at 99 levels.
 */
final class ParquetOutput {
  private static final byte[] MARK = "PAR1".getBytes(UTF_8);

  private final OutputStream out;
  private final MessageType schema;
  private final List<RowGroup> groups = new ArrayList<>();
  private long position;

  private record Page(int rows, int plainSize, CompressionCodec codec, byte[] bytes) {}

  private ParquetOutput(OutputStream out, MessageType schema) {
    this.out = out;
    this.schema = schema;
  }

  /** Only the columns that are named are compressed, since fitted values would not shrink. */
  static void write(LocalSource rows, List<String> repeating, Location folder) throws IOException {
    StructField[] fields = rows.schema().fields();
    try (OutputStream out = folder.child("part-00000.parquet").create()) {
      ParquetOutput file =
          new ParquetOutput(
              out,
              new MessageType(
                  "spark_schema", Stream.of(fields).<Type>map(ParquetValues::typeOf).toList()));
      file.append(MARK);
      Encoded.inOrder(
          rows,
          batches ->
              IntStream.range(0, fields.length)
                  .mapToObj(
                      j ->
                          page(
                              batches,
                              j,
                              file.schema.getType(j).asPrimitiveType(),
                              repeating.contains(fields[j].name())))
                  .toList(),
          file::addGroup);
      file.finish();
    }
    folder.child("_SUCCESS").write("");
  }

  private static Page page(List<Batch> batches, int column, PrimitiveType type, boolean compress) {
    int rows = batches.stream().mapToInt(Batch::rows).sum();
    byte[] plain = ParquetValues.page(batches, column, type);
    try {
      return compress
          ? new Page(rows, plain.length, CompressionCodec.SNAPPY, Snappy.compress(plain))
          : new Page(rows, plain.length, CompressionCodec.UNCOMPRESSED, plain);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private void addGroup(List<Page> pages) throws IOException {
    int rows = pages.get(0).rows();
    if (rows == 0) {
      return;
    }
    List<ColumnChunk> chunks = new ArrayList<>();
    for (Page page : pages) {
      PrimitiveType type = schema.getType(chunks.size()).asPrimitiveType();
      long start = position;
      ByteArrayOutputStream header = new ByteArrayOutputStream();
      Util.writePageHeader(
          new PageHeader(PageType.DATA_PAGE, page.plainSize(), page.bytes().length)
              .setData_page_header(
                  new DataPageHeader(rows, Encoding.PLAIN, Encoding.RLE, Encoding.RLE)),
          header);
      append(header.toByteArray());
      append(page.bytes());
      chunks.add(
          new ColumnChunk(start)
              .setMeta_data(
                  new ColumnMetaData(
                      org.apache.parquet.format.Type.valueOf(
                          type.getPrimitiveTypeName().name().replace("BINARY", "BYTE_ARRAY")),
                      List.of(Encoding.PLAIN, Encoding.RLE),
                      List.of(type.getName()),
                      page.codec(),
                      rows,
                      (long) header.size() + page.plainSize(),
                      position - start,
                      start)));
    }
    groups.add(
        new RowGroup(
            chunks,
            chunks.stream().mapToLong(chunk -> chunk.meta_data.total_uncompressed_size).sum(),
            rows));
  }

  /** Spark's version tells a reader that dates are in today's calendar throughout. */
  private void finish() throws IOException {
    ByteArrayOutputStream footer = new ByteArrayOutputStream();
    Util.writeFileMetaData(
        new ParquetMetadataConverter()
            .toParquetMetadata(
                1,
                new ParquetMetadata(
                    new FileMetaData(schema, Map.of("org.apache.spark.version", "3.5.0"), "qrp"),
                    List.of()))
            .setRow_groups(groups)
            .setNum_rows(groups.stream().mapToLong(group -> group.num_rows).sum()),
        footer);
    append(footer.toByteArray());
    append(
        ByteBuffer.allocate(Integer.BYTES)
            .order(ByteOrder.LITTLE_ENDIAN)
            .putInt(footer.size())
            .array());
    append(MARK);
  }

  private void append(byte[] bytes) throws IOException {
    out.write(bytes);
    position += bytes.length;
  }
}
