package dev.qrp.shards;

/**
 * How many rows each stage may hold. These affect speed and memory, never the fit.
 *
 * @param localRows in a local fit that only serves as a start
 * @param pilotRows in the driver's sample of all rows
 * @param nearRows collected for one level in one pass
 */
public record Budget(double localRows, double pilotRows, double nearRows) {
  /** What one pass may plan to collect. Levels that together want more take turns. */
  public static final double PASS_BYTES = 400e6;

  private static final double LOCAL_BYTES = 48e6;
  private static final double CHEAP_START_ROWS = 100_000;
  private static final double FEWEST_PILOT_ROWS = 10_000;
  private static final double COLLECTED_BYTES = 120e6;

  /** What reaches the driver grows as N^0.38: 2.4 times for ten times the rows. */
  public static Budget of(long rows, int width, int entries, int levels) {
    double growth = 1.45 * Math.pow((double) rows, 0.38) * Math.pow(width, 0.6);
    double nearRows = Math.min(8 * growth, COLLECTED_BYTES / levels / bytesPerRow(entries));
    return new Budget(
        Math.max(200.0 * width, LOCAL_BYTES / bytesPerRow(entries)),
        Math.max(12 * growth, Math.max(FEWEST_PILOT_ROWS, 40.0 * width)),
        Math.max(nearRows, 100.0 * width));
  }

  /** A design row with its response, weight, jitter and reach. */
  public static double bytesPerRow(int entries) {
    return 8.0 * entries + 32;
  }

  /**
   * The rows of all local fits that serve as a start. Past a tenth of the data, a pass does more.
   */
  public double startRows(long rows, int shards, int width) {
    if (shards == 1 && rows <= localRows) {
      return (double) rows;
    }
    double useful = Math.max(Math.max(rows / 10.0, CHEAP_START_ROWS), 200.0 * shards * width);
    return Math.max(Math.min(shards * localRows, useful), pilotRows);
  }
}
