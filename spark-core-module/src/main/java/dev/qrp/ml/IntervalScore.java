package dev.qrp.ml;

/**
 * A prediction interval's record on some data.
 *
 * @param interval the coverage that was asked for
 * @param rows those that were scored
 * @param coverage the share of responses inside it, ends included; the next two are the shares
 *     outside
 * @param width the mean
 */
public record IntervalScore(
    double interval,
    boolean calibrated,
    long rows,
    double coverage,
    double below,
    double above,
    double width) {}
