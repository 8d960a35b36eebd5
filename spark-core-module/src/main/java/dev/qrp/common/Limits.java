package dev.qrp.common;

/** Sizes past which a request is refused before anything of that size is allocated. */
public final class Limits {
  public static final int COLUMNS = 2_000;

  /** Under the lasso, which works on at most {@link #COLUMNS} of them at a time. */
  public static final int WIDE_COLUMNS = 50_000;

  public static final int CATEGORIES = 2_000;
  public static final int QUANTILE_LEVELS = 999;
  public static final int LAMBDAS = 1000;
  public static final int DRAWS = 100_000;
  public static final int SHARDS = 100_000;
  public static final int POINTS = 10_000;

  /** Points × levels, or points × values of the response. That many fit in a heap of 1 GB. */
  public static final int ESTIMATES = 2_000_000;

  public static final int FORMULA_LENGTH = 50_000;
  public static final int FORMULA_NESTING = 50;
  public static final int LUMPED_CATEGORIES = 500_000;
  public static final int ARMS = 100;
  public static final int SEGMENTS = 200;
  public static final int BALANCED_COLUMNS = 200;
  public static final int EFFECTS = 100_000;
  public static final int DEGREE = 20;
  public static final int ENDOGENOUS_COLUMNS = 20;
  public static final int CARRIED_EFFECTS = 5_000_000;

  /** Steps between a term and a column. Each costs stack when it is computed, sent or saved. */
  public static final int COMPUTATION_DEPTH = 200;

  /** Entries in the covariance kernel, columns² × levels: 800 MB. */
  public static final long KERNEL_ENTRIES = 100_000_000L;

  /** The total of a column of counts, and that for a job which reads each copy as a row. */
  public static final long COUNTED_ROWS = 1_000_000_000_000L;

  public static final long EXPANDED_ROWS = 2_000_000_000L;

  private Limits() {}

  /** The most that rows may take in this process, before they go to Spark. */
  public static long localBytes() {
    return Math.min(4L << 30, Runtime.getRuntime().maxMemory() / 3);
  }

  public static void check(long size, long limit, String what) {
    if (size > limit) {
      throw InputException.of("too many %s: %,d, and the limit is %,d.", what, size, limit);
    }
  }
}
