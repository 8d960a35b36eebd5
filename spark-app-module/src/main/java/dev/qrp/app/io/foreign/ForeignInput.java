package dev.qrp.app.io.foreign;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.qrp.app.io.DataFile;
import dev.qrp.app.io.Engine;
import dev.qrp.app.io.Fields;
import dev.qrp.app.io.InputFiles;
import dev.qrp.app.io.ReadOptions;
import dev.qrp.app.io.Roles;
import dev.qrp.app.io.text.Encoding;
import dev.qrp.app.io.text.Excerpt;
import dev.qrp.app.io.text.Opener;
import dev.qrp.app.io.text.TextColumn;
import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Meaning;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.data.Kind;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import dev.qrp.spark.ColumnNotes;
import dev.qrp.storage.SparkSetup;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;

/** Reads other programs' files, with the kinds and the categories that they declare. */
public final class ForeignInput {
  private static final int EXCERPT_CELLS = 200_000;
  private static final int FEWEST_ROWS = 300;

  private final Configuration hadoop;
  private final ReadOptions options;
  private final Progress progress;
  private final List<Start> starts = new ArrayList<>();
  private final Map<String, Kind> kinds = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final Set<String> categorical = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
  private final Map<String, Metadata> notes = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  /** A file with its first rows. */
  private record Start(
      StoredFile file,
      List<StoredTable.Heading> headings,
      List<String> names,
      List<List<String>> descriptions,
      List<List<@Nullable Object>> rows,
      boolean whole,
      long size,
      Map<Integer, Set<Double>> known) {
    /** By place, the codes of each labelled column; not all, if very many lack a label. */
    Map<Integer, Set<Double>> codes(Configuration hadoop) {
      return !known.isEmpty()
          ? known
          : file.read(
              hadoop,
              table -> {
                for (var row = table.next(); row.isPresent(); row = table.next()) {
                  for (int place = 0; place < headings.size(); place++) {
                    Map<Double, String> labels = headings.get(place).labels();
                    if (!labels.isEmpty() && row.get().get(place) instanceof Number code) {
                      Set<Double> codes = known.computeIfAbsent(place, unseen -> new HashSet<>());
                      if (codes.size() < labels.size() + Limits.CATEGORIES
                          || labels.containsKey(code.doubleValue())) {
                        codes.add(code.doubleValue());
                      }
                    }
                  }
                }
                return known;
              });
    }

    int place(String name) {
      return IntStream.range(0, names.size())
          .filter(place -> names.get(place).equalsIgnoreCase(name))
          .findFirst()
          .orElse(-1);
    }
  }

  private ForeignInput(Configuration hadoop, ReadOptions options, Progress progress) {
    this.hadoop = hadoop;
    this.options = options;
    this.progress = progress;
  }

  public static Source read(
      Engine engine,
      Program program,
      InputFiles input,
      ReadOptions options,
      Needs needs,
      Progress progress) {
    if (!options.delimiter.isEmpty()) {
      throw InputException.of(
          "--delimiter is for text, and the input is a file of %s.", program.title);
    }
    Path first = input.files().get(0).path();
    ForeignInput reading = new ForeignInput(engine.hadoop(first), options, progress);
    for (DataFile file : input.files()) {
      StoredFile stored =
          new StoredFile(
              file, program, options, needs.names(), null, new HashMap<>(), new HashMap<>());
      reading.starts.add(
          stored.read(reading.hadoop, table -> reading.start(stored, table, input.files().size())));
    }
    List<String> names =
        Needs.joined(
            Stream.concat(
                reading.starts.stream().map(start -> Excerpt.names(start.names())),
                Stream.of(List.copyOf(input.keys().keySet()))));
    Roles roles = Roles.of(needs, options, names, List.of());
    List<String> kept =
        names.stream().filter(name -> roles.of(name) != Roles.Role.DROPPED).toList();
    kept.forEach(name -> reading.declare(name, roles));

    boolean small =
        engine.isLocal(first)
            && reading.starts.stream().mapToDouble(Start::size).sum()
                    * (kept.size() + 2)
                    * Double.BYTES
                <= Limits.localBytes();
    return new Opener(
            reading.starts.stream().map(Start::file).toList(),
            new SerializableConfiguration(
                small ? reading.hadoop : SparkSetup.hadoop(engine.spark())))
        .read(
            engine,
            reading.starts.stream().map(start -> excerpt(start, kept)).toList(),
            '\t',
            reading.starts.stream().allMatch(Start::whole),
            small,
            input,
            options,
            needs.storing(new Needs.Stored(reading.kinds, reading.categorical)),
            progress)
        .noting(reading.notes);
  }

  private Start start(StoredFile stored, StoredTable table, int files) throws IOException {
    List<StoredTable.Heading> headings = table.headings();
    List<List<@Nullable Object>> rows = new ArrayList<>();
    int most = Math.max(FEWEST_ROWS, EXCERPT_CELLS / files / Math.max(1, headings.size()));
    boolean whole = false;
    while (!whole && rows.size() < most) {
      whole = table.next().map(rows::add).isEmpty();
    }
    Encoding encoding = null;
    if (table.encoding().isPresent()) {
      String named = options.encoding.isEmpty() ? table.encoding().get() : options.encoding;
      Stream<?> texts =
          Stream.concat(
              headings.stream()
                  .flatMap(
                      heading ->
                          Stream.concat(
                              Stream.of(heading.name()), heading.labels().values().stream())),
              rows.stream().flatMap(List::stream).filter(String.class::isInstance));
      encoding =
          Encoding.of(
              texts.map(String::valueOf).collect(Collectors.joining(" ")).getBytes(ISO_8859_1),
              named);
      if (named.isEmpty()) {
        encoding.report(stored.file().name(), progress);
      }
    }
    StoredFile file = stored.with(encoding);
    return new Start(
        file,
        headings,
        file.names(headings),
        table.descriptions(),
        rows,
        whole,
        whole ? rows.size() : table.size(),
        new HashMap<>());
  }

  /** A factor of numbers keeps its long codes only if no kind is declared, so NUMBER is not. */
  private void declare(String name, Roles roles) {
    List<Start> having = starts.stream().filter(start -> start.place(name) >= 0).toList();
    List<Map<Double, String>> own = new ArrayList<>();
    for (Start start : having) {
      StoredTable.Heading heading = start.headings().get(start.place(name));
      if (heading.kind() != Kind.NUMBER) {
        kinds.putIfAbsent(name, heading.kind());
      }
      notes.merge(name, heading.notes(), ColumnNotes::joined);
      Map<Double, String> labels = new LinkedHashMap<>(heading.labels());
      labels.replaceAll(
          (code, label) ->
              Meaning.plainSpaces(
                  Fields.trim(
                      start
                          .file()
                          .decoded(
                              label, () -> " in the labels of " + start.file().file().name()))));
      own.add(labels);
      labels.forEach(
          (code, label) -> {
            if (options.missing.contains(label)) {
              start
                  .file()
                  .missing()
                  .computeIfAbsent(start.place(name), unseen -> new HashSet<>())
                  .add(code);
            }
          });
    }
    List<Map<Double, String>> labels =
        own.stream().allMatch(Map::isEmpty)
            ? List.of()
            : ValueLabels.of(name, own, () -> codes(name, having), roles, options, progress);
    for (int at = 0; at < labels.size(); at++) {
      having.get(at).file().labels().put(having.get(at).place(name), labels.get(at));
      kinds.put(name, Kind.TEXT);
      notes.merge(
          name,
          ColumnNotes.ofCategories(labels.get(at).values().stream().distinct().toList(), false),
          ColumnNotes::joined);
    }
    if (ColumnNotes.listsCategories(notes.getOrDefault(name, Metadata.empty()))) {
      categorical.add(name);
    }
  }

  private Set<Double> codes(String name, List<Start> having) {
    Set<Double> codes = new HashSet<>();
    having.forEach(
        start -> codes.addAll(start.codes(hadoop).getOrDefault(start.place(name), Set.of())));
    return codes;
  }

  private static Excerpt excerpt(Start start, List<String> kept) {
    List<List<String>> cells = new ArrayList<>();
    List<List<String>> texts = new ArrayList<>();
    for (String name : Excerpt.names(start.names())) {
      int place = cells.size();
      List<@Nullable Object> column = new ArrayList<>();
      if (Needs.mentions(kept, name)) {
        start
            .rows()
            .forEach(
                row ->
                    column.add(
                        start
                            .file()
                            .meaning(
                                row.get(place),
                                place,
                                () ->
                                    " in column "
                                        + Text.quote(name)
                                        + " of "
                                        + start.file().file().name())));
      }
      cells.add(column.stream().map(TextColumn::text).toList());
      texts.add(column.stream().filter(String.class::isInstance).map(TextColumn::text).toList());
    }
    return new Excerpt(start.names(), start.descriptions(), cells, texts);
  }
}
