package dev.qrp.spark;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.data.Conversion;
import dev.qrp.data.Dealer;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Pass;
import dev.qrp.data.RowKeys;
import dev.qrp.data.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.spark.HashPartitioner;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.PartitionPruningRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import scala.Function1;
import scala.Tuple2;

/**
 * A Dataset's columns as frames on the executors.
 *
 * <p>A lost partition is read again from its source, which may have changed. Each frame therefore
 * carries a fingerprint of its rows, and every pass must add up to the same total.
 */
public final class SparkTable implements Table, AutoCloseable {
  private static final String DESCRIPTION = "spark.job.description";
  public static final String READING = "caching the rows";

  /** A shuffle has partitions × hands blocks, and more would be mostly overhead. */
  private static final int MOST_KEY_HANDS = 1000;

  private final JavaRDD<CachedFrame> frames;
  private final int depth;
  private final SessionSettings settings;
  private @Nullable Long fingerprint;

  /** Caches that end with this table's. All tables that are derived from it share the list. */
  private final List<SparkTable> dependents;

  private SparkTable(
      JavaRDD<CachedFrame> frames,
      int depth,
      SessionSettings settings,
      List<SparkTable> dependents) {
    this.settings = settings;
    this.dependents = dependents;
    this.frames = frames;
    this.depth = depth;
  }

  /**
   * A table for one pass; {@link Caching} serves several. The depth is that of the tree that merges
   * results.
   */
  public static SparkTable of(Dataset<?> dataset, List<Input> wanted, int depth) {
    checkWhole(dataset);
    List<Input> inputs = Input.distinct(wanted);
    Layout layout = Layout.of(inputs);
    JavaRDD<Frame> frames =
        SparkInternals.rows(dataset.select(Layout.columns(inputs)))
            .mapPartitionsWithIndex(layout::frames, false);
    if (frames.getNumPartitions() == 0) {
      frames = JavaSparkContext.fromSparkContext(frames.context()).parallelize(List.of(), 1);
    }
    return of(frames, depth, SessionSettings.of(dataset.sparkSession()));
  }

  static SparkTable of(JavaRDD<Frame> frames, int depth, SessionSettings settings) {
    return new SparkTable(
        frames.map(frame -> new CachedFrame(frame, frame.fingerprint())),
        depth,
        settings,
        new ArrayList<>());
  }

  static void checkWhole(Dataset<?> dataset) {
    if (dataset.isStreaming()) {
      throw new InputException(
          "a streaming Dataset can be scored by one model, but this needs all of its rows.");
    }
  }

  /** Keeps the frames, in memory or on disk, until the table is closed. */
  SparkTable cached(StorageLevel level) {
    frames.setName("qrp: rows").persist(level);
    return this;
  }

  /** Reads the rows. If they are spread unevenly, an even table takes over this one's cache. */
  SparkTable balanced(Progress progress) {
    progress.announce(READING);
    long[][] sizes = run(READING, new Balance.Measuring());
    int partitions = Balance.wanted(sizes[1], parallelism());
    if (partitions == 0) {
      return this;
    }
    String task = "spreading the rows over " + Text.count(partitions, "partition");
    progress.announce(task);
    SparkTable even =
        derived(
            frames
                .mapToPair(cached -> new Tuple2<>(cached.frame.id(), cached))
                .repartitionAndSortWithinPartitions(new Balance(sizes[0], partitions))
                .values());
    StorageLevel level = frames.getStorageLevel();
    // Spark keeps a shuffle's output, so the old cache can go before the new one is filled.
    described(task, () -> even.frames.take(1));
    close();
    return even.cached(level);
  }

  @Override
  public void close() {
    dependents.forEach(SparkTable::close);
    if (!frames.getStorageLevel().isValid()) {
      return;
    }
    try {
      // Waiting keeps the removal from racing a session that stops right afterwards.
      frames.unpersist(true);
    } catch (Exception unreachableExecutor) {
      // Its blocks went with it, and a finished fit must not be lost for that.
      LoggerFactory.getLogger(SparkTable.class)
          .warn("could not release the cached rows", unreachableExecutor);
    }
  }

  @Override
  public int parallelism() {
    return frames.context().defaultParallelism();
  }

  @Override
  public Table map(Conversion<Frame, Frame> conversion) {
    return derived(frames.map(cached -> cached.converted(conversion)));
  }

  /** Only hashes are shuffled. Spark keeps a shuffle's output, so later passes reuse it. */
  @Override
  public <R> Keyed<R> keying(List<Field> columns, String task, Pass<Frame, R> pass) {
    RowKeys keys = new RowKeys(columns, Math.min(MOST_KEY_HANDS, frames.getNumPartitions()));
    // Each partition's result goes through the same shuffle, to a place after the hands.
    JavaRDD<Object> sent =
        frames
            .mapPartitionsWithIndex(
                (partition, batches) -> {
                  Stamper stamper = new Stamper();
                  RowKeys.Counted<R> counted = keys.count(partition, stamper.frames(batches), pass);
                  List<Tuple2<Integer, Object>> parcels = new ArrayList<>();
                  counted
                      .tallies()
                      .forEach(tally -> parcels.add(new Tuple2<>(tally.hand(), tally)));
                  parcels.add(
                      new Tuple2<>(keys.hands() + partition, stamper.stamp(counted.result())));
                  return parcels.iterator();
                },
                false)
            .mapToPair(parcel -> parcel)
            .partitionBy(new HashPartitioner(keys.hands() + frames.getNumPartitions()))
            .values();
    R result = merged(task, part(sent, keys.hands(), sent.getNumPartitions()), pass);
    return new Keyed<>(keyed(keys, part(sent, 0, keys.hands())), result);
  }

  @SuppressWarnings("unchecked") // The caller knows what those partitions hold.
  private static <T> JavaRDD<T> part(JavaRDD<Object> all, int from, int to) {
    Function1<Object, Object> wanted =
        (Function1<Object, Object> & Serializable)
            place -> from <= (Integer) place && (Integer) place < to;
    return (JavaRDD<T>) PartitionPruningRDD.create(all.rdd(), wanted).toJavaRDD();
  }

  private Table keyed(RowKeys keys, JavaRDD<RowKeys.Tally> byHand) {
    JavaRDD<RowKeys.Tally> firsts =
        byHand
            .mapPartitions(hand -> RowKeys.number(hand).iterator())
            .mapToPair(tally -> new Tuple2<>(tally.partition(), tally))
            .partitionBy(new HashPartitioner(frames.getNumPartitions()))
            .values();
    return derived(
        frames.zipPartitions(
            firsts,
            (own, tallies) -> {
              Conversion<Frame, Frame> assigning = keys.assigning(tallies);
              Conversion<CachedFrame, CachedFrame> keying = cached -> cached.converted(assigning);
              return keying.applyAll(own);
            }));
  }

  private SparkTable derived(JavaRDD<CachedFrame> converted) {
    SparkTable table = new SparkTable(converted, depth, settings, dependents);
    table.fingerprint = fingerprint;
    return table;
  }

  @Override
  public <R> R run(String task, Pass<Frame, R> pass) {
    return merged(task, results(pass), pass);
  }

  @Override
  public <R> R glance(String task, Pass<Frame, R> pass) {
    return described(task, () -> TreeMerge.merge(results(pass), pass, depth)).value;
  }

  private <R> JavaRDD<Stamped<R>> results(Pass<Frame, R> pass) {
    return frames.mapPartitionsWithIndex(
        (partition, batches) -> {
          Stamper stamper = new Stamper();
          return List.of(stamper.stamp(pass.over(partition, stamper.frames(batches)))).iterator();
        },
        false);
  }

  private <R> R merged(String task, JavaRDD<Stamped<R>> results, Pass<Frame, R> pass) {
    Stamped<R> result = described(task, () -> TreeMerge.merge(results, pass, depth));
    if (fingerprint != null && fingerprint != result.fingerprint) {
      throw new ChangedRows();
    }
    fingerprint = result.fingerprint;
    return result.value;
  }

  /**
   * Every hand gets every partition's fingerprint, because a partition that is dealt again may
   * reach only some of the hands.
   */
  @Override
  public <P, R> R scatter(String task, Dealer<P> dealer, Pass<P, R> pass) {
    JavaRDD<Stamped<R>> results =
        dealt(dealer)
            .mapPartitionsWithIndex(
                (hand, parcels) -> {
                  Stamper stamper = new Stamper();
                  return List.of(stamper.stamp(pass.over(hand, stamper.pieces(parcels))))
                      .iterator();
                },
                false);
    Stamped<R> result = described(task, () -> TreeMerge.merge(results, pass, depth));
    if (fingerprint != null && fingerprint * dealer.hands() != result.fingerprint) {
      throw new ChangedRows();
    }
    return result.value;
  }

  @Override
  public Table regrouped(
      String task, Dealer<Frame> dealer, Conversion<List<Frame>, List<Frame>> arranging) {
    Long expected = fingerprint;
    SparkTable table =
        of(
                dealt(dealer)
                    .mapPartitions(
                        parcels -> {
                          Stamper stamper = new Stamper();
                          List<Frame> pieces = new ArrayList<>();
                          stamper.pieces(parcels).forEachRemaining(pieces::add);
                          if (expected != null && stamper.stamp(pieces).fingerprint != expected) {
                            throw new ChangedRows();
                          }
                          return arranging.apply(pieces).iterator();
                        }),
                depth,
                settings)
            .cached(StorageLevel.MEMORY_AND_DISK());
    dependents.add(table);
    return table;
  }

  private <P> JavaRDD<Stamped<List<P>>> dealt(Dealer<P> dealer) {
    return frames
        .mapPartitionsToPair(batches -> new Stamper().deal(batches, dealer))
        .partitionBy(new HashPartitioner(dealer.hands()))
        .values();
  }

  JavaRDD<Frame> frames() {
    return frames.map(cached -> cached.frame);
  }

  private <T> T described(String task, Supplier<T> job) {
    return settings.during(frames.context(), () -> described(frames.context(), task, job));
  }

  /** Runs a job under a description, and throws a task's mistake as itself. */
  static <T> T described(SparkContext context, String task, Supplier<T> job) {
    String callers = context.getLocalProperty(DESCRIPTION);
    context.setLocalProperty(DESCRIPTION, "qrp " + task);
    try {
      return job.get();
    } catch (Exception failure) {
      // Scala throws SparkException, which is checked, without declaring it.
      Optional<InputException> mistake = InputException.behind(failure);
      if (mistake.isPresent()) {
        throw mistake.get();
      }
      throw failure;
    } finally {
      context.setLocalProperty(DESCRIPTION, callers);
    }
  }
}
