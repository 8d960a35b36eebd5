package dev.qrp.spark;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.data.Table;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.storage.StorageLevel;
import org.slf4j.LoggerFactory;

/**
 * Runs work of several passes on one version of a Dataset's rows.
 *
 * <p>A lost partition is computed again, and may come back different: a sum over a shuffle changes
 * in its last digits. The work then starts again, on a cache with two copies of each partition.
 */
public final class Caching {
  private static final int ATTEMPTS = 3;
  private static final String RESTART =
      "rows that had to be read again came back different, so starting again on two copies";

  private Caching() {}

  /** Each attempt has a progress of its own, which starts with the time of the reading. */
  public static <R> R run(
      Dataset<?> dataset,
      List<Input> inputs,
      int depth,
      Consumer<String> listener,
      BiFunction<Table, Progress, R> work) {
    return run(() -> SparkTable.of(dataset, inputs, depth), listener, work);
  }

  static <R> R run(
      Supplier<SparkTable> source, Consumer<String> listener, BiFunction<Table, Progress, R> work) {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      Progress progress = new Progress(listener);
      StorageLevel level =
          attempt == 0 ? StorageLevel.MEMORY_AND_DISK() : StorageLevel.MEMORY_AND_DISK_2();
      try (SparkTable read = source.get().cached(level);
          SparkTable even = progress.time("describe", () -> read.balanced(progress))) {
        return work.apply(even, progress);
      } catch (ChangedRows changed) {
        LoggerFactory.getLogger(Caching.class).warn(RESTART);
        progress.announce(RESTART);
      }
    }
    throw new InputException(
        "the input changed each time that part of it was read again. Save it to a file or table"
            + " first.");
  }
}
