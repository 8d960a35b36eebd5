package dev.qrp.app.io.columnar;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.util.Base64;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.arrow.flatbuf.Duration;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.flatbuf.Type;
import org.apache.arrow.vector.ipc.ReadChannel;
import org.apache.arrow.vector.ipc.message.MessageSerializer;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;

/**
 * What Arrow, and so pandas, records beside a Parquet file's own types.
 *
 * @param perSecond the unit of each duration
 * @param categorical the columns whose dictionary lists their categories in order
 */
record ArrowNotes(Map<String, Double> perSecond, Set<String> categorical) {
  /** Only 64-bit integers and texts have such notes, and Arrow takes time to load. */
  static ArrowNotes of(ParquetFile file) {
    ArrowNotes notes = new ArrowNotes(new TreeMap<>(), new TreeSet<>());
    String note = file.note("ARROW:schema");
    if (note.isEmpty()
        || file.schema().getColumns().stream()
            .map(column -> column.getPrimitiveType().getPrimitiveTypeName())
            .noneMatch(Set.of(PrimitiveTypeName.INT64, PrimitiveTypeName.BINARY)::contains)) {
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
          notes.categorical.add(field.name());
        }
      }
      return notes;
    } catch (IOException | RuntimeException damage) {
      throw ParquetFile.damaged(file.file());
    }
  }
}
