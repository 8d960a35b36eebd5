package dev.qrp.app.io.columnar;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qrp.app.io.DataFile;
import dev.qrp.common.InputException;
import dev.qrp.storage.Location;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.EncodingStats;
import org.apache.parquet.format.AesGcmV1;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.EncryptionAlgorithm;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.KeyValue;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Util;
import org.apache.parquet.format.converter.ParquetMetadataConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.schema.MessageType;

/**
 * The footer of a Parquet file, read here because Parquet's own library refuses a whole file for
 * one type that it does not know.
 *
 * @param unknown the columns that have such a type
 */
record ParquetFile(DataFile file, FileMetaData footer, MessageType schema, Set<String> unknown) {
  private static final int TAIL = 8;

  static ParquetFile of(DataFile file, Configuration hadoop) {
    try (FSDataInputStream in = open(file, hadoop)) {
      byte[] tail = new byte[TAIL];
      in.readFully(file.length() - TAIL, tail);
      int size = ByteBuffer.wrap(tail).order(ByteOrder.LITTLE_ENDIAN).getInt();
      if (new String(tail, 4, 4, UTF_8).equals("PARE")) {
        return encrypted(file, hadoop);
      } else if (!new String(tail, 4, 4, UTF_8).equals("PAR1")
          || size < 0
          || size > file.length() - TAIL) {
        throw damaged(file);
      }
      byte[] bytes = new byte[size];
      in.readFully(file.length() - TAIL - size, bytes);
      return of(file, Util.readFileMetaData(new ByteArrayInputStream(bytes)));
    } catch (IOException failure) {
      throw file.unreadable(failure);
    } catch (RuntimeException damage) {
      throw damaged(file);
    }
  }

  private static ParquetFile of(DataFile file, FileMetaData footer) throws IOException {
    Set<String> unknown = new HashSet<>();
    String column = "";
    int open = 0;
    for (SchemaElement element : footer.schema.subList(1, footer.schema.size())) {
      column = open == 0 ? element.name : column;
      open += element.num_children - (open == 0 ? 0 : 1);
      if (element.isSetLogicalType() && element.logicalType.getSetField() == null) {
        element.unsetLogicalType();
        unknown.add(column);
      }
    }
    return new ParquetFile(
        file,
        footer,
        new ParquetMetadataConverter()
            .fromParquetMetadata(new FileMetaData(footer.version, footer.schema, 0, List.of()))
            .getFileMetaData()
            .getSchema(),
        unknown);
  }

  /** The library has the keys, if Hadoop's settings name them. */
  private static ParquetFile encrypted(DataFile file, Configuration hadoop) throws IOException {
    try (ParquetFileReader reader =
        ParquetFileReader.open(
            HadoopInputFile.fromPath(file.path(), hadoop),
            HadoopReadOptions.builder(hadoop, file.path()).build())) {
      FileMetaData footer =
          new FileMetaData(1, List.of(), 0, List.of())
              .setEncryption_algorithm(EncryptionAlgorithm.AES_GCM_V1(new AesGcmV1()));
      reader
          .getFileMetaData()
          .getKeyValueMetaData()
          .forEach(
              (key, value) -> footer.addToKey_value_metadata(new KeyValue(key).setValue(value)));
      return new ParquetFile(file, footer, reader.getFileMetaData().getSchema(), Set.of());
    }
  }

  static FSDataInputStream open(DataFile file, Configuration hadoop) throws IOException {
    return Location.of(file.path(), hadoop).system().open(file.path());
  }

  static InputException damaged(DataFile file) {
    return InputException.of(
        "%s is not a whole Parquet file. Write it again, or leave it out with a pattern such as"
            + " folder/*.parquet.",
        file.name());
  }

  /** Empty if the writer left none. */
  String note(String key) {
    return Stream.ofNullable(footer.key_value_metadata)
        .flatMap(List::stream)
        .filter(entry -> entry.key.equals(key) && entry.value != null)
        .map(entry -> entry.value)
        .findFirst()
        .orElse("");
  }

  /** By row group, for a column that is not nested. */
  List<ColumnMetaData> chunks(String column) {
    int place = schema.getColumns().indexOf(descriptor(column));
    return footer.row_groups.stream().map(group -> group.columns.get(place).meta_data).toList();
  }

  /** Whether a column's dictionary is known to have all of its values in a row group. */
  boolean isAllCoded(int group, String column) {
    EncodingStats pages =
        new ParquetMetadataConverter()
            .convertEncodingStats(chunks(column).get(group).encoding_stats);
    return pages != null && !pages.hasNonDictionaryEncodedPages();
  }

  ColumnDescriptor descriptor(String column) {
    return schema.getColumnDescription(new String[] {column});
  }

  /** Whether only Spark can read it: it is encrypted, or has the calendar of Spark 2. */
  boolean needsSpark() {
    return footer.isSetEncryption_algorithm()
        || note("org.apache.spark.version").matches("[12]\\..*")
        || Stream.ofNullable(footer.key_value_metadata)
            .flatMap(List::stream)
            .anyMatch(entry -> entry.key.startsWith("org.apache.spark.legacy"));
  }

  /** The columns that are stored in a way that Spark's reader lacks. */
  Set<String> beyondSpark() {
    return footer.row_groups.stream()
        .flatMap(group -> group.columns.stream())
        .map(chunk -> chunk.meta_data)
        .filter(
            chunk ->
                chunk != null
                    && (chunk.codec == CompressionCodec.BROTLI
                        || chunk.encodings.contains(Encoding.BYTE_STREAM_SPLIT)))
        .map(chunk -> chunk.path_in_schema.get(0))
        .collect(Collectors.toCollection(TreeSet::new));
  }
}
