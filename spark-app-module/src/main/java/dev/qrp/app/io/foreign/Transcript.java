package dev.qrp.app.io.foreign;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qrp.app.io.DataFile;
import dev.qrp.common.Text;
import dev.qrp.numeric.Floats;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Writes a stored table as text with tabs, a line for each row, so that every rule and flag of text
 * serves it too.
 *
 * @param labelled the places of the columns whose labels are written in place of their numbers
 */
record Transcript(Program program, String sheet, Set<Integer> labelled)
    implements DataFile.Decoder {
  @Override
  public InputStream decode(DataFile.Opening file) throws IOException {
    try {
      return new Written(program.open(file, sheet));
    } catch (RuntimeException failure) {
      throw program.damage(failure);
    }
  }

  private static String cell(@Nullable Object value) {
    if (value instanceof String text) {
      return '"' + text.replace("\"", "\"\"") + '"';
    } else if (value instanceof Float single) {
      return cell(Floats.widened(single));
    }
    return value == null || value.equals(Double.NaN)
        ? ""
        : value instanceof Boolean truth
            ? truth.toString().toUpperCase(Locale.ROOT)
            : Text.cell(value);
  }

  private final class Written extends InputStream {
    private final StoredTable table;
    private ByteArrayInputStream line;
    private int width;

    Written(StoredTable table) {
      this.table = table;
      line =
          table.headings().isEmpty()
              ? new ByteArrayInputStream(new byte[0])
              : written(table.headings().stream().map(StoredTable.Heading::name).toList());
    }

    /** A row of a workbook stops at its last cell, so it is filled up. */
    private ByteArrayInputStream written(List<? extends @Nullable Object> cells) {
      width = Math.max(width, cells.size());
      StringBuilder text = new StringBuilder();
      for (int place = 0; place < width; place++) {
        Object value = place < cells.size() ? cells.get(place) : null;
        if (value instanceof Number code && labelled.contains(place)) {
          value =
              Objects.requireNonNullElse(
                  table.headings().get(place).labels().get(code.doubleValue()), value);
        }
        text.append(place == 0 ? "" : "\t").append(cell(value));
      }
      return new ByteArrayInputStream(text.append('\n').toString().getBytes(UTF_8));
    }

    private boolean advance() throws IOException {
      try {
        if (line.available() == 0) {
          table.next().ifPresent(cells -> line = written(cells));
        }
      } catch (RuntimeException failure) {
        throw program.damage(failure);
      }
      return line.available() > 0;
    }

    @Override
    public int read() throws IOException {
      return advance() ? line.read() : -1;
    }

    @Override
    public int read(byte[] bytes, int from, int count) throws IOException {
      return count == 0 ? 0 : advance() ? line.read(bytes, from, count) : -1;
    }

    @Override
    public void close() throws IOException {
      table.close();
    }
  }
}
