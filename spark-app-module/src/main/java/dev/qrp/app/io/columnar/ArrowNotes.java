package dev.qrp.app.io.columnar;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.util.Base64;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.arrow.vector.ipc.ReadChannel;
import org.apache.arrow.vector.ipc.message.MessageSerializer;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;

/**
 * What Arrow, and so pandas, records beside a Parquet file's own types.
 *
 * @param perSecond the unit of each duration
 * @param categorical the columns whose dictionary lists their categories in order
 * @param lost whether they have a type that this Spark's Arrow does not know
 */
record ArrowNotes(Map<String, Double> perSecond, Set<String> categorical, boolean lost) {
  /** Only 64-bit integers and texts have such notes, and Arrow takes time to load. */
  static ArrowNotes of(ParquetFile file) {
    ArrowNotes notes = new ArrowNotes(new TreeMap<>(), new TreeSet<>(), false);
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
      for (Field field : MessageSerializer.deserializeSchema(in).getFields()) {
        if (field.getType() instanceof ArrowType.Duration duration) {
          notes.perSecond.put(field.getName(), Math.pow(1000, duration.getUnit().getFlatbufID()));
        } else if (field.getDictionary() != null) {
          notes.categorical.add(field.getName());
        }
      }
      return notes;
    } catch (IOException damage) {
      throw ParquetFile.damaged(file.file());
    } catch (RuntimeException tooNew) {
      return new ArrowNotes(Map.of(), Set.of(), true);
    }
  }
}
