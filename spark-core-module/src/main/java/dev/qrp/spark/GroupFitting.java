package dev.qrp.spark;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.data.Conversion;
import dev.qrp.data.Frame;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.estimators.Estimator;
import dev.qrp.estimators.GroupFit;
import dev.qrp.estimators.GroupTally;
import dev.qrp.formula.ModelSpec;
import dev.qrp.model.Fit;
import dev.qrp.options.Settings;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.collections4.iterators.PeekingIterator;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.PartitionPruningRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.functions;
import org.apache.spark.storage.StorageLevel;
import scala.Function1;
import scala.Tuple2;

/**
 * Fits each group. One shuffle brings a group's rows together, and a task fits them in memory. A
 * group that is too large for that is read back from the shuffle and spread over the cluster.
 */
public final class GroupFitting {
  /** The Spark setting for the most that a task holds of one group's columns. */
  public static final String TASK_BYTES = "spark.qrp.groupBytes";

  private static final String DEFAULT_TASK_BYTES = "32m";

  public static final String FITTING = "fitting the groups";

  private GroupFitting() {}

  /** Only the fits of large groups are on the driver. */
  public record Fitted(GroupTable table, GroupTally tally) {}

  /** The depth is that of the tree that merges results. */
  public record Plan(GroupKeys keys, List<Input> inputs, Recipe recipe, int depth) {}

  /** The same recipe, on a table of either kind. */
  public record Recipe(ModelSpec spec, Map<String, List<String>> entryNames, Settings settings)
      implements Serializable {
    Fit fit(Table rows, Progress progress) {
      return Estimator.fitted(Estimator.prepare(rows, spec, entryNames, settings, progress))
          .whole();
    }

    /** A group in its saved form, and its fit as it is, if it has one. */
    public Map.Entry<GroupFit, Optional<Fit>> inMemory(String key, long rows, LocalTable table) {
      try {
        Fit fit = fit(table, Progress.silent());
        return Map.entry(GroupFit.of(key, rows, () -> fit), Optional.of(fit));
      } catch (InputException mistake) {
        return Map.entry(GroupFit.failed(key, rows, mistake), Optional.empty());
      } catch (RuntimeException fault) {
        // Nothing here reads or waits, so a retry would fail in the same way, and stop all groups.
        return Map.entry(
            GroupFit.failed(
                key, rows, "the fit failed with " + fault + ".", fault.getClass().getName()),
            Optional.empty());
      }
    }
  }

  public static Fitted fit(Dataset<?> rows, Plan plan, Consumer<String> listener) {
    return SessionSettings.of(rows.sparkSession())
        .during(rows.sparkSession().sparkContext(), () -> onSpark(rows, plan, listener));
  }

  private static Fitted onSpark(Dataset<?> dataset, Plan plan, Consumer<String> listener) {
    GroupKeys keys = plan.keys;
    Recipe recipe = plan.recipe;
    int depth = plan.depth;
    SparkTable.checkWhole(dataset);
    SparkContext context = dataset.sparkSession().sparkContext();
    long limit =
        new SparkConf(false)
            .getSizeAsBytes(
                TASK_BYTES, dataset.sparkSession().conf().get(TASK_BYTES, DEFAULT_TASK_BYTES));
    JavaRDD<Tuple2<String, Frame>> frames =
        step(
            context,
            "bringing each group's rows together",
            listener,
            () -> together(dataset, keys, plan.inputs));
    JavaRDD<GroupFit> small =
        frames
            .mapPartitions(own -> new InTask(own, recipe, limit))
            .setName("qrp: fits by group")
            .persist(StorageLevel.DISK_ONLY());

    GroupTally tally =
        step(
            context,
            FITTING,
            listener,
            () -> small.treeAggregate(new GroupTally(), GroupTally::add, GroupTally::merge, depth));
    List<GroupFit> spread = new ArrayList<>();
    for (GroupFit large : tally.pending()) {
      String key = large.key;
      Consumer<String> own = stage -> listener.accept(keys.describe(key) + ": " + stage);
      GroupFit fit =
          GroupFit.of(
              key,
              large.rows,
              () ->
                  Caching.run(
                      () -> SparkTable.of(rowsOf(frames, large), depth, SessionSettings.NONE),
                      own,
                      recipe::fit));
      tally.add(fit);
      spread.add(fit);
    }
    JavaRDD<GroupFit> fits = small.filter(group -> !group.isPending());
    return new Fitted(
        GroupTable.of(
            dataset.sparkSession(),
            keys,
            spread.isEmpty()
                ? fits
                : fits.union(
                    JavaSparkContext.fromSparkContext(context).parallelize(spread, spread.size()))),
        tally);
  }

  private static <T> T step(
      SparkContext context, String task, Consumer<String> listener, Supplier<T> job) {
    listener.accept(task);
    return SparkTable.described(context, task, job);
  }

  /** Within a group, rows keep their order, so that a call repeats its digits. */
  static JavaRDD<Tuple2<String, Frame>> together(
      Dataset<?> dataset, GroupKeys keys, List<Input> inputs) {
    Column own = keys.key(dataset.schema());
    // Of the spellings that a collation takes for equal, the first in order names the group.
    Column key =
        keys.hasCollation()
            ? functions.min(own).over(Window.partitionBy(keys.likeness(own, false)))
            : own;
    Column[] columns =
        Stream.concat(
                Arrays.stream(Layout.columns(inputs)),
                Stream.of(key.as("key"), functions.monotonically_increasing_id().as("place")))
            .toArray(Column[]::new);
    return SparkInternals.rows(
            dataset
                .select(columns)
                .repartition(functions.col("key"))
                .sortWithinPartitions("key", "place"))
        .mapPartitionsWithIndex(Layout.of(inputs)::framesByKey, false);
  }

  /** Reads only the partition that has the group, and numbers its frames as those of a table. */
  private static JavaRDD<Frame> rowsOf(JavaRDD<Tuple2<String, Frame>> frames, GroupFit large) {
    String key = large.key;
    return JavaRDD.fromRDD(
            PartitionPruningRDD.create(
                frames.rdd(),
                (Function1<Object, Object> & Serializable)
                    partition -> partition.equals(large.partition)),
            frames.classTag())
        .filter(frame -> frame._1().equals(key))
        .mapPartitions(
            own -> {
              AtomicLong place = new AtomicLong();
              Conversion<Tuple2<String, Frame>, Frame> numbering =
                  frame -> frame._2().withId(place.getAndIncrement());
              return numbering.applyAll(own);
            });
  }

  /** Fits a partition's groups, one at a time. */
  private static final class InTask implements Iterator<GroupFit> {
    private final PeekingIterator<Tuple2<String, Frame>> frames;
    private final Recipe recipe;
    private final long limit;

    InTask(Iterator<Tuple2<String, Frame>> frames, Recipe recipe, long limit) {
      this.frames = new PeekingIterator<>(frames);
      this.recipe = recipe;
      this.limit = limit;
    }

    @Override
    public boolean hasNext() {
      return frames.hasNext();
    }

    @Override
    public GroupFit next() {
      String key = frames.peek()._1();
      int partition = Layout.partitionOf(frames.peek()._2().id());
      List<Frame> held = new ArrayList<>();
      long rows = 0;
      long bytes = 0;
      while (frames.hasNext() && frames.peek()._1().equals(key)) {
        Frame frame = frames.next()._2();
        rows += frame.rows();
        bytes += frame.bytes();
        if (bytes <= limit) {
          held.add(frame.withId(held.size()));
        }
      }
      if (bytes > limit) {
        return GroupFit.pending(key, rows, partition);
      }
      return recipe.inMemory(key, rows, new LocalTable(List.of(held))).getKey();
    }
  }
}
