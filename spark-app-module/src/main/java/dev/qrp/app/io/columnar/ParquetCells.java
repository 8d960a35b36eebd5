package dev.qrp.app.io.columnar;

import dev.qrp.app.io.DataFile;
import dev.qrp.storage.Location;
import java.io.IOException;
import java.net.URI;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;

/**
 * Reads a Parquet column that Spark cannot, given a row's file and index. Each task has a copy,
 * which keeps the row group that it is in.
 */
final class ParquetCells implements UDF2<String, Long, @Nullable Object> {
  private static final long serialVersionUID = 1L;
  private final String column;
  private final ParquetType type;
  private final SerializableConfiguration hadoop;
  private String file = "";
  private long first;
  private @Nullable Object[] values = new Object[0];

  ParquetCells(String column, ParquetType type, SerializableConfiguration hadoop) {
    this.column = column;
    this.type = type;
    this.hadoop = hadoop;
  }

  @Override
  public @Nullable Object call(String uri, Long row) throws IOException {
    if (!uri.equals(file) || row < first || row >= first + values.length) {
      load(uri, row);
    }
    return values[(int) (row - first)];
  }

  private void load(String uri, long row) throws IOException {
    Location place = Location.of(new Path(URI.create(uri)), hadoop.value());
    ParquetFile parquet =
        ParquetFile.of(
            new DataFile(
                place.path().toUri(),
                place.name(),
                place.system().getFileStatus(place.path()).getLen(),
                Map.of()),
            hadoop.value());
    int group = 0;
    for (first = 0; first + parquet.footer().row_groups.get(group).num_rows <= row; group++) {
      first += parquet.footer().row_groups.get(group).num_rows;
    }
    try (ParquetColumn cells = new ParquetColumn(parquet, group, column, type, hadoop.value())) {
      values =
          (Object[])
              cells.next(Math.toIntExact(parquet.footer().row_groups.get(group).num_rows), false);
    }
    file = uri;
  }
}
