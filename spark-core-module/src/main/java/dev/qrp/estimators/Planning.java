package dev.qrp.estimators;

import dev.qrp.common.Limits;
import dev.qrp.covariance.Errors;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.shards.Budget;
import dev.qrp.shards.Dealing;
import dev.qrp.shards.RemainderBound;
import dev.qrp.shards.Sizing;

/** Chooses the shards for a problem of some size, and tells the memory that its fit needs. */
public record Planning(Sizing sizing, Settings settings, Budget budget) {
  /** Shards, and rows in each for every column, that errors from the shards' spread want. */
  private static final int SHARDS_FOR_ERRORS = 32;

  private static final int ROWS_PER_COLUMN = 100;
  private static final double START_SHARE = 0.08;
  private static final int MOST_STARTS = 5000;

  /** The user's number of shards, or else one chosen from the size. */
  public int shards(int parallelism) {
    if (settings.get(Options.SHARDS) > 0) {
      return settings.get(Options.SHARDS);
    }
    long rows = sizing.rows();
    int shards = (int) Math.min(parallelism, Math.ceil(rows / budget.localRows()));
    if (settings.method() == FitMethod.EXACT) {
      // A start from a fixed share of the rows keeps the passes few at any size.
      double affordable =
          Math.min(
              MOST_STARTS, Limits.KERNEL_ENTRIES / 10.0 / sizing.taus().length / sizing.width());
      shards =
          (int)
              Math.max(
                  shards, Math.min(affordable, Math.ceil(START_SHARE * rows / budget.localRows())));
    }
    if (settings.dealsAllRows()) {
      int safe =
          RemainderBound.mostShards(
              sizing, RemainderBound.DEFAULT_TOLERANCE, RemainderBound.DEFAULT_FAILURE);
      // The result depends on the shards, so they must not depend on the cores.
      shards =
          (int)
              Math.max(sizing.fewestShards(), Math.min(Math.ceil(rows / budget.localRows()), safe));
    }
    return settings.errors() == ErrorMethod.SHARDS
        ? (int)
            Math.max(
                Math.max(2, shards),
                Math.min(SHARDS_FOR_ERRORS, rows / sizing.width() / ROWS_PER_COLUMN))
        : shards;
  }

  Dealing dealing(int parallelism) {
    int shards = shards(parallelism);
    double rows =
        settings.dealsAllRows()
            ? (double) sizing.rows()
            : budget.startRows(sizing.rows(), shards, sizing.width());
    return new Dealing(shards, rows, budget.pilotRows(), settings.seed());
  }

  /** A shard is held about three times over while it is stacked and screened. */
  public long taskBytes(int shards) {
    double held =
        Math.min(
            (double) sizing.rows() / shards,
            settings.dealsAllRows() ? Double.POSITIVE_INFINITY : budget.localRows());
    return Math.round(
        3 * held * Budget.bytesPerRow(sizing.entries())
            + Math.min(kernelBytes(false), 2 * Errors.PASS_BYTES));
  }

  /** Results arrive as bytes and are then unpacked, so they count twice. */
  public long driverBytes(int shards, boolean clustered) {
    double rows = (double) sizing.rows();
    double rowBytes = Budget.bytesPerRow(sizing.entries());
    int levels = sizing.taus().length;
    double level = Math.min(rows, budget.nearRows()) * rowBytes;
    double near =
        settings.method() == FitMethod.AVERAGE
            ? 0
            : Math.min(levels * level, Math.max(level, Budget.PASS_BYTES));
    return Math.round(
        2
            * (Math.min(rows, budget.pilotRows()) * rowBytes
                + 16.0 * shards * levels * sizing.width()
                + Math.max(near, 2 * kernelBytes(clustered))));
  }

  private double kernelBytes(boolean clustered) {
    return settings.errors() == ErrorMethod.NONE
        ? 0
        : Errors.kernelBytes(sizing.width(), sizing.taus().length, clustered);
  }
}
