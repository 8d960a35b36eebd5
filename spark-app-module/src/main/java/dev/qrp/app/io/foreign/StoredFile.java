package dev.qrp.app.io.foreign;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.qrp.app.io.DataFile;
import dev.qrp.app.io.Fields;
import dev.qrp.app.io.ReadOptions;
import dev.qrp.app.io.text.Encoding;
import dev.qrp.app.io.text.Headers;
import dev.qrp.app.io.text.Opener;
import dev.qrp.app.io.text.Rows;
import dev.qrp.app.io.text.TextColumn;
import dev.qrp.app.io.text.TextTable;
import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.data.Kind;
import dev.qrp.numeric.Floats;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/**
 * One file of another program, which one task reads.
 *
 * @param wanted the names by which a workbook's header is found
 * @param encoding null if the texts are decoded already
 * @param labels by place, for the columns that are read as categories
 * @param missing by place, the codes whose labels are listed as missing
 */
record StoredFile(
    DataFile file,
    Program program,
    ReadOptions options,
    List<String> wanted,
    @Nullable Encoding encoding,
    Map<Integer, Map<Double, String>> labels,
    Map<Integer, Set<Double>> missing)
    implements Opener.Part {
  interface Work<T> {
    T on(StoredTable table) throws IOException;
  }

  StoredFile with(@Nullable Encoding newEncoding) {
    return new StoredFile(file, program, options, wanted, newEncoding, labels, missing);
  }

  private StoredTable open(Configuration hadoop) throws IOException {
    return program.open(() -> file.open(hadoop, 0), options, wanted);
  }

  <T> T read(Configuration hadoop, Work<T> work) {
    return guarded(
        () -> {
          try (StoredTable table = open(hadoop)) {
            return work.on(table);
          }
        });
  }

  private <T> T guarded(Callable<T> step) {
    try {
      return step.call();
    } catch (Exception failure) {
      throw file.unreadable(
          failure instanceof RuntimeException odd ? program.damage(odd) : failure);
    }
  }

  String decoded(String text, Supplier<String> place) {
    try {
      return encoding == null || StringUtils.isAsciiPrintable(text)
          ? text
          : encoding
              .charset()
              .newDecoder()
              .decode(ByteBuffer.wrap(text.getBytes(ISO_8859_1)))
              .toString();
    } catch (CharacterCodingException garbled) {
      throw requireNonNull(encoding).misfit(place.get());
    }
  }

  List<String> names(List<StoredTable.Heading> headings) {
    return Headers.names(
        headings.stream()
            .map(
                heading ->
                    Fields.trim(decoded(heading.name(), () -> " in the names of " + file.name())))
            .toList(),
        wanted);
  }

  /** A cell as a column's reader takes it. A code that is listed as missing has no label. */
  @Nullable Object meaning(@Nullable Object cell, int place, Supplier<String> where) {
    Object value = cell instanceof Float single ? (Object) Floats.widened(single) : cell;
    if (value instanceof String text) {
      return decoded(text, where);
    } else if (value instanceof WorkbookTable.Uncomputed) {
      throw InputException.of(
          "a formula%s has no stored value. Open the workbook in a spreadsheet, and save it.",
          where.get());
    } else if (value instanceof Duration span) {
      return (span.getSeconds() * 1e9 + span.getNano()) / 1e9;
    } else if (value instanceof Number code
        && missing.containsKey(place)
        && missing.get(place).contains(code.doubleValue())) {
      return null;
    } else if (value instanceof Number code
        && labels.containsKey(place)
        && !Double.isNaN(code.doubleValue())) {
      // A code that --na lists has lost its label, so only the others need that slower test.
      String label = labels.get(place).get(code.doubleValue());
      return label != null || options.isListed(code.doubleValue()) ? label : Text.cell(code);
    }
    return value instanceof Double number && number.isNaN() ? null : value;
  }

  @Override
  public Optional<Rows> open(TextTable wantedColumns, Configuration hadoop) {
    return Optional.of(new Reading(wantedColumns, guarded(() -> open(hadoop))));
  }

  private final class Reading extends Rows {
    private final StoredTable table;
    private final int[] places;
    private final Supplier<String> place = this::place;

    /** By column, whether its first number was a duration. */
    private final @Nullable Boolean[] timed;

    private List<@Nullable Object> cells = List.of();

    Reading(TextTable wantedColumns, StoredTable table) {
      super(wantedColumns.columns(), file.name(), table);
      this.table = table;
      places = wantedColumns.places(file.name(), names(table.headings()), file.keys());
      timed = new Boolean[places.length];
    }

    @Override
    protected boolean advance() {
      Optional<List<@Nullable Object>> row = guarded(table::next);
      cells = row.orElse(cells);
      return row.isPresent();
    }

    private @Nullable Object cell(int j) {
      return places[j] < 0
          ? file.keys().get(columns.get(j).name())
          : meaning(cells.get(places[j]), places[j], place);
    }

    @Override
    protected @Nullable Object value(int j) {
      Object cell = cell(j);
      if (cell instanceof Number && columns.get(j).kind() == Kind.NUMBER) {
        boolean isDuration = cells.get(places[j]) instanceof Duration;
        timed[j] = Objects.requireNonNullElse(timed[j], isDuration);
        if (!Boolean.valueOf(isDuration).equals(timed[j])) {
          throw InputException.of(
              "column %s mixes times, which count seconds, with plain numbers, first%s. Give all"
                  + " its cells one format.",
              Text.quote(columns.get(j).name()), place());
        }
      }
      return cell == null ? null : columns.get(j).stored(cell, place);
    }

    @Override
    protected int spelling(int j) {
      return columns.get(j).spelling(TextColumn.text(cell(j)));
    }

    private String place() {
      return Text.format(" in row %d of %s", table.row(), file.name());
    }
  }
}
