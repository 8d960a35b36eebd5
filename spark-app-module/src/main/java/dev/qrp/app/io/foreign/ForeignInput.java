package dev.qrp.app.io.foreign;

import dev.qrp.app.io.DataFile;
import dev.qrp.app.io.Engine;
import dev.qrp.app.io.Fields;
import dev.qrp.app.io.InputFiles;
import dev.qrp.app.io.Needs;
import dev.qrp.app.io.ReadOptions;
import dev.qrp.app.io.text.DelimitedInput;
import dev.qrp.common.InputException;
import dev.qrp.common.Meaning;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Kind;
import dev.qrp.spark.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/**
 * Reads other programs' files through their transcripts, with the kinds and the categories that
 * they declare.
 */
public final class ForeignInput {
  private final ReadOptions options;
  private final Needs needs;
  private final Progress progress;
  private final Map<String, Kind> kinds = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final Map<String, List<String>> categories = new HashMap<>();

  private ForeignInput(ReadOptions options, Needs needs, Progress progress) {
    this.options = options;
    this.needs = needs;
    this.progress = progress;
  }

  public static Source read(
      Engine engine,
      Program program,
      InputFiles input,
      ReadOptions options,
      Needs needs,
      Progress progress)
      throws IOException {
    if (!(options.delimiter + options.encoding).isEmpty() || options.decimal.equals(",")) {
      throw InputException.of(
          "--delimiter, --decimal and --encoding are for text, and the input is a file of %s.",
          program.title);
    }
    ForeignInput reading = new ForeignInput(options, needs, progress);
    List<DataFile> files = new ArrayList<>();
    for (DataFile file : input.files()) {
      Configuration hadoop = engine.hadoop(file.path());
      try {
        files.add(file.decodedBy(reading.transcript(program, () -> file.open(hadoop, 0))));
      } catch (IOException failure) {
        throw file.unreadable(failure);
      } catch (RuntimeException failure) {
        throw file.unreadable(program.damage(failure));
      }
    }
    // A kind would make a column count as wanted, where only those of the model are.
    reading
        .kinds
        .keySet()
        .removeIf(
            name -> needs.others() == Needs.Others.KNOWN && !Needs.mentions(needs.names(), name));
    reading.kinds.putAll(needs.kinds());
    return DelimitedInput.read(
            engine,
            new InputFiles(files),
            options,
            new Needs(
                needs.used(), reading.kinds, needs.labels(), needs.others(), needs.formulas()),
            progress)
        .ordering(reading.categories);
  }

  private Transcript transcript(Program program, DataFile.Opening file) throws IOException {
    if (program == Program.EXCEL) {
      return new Transcript(
          program, WorkbookTable.choose(file, options.sheet, needs.names()), Set.of());
    }
    try (StoredTable table = program.open(file, "")) {
      List<StoredTable.Heading> headings = table.headings();
      Set<Integer> labelled = labelled(table);
      for (int place = 0; place < headings.size(); place++) {
        StoredTable.Heading heading = headings.get(place);
        String name = Fields.trim(heading.name());
        kinds.putIfAbsent(name, labelled.contains(place) ? Kind.TEXT : heading.kind());
        Stream<String> order =
            labelled.contains(place)
                ? heading.labels().values().stream()
                : heading.categories().stream();
        categories.put(
            name,
            Stream.concat(
                    categories.getOrDefault(name, List.of()).stream(),
                    order.map(Fields::trim).map(Meaning::plainSpaces))
                .distinct()
                .toList());
      }
      // These are what a column is taken for anyway, and a factor of numbers keeps its long codes
      // only if nothing is declared.
      kinds.values().removeIf(Kind.NUMBER::equals);
      return new Transcript(program, "", labelled);
    }
  }

  /**
   * A column is a factor if all of its values have labels, unless a flag or a model says what it
   * is.
   */
  private Set<Integer> labelled(StoredTable table) throws IOException {
    List<StoredTable.Heading> headings = table.headings();
    Set<Integer> told = new HashSet<>();
    Set<Integer> open = new HashSet<>();
    for (int place = 0; place < headings.size(); place++) {
      String name = headings.get(place).name();
      Optional<Kind> wanted = options.kindOf(name).or(() -> needs.kindOf(name));
      if (!headings.get(place).labels().isEmpty() && wanted.orElse(Kind.TEXT) == Kind.TEXT) {
        (wanted.isPresent() ? told : open).add(place);
      }
    }
    Set<Integer> bare = new HashSet<>();
    Map<Integer, Double> met = new HashMap<>();
    for (Optional<List<@Nullable Object>> row = table.next();
        !open.isEmpty() && row.isPresent();
        row = table.next()) {
      for (int place : open) {
        if (row.get().get(place) instanceof Number code) {
          if (headings.get(place).labels().containsKey(code.doubleValue())) {
            met.putIfAbsent(place, code.doubleValue());
          } else {
            bare.add(place);
          }
        }
      }
    }
    met.forEach(
        (place, code) -> {
          StoredTable.Heading heading = headings.get(place);
          if (bare.contains(place)
              && (needs.hasDot() || Needs.mentions(needs.names(), heading.name()))
              && !options.missing.contains(Text.plain(code))) {
            progress.warn(
                Warning.Kind.DOUBTFUL_TYPE,
                "only some values of column %s have labels, so it is read as numbers, and %s for %s"
                    + " too. If that is a code for missing, list it in --na.",
                Text.quote(heading.name()),
                Text.plain(code),
                Text.quote(heading.labels().getOrDefault(code, "")));
          }
        });
    open.removeAll(bare);
    told.addAll(open);
    return Set.copyOf(told);
  }
}
