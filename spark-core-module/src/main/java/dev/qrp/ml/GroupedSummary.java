package dev.qrp.ml;

import java.util.List;

/**
 * How the fits of all groups went.
 *
 * @param fitted the groups that have a model
 * @param optimal those whose model is proven optimal at every level
 * @param rows those of all groups, complete or not
 * @param warnings one for each kind of problem or warning, with its count and an example
 * @param warningKinds a stable name for the kind of each
 */
public record GroupedSummary(
    String formula,
    List<String> groupCols,
    long groups,
    long fitted,
    long optimal,
    long rows,
    List<String> warnings,
    List<String> warningKinds) {}
