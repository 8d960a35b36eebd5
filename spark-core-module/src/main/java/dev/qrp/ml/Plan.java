package dev.qrp.ml;

/**
 * The size of a run, before it is made. The bounds are calibrated by simulation, not proven.
 *
 * @param shards the local fits that these settings would use
 * @param remainderBound what their average would exceed only with the given failure probability
 * @param mostShards the most for which that bound is within the tolerance
 * @param fewestShards the fewest with which each shard of an average fits in a task's memory
 * @param growth the theorems' m ξ² log n / n for one shard, which should be well below 1
 * @param cacheBytes the cached columns, over all executors' memory and disks
 * @param taskBytes what one task holds
 * @param driverBytes what the driver holds
 */
public record Plan(
    long rows,
    int columns,
    int levels,
    int shards,
    double remainderBound,
    int mostShards,
    int fewestShards,
    double growth,
    long cacheBytes,
    long taskBytes,
    long driverBytes) {}
