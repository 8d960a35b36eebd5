package dev.qrp.app.io.columnar;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.arrow.flatbuf.Duration;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.flatbuf.Timestamp;
import org.apache.arrow.flatbuf.Type;
import org.apache.arrow.vector.ipc.ReadChannel;
import org.apache.arrow.vector.ipc.message.MessageSerializer;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;

/**
 * What Arrow, and so pandas, records beside a Parquet file's own types.
 *
 * @param perSecond the unit of each duration
 * @param categorical the columns of categories, and whether those are ordered
 * @param zones of the timestamps that have one
 */
record ArrowNotes(
    Map<String, Double> perSecond, Map<String, Boolean> categorical, Map<String, String> zones) {
  /** A table of plain doubles needs no notes, and Arrow takes time to load. */
  static ArrowNotes of(ParquetFile file) {
    ArrowNotes notes = new ArrowNotes(new TreeMap<>(), new TreeMap<>(), new TreeMap<>());
    String note = file.note("ARROW:schema");
    if (note.isEmpty()
        || file.schema().getColumns().stream()
            .allMatch(
                column ->
                    column.getPrimitiveType().getPrimitiveTypeName() == PrimitiveTypeName.DOUBLE)) {
      return notes;
    }
    try (ReadChannel in =
        new ReadChannel(
            Channels.newChannel(new ByteArrayInputStream(Base64.getMimeDecoder().decode(note))))) {
      Schema schema = (Schema) MessageSerializer.readMessage(in).getMessage().header(new Schema());
      for (int place = 0; place < schema.fieldsLength(); place++) {
        Field field = schema.fields(place);
        if (field.typeType() == Type.Duration) {
          notes.perSecond.put(
              field.name(), Math.pow(1000, ((Duration) field.type(new Duration())).unit()));
        } else if (field.dictionary() != null) {
          notes.categorical.put(field.name(), field.dictionary().isOrdered());
        } else if (field.typeType() == Type.Timestamp) {
          Optional.ofNullable(((Timestamp) field.type(new Timestamp())).timezone())
              .ifPresent(zone -> notes.zones.put(field.name(), zone));
        }
      }
      return notes;
    } catch (IOException | RuntimeException damage) {
      throw ParquetFile.damaged(file.file());
    }
  }
}
