package dev.qrp.app.io.text;

import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.AccumulatorV2;
import org.jspecify.annotations.Nullable;

/** Carries warnings from tasks to the driver, which has them when the job returns. */
final class TaskWarnings extends AccumulatorV2<Warning, List<Warning>> {
  private static final long serialVersionUID = 1L;
  private static final int MOST = 5;

  private final List<Warning> warnings = new ArrayList<>();
  private final transient @Nullable Progress progress;

  TaskWarnings(@Nullable Progress progress) {
    this.progress = progress;
  }

  static TaskWarnings to(Progress progress, SparkSession spark) {
    TaskWarnings warnings = new TaskWarnings(progress);
    spark.sparkContext().register(warnings);
    return warnings;
  }

  @Override
  public synchronized void add(Warning warning) {
    if (warnings.size() < MOST && !warnings.contains(warning)) {
      warnings.add(warning);
      if (progress != null) {
        progress.warn(warning);
      }
    }
  }

  @Override
  public void merge(AccumulatorV2<Warning, List<Warning>> other) {
    other.value().forEach(this::add);
  }

  @Override
  public synchronized List<Warning> value() {
    return List.copyOf(warnings);
  }

  @Override
  public boolean isZero() {
    return value().isEmpty();
  }

  @Override
  public synchronized void reset() {
    warnings.clear();
  }

  @Override
  public TaskWarnings copy() {
    TaskWarnings copy = new TaskWarnings(null);
    copy.merge(this);
    return copy;
  }
}
