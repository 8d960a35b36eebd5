package dev.qrp.app.io.columnar;

import dev.qrp.app.io.DataFile;
import dev.qrp.common.Limits;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Util;
import org.apache.parquet.hadoop.CodecFactory;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.brotli.dec.BrotliInputStream;
import org.xerial.snappy.Snappy;

/**
 * The pages of one column in one row group, without their compression. Each page's bytes last until
 * the next is read.
 */
final class ParquetPages implements Closeable {
  private final ColumnMetaData chunk;
  private final InputStream in;
  private final CodecFactory codecs;
  private byte[] stored = new byte[0];
  private byte[] plain = new byte[0];

  /** The levels say which values are present, and start with their length. */
  record Page(PageHeader header, ByteBuffer levels, ByteBuffer values) {}

  ParquetPages(DataFile file, ColumnMetaData chunk, Configuration hadoop) throws IOException {
    this.chunk = chunk;
    codecs = new CodecFactory(hadoop, 0);
    FSDataInputStream raw = ParquetFile.open(file, hadoop);
    in = new BufferedInputStream(raw);
    raw.seek(
        chunk.dictionary_page_offset > 0
            ? Math.min(chunk.dictionary_page_offset, chunk.data_page_offset)
            : chunk.data_page_offset);
  }

  Page next() throws IOException {
    PageHeader header = Util.readPageHeader(in);
    int size = header.compressed_page_size;
    if (size > chunk.total_compressed_size
        || header.uncompressed_page_size > Limits.localBytes() / 2) {
      throw new IOException("a page is damaged, or expands to more than the heap allows");
    }
    stored = stored.length < size ? new byte[size] : stored;
    if (in.readNBytes(stored, 0, size) < size) {
      throw new EOFException();
    }
    if (header.isSetCrc()) {
      CRC32 sum = new CRC32();
      sum.update(stored, 0, size);
      if ((int) sum.getValue() != header.crc) {
        throw new IOException("a page fails its checksum, so the file is damaged");
      }
    }
    DataPageHeaderV2 second = header.data_page_header_v2;
    if (second == null) {
      ByteBuffer all = unpacked(0, size, header.uncompressed_page_size);
      return new Page(header, all, all);
    }
    int before = second.repetition_levels_byte_length + second.definition_levels_byte_length;
    ByteBuffer levels =
        ByteBuffer.allocate(Integer.BYTES + Math.min(size, before))
            .order(ByteOrder.LITTLE_ENDIAN)
            .putInt(before)
            .put(stored, 0, before)
            .flip();
    return new Page(
        header,
        levels,
        second.is_compressed && size > before
            ? unpacked(before, size - before, header.uncompressed_page_size - before)
            : ByteBuffer.wrap(stored, before, size - before).slice());
  }

  private ByteBuffer unpacked(int from, int size, int expanded) throws IOException {
    if (chunk.codec == CompressionCodec.UNCOMPRESSED) {
      return ByteBuffer.wrap(stored, from, size).slice();
    }
    plain = plain.length < expanded ? new byte[expanded] : plain;
    if (chunk.codec == CompressionCodec.SNAPPY) {
      if (Snappy.uncompressedLength(stored, from, size) != expanded) {
        throw new IOException("a page is damaged");
      }
      Snappy.uncompress(stored, from, size, plain, 0);
    } else {
      try (InputStream bytes =
          chunk.codec == CompressionCodec.BROTLI
              ? new BrotliInputStream(new ByteArrayInputStream(stored, from, size))
              : codecs
                  .getDecompressor(CompressionCodecName.fromParquet(chunk.codec))
                  .decompress(BytesInput.from(stored, from, size), expanded)
                  .toInputStream()) {
        if (bytes.readNBytes(plain, 0, expanded) < expanded) {
          throw new EOFException();
        }
      }
    }
    return ByteBuffer.wrap(plain, 0, expanded).slice();
  }

  @Override
  public void close() throws IOException {
    codecs.release();
    in.close();
  }
}
