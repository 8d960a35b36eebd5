package dev.qrp.app.io.text;

import dev.qrp.app.io.DataFile;
import dev.qrp.app.io.Engine;
import dev.qrp.app.io.InputFiles;
import dev.qrp.app.io.ReadOptions;
import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import dev.qrp.storage.SparkSetup;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.util.SerializableConfiguration;

/** Reads CSV and its relatives: detection on the driver from samples, then pieces in parallel. */
public final class DelimitedInput {
  private static final long LARGEST_PIECE = 64L << 20;
  private static final long SMALLEST_PIECE = 2L << 20;
  private static final int COMPRESSION = 4;

  private static final int MOST_SAMPLED_FILES = 50;

  /** Rows taken from each file after the first, in which its columns show their kinds. */
  private static final int LATER_ROWS = 1000;

  private DelimitedInput() {}

  public static Source read(
      Engine engine, InputFiles input, ReadOptions options, Needs needs, Progress progress)
      throws IOException {
    Path first = input.files().get(0).path();
    boolean small = engine.isLocal(first) && isSmall(input.files(), engine.hadoop(first));
    Configuration hadoop = small ? engine.hadoop(first) : SparkSetup.hadoop(engine.spark());
    Map<DataFile, TextSample> samples = samples(input.files(), hadoop, options, needs);
    List<TextSample> all = List.copyOf(samples.values());
    if (options.encoding.isEmpty()) {
      samples.forEach((file, sample) -> sample.dialect().encoding().report(file.name(), progress));
    }
    int cores =
        small
            ? Runtime.getRuntime().availableProcessors()
            : engine.spark().sparkContext().defaultParallelism();
    return new Opener(
            pieces(input.files(), samples, hadoop, options, cores),
            new SerializableConfiguration(hadoop))
        .read(
            engine,
            all.stream().map(TextSample::excerpt).toList(),
            all.get(0).delimiter(),
            all.size() == input.files().size() && all.stream().allMatch(TextSample::whole),
            small,
            input,
            options,
            needs,
            progress);
  }

  /** Whether the columns surely fit here. A cell of two bytes takes eight as a number. */
  private static boolean isSmall(List<DataFile> files, Configuration hadoop) {
    long room = Limits.localBytes() / 4;
    if (files.stream()
            .mapToLong(file -> file.length() * (file.isPacked(hadoop) ? COMPRESSION : 1))
            .sum()
        > room) {
      return false;
    }
    // A packed file may expand by any factor, so it is measured before any of it is held.
    for (int at = 0; at < files.size() && room >= 0; at++) {
      room -= files.get(at).size(hadoop, room);
    }
    return room >= 0;
  }

  /** Of files spread evenly from the first to the last, since columns come and go over time. */
  private static Map<DataFile, TextSample> samples(
      List<DataFile> files, Configuration hadoop, ReadOptions options, Needs needs)
      throws IOException {
    Map<DataFile, TextSample> samples = new LinkedHashMap<>();
    List<String> wanted = new ArrayList<>(needs.names());
    String delimiter = options.delimiter;
    int count = Math.min(files.size(), MOST_SAMPLED_FILES);
    for (int i = 0; i < count; i++) {
      DataFile file = files.get((int) ((long) i * (files.size() - 1) / Math.max(1, count - 1)));
      Optional<TextSample> sample = sample(file, hadoop, options, delimiter, wanted);
      if (sample.isPresent() && samples.isEmpty()) {
        samples.put(file, sample.get());
        delimiter = String.valueOf(sample.get().delimiter());
        sample.get().dialect().names().stream()
            .filter(name -> !name.isEmpty())
            .forEach(wanted::add);
      } else if (sample.isPresent()) {
        samples.put(file, sample.get().first(LATER_ROWS));
      }
    }
    if (samples.isEmpty()) {
      throw new InputException("the data are empty: the input has no header and no rows.");
    }
    return samples;
  }

  static Optional<TextSample> sample(
      DataFile file,
      Configuration hadoop,
      ReadOptions options,
      String delimiter,
      List<String> wanted)
      throws IOException {
    byte[] head = file.head(hadoop, TextSample.BYTES);
    return TextSample.of(
        file.name(), head, head.length < TextSample.BYTES, options, delimiter, wanted);
  }

  private static List<Piece> pieces(
      List<DataFile> files,
      Map<DataFile, TextSample> samples,
      Configuration hadoop,
      ReadOptions options,
      int cores) {
    String delimiter = String.valueOf(samples.values().iterator().next().delimiter());
    long share = files.stream().mapToLong(DataFile::length).sum() / cores + 1;
    long size = Math.max(SMALLEST_PIECE, Math.min(LARGEST_PIECE, share));
    List<Piece> pieces = new ArrayList<>();
    for (DataFile file : files) {
      TextSample sample = samples.get(file);
      Dialect dialect = sample == null ? null : sample.dialect();
      if (file.isPacked(hadoop) || (dialect != null && !dialect.isSplittable())) {
        pieces.add(new Piece(file, 0, Long.MAX_VALUE, dialect, options, delimiter));
      } else {
        for (long start = 0; start < file.length(); start += size) {
          pieces.add(
              new Piece(
                  file, start, Math.min(size, file.length() - start), dialect, options, delimiter));
        }
      }
    }
    return pieces;
  }
}
