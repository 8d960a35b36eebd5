package dev.qrp.app.pyspark;

import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.SparkContext;

/** A call under way, which a second call can watch or cancel. Its id tags its Spark jobs. */
final class Running implements AutoCloseable {
  private static final Map<String, Running> CALLS = new ConcurrentHashMap<>();

  private final SparkContext context;
  private final String id;
  private volatile String stage = "";
  private volatile boolean cancelled;

  private Running(SparkContext context, String id) {
    this.context = context;
    this.id = id;
  }

  static Running start(SparkContext context, String id) {
    Running call = new Running(context, id);
    context.addJobTag(id);
    CALLS.put(id, call);
    return call;
  }

  /** Empty if the call has announced nothing, or is over. */
  static String stageOf(String id) {
    Running call = CALLS.get(id);
    return call == null ? "" : call.stage;
  }

  static void cancel(String id) {
    Running call = CALLS.get(id);
    if (call != null) {
      call.cancelled = true;
      call.context.cancelJobsWithTag(id);
    }
  }

  /** A fit announces each pass, so one that is cancelled between two jobs ends here. */
  void announce(String next) {
    if (cancelled) {
      throw new CancellationException("the call was interrupted");
    }
    stage = next;
  }

  @Override
  public void close() {
    CALLS.remove(id);
    context.removeJobTag(id);
  }
}
