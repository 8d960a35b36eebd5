package dev.qrp.model;

import dev.qrp.common.Warning;
import java.io.Serializable;
import java.util.List;

/**
 * What is known of a model by group without reading its fits.
 *
 * @param columns those that name a group
 * @param types their types, in Spark's SQL
 * @param fitted the groups that have a model
 * @param optimal those whose model is proven optimal at every level
 * @param rows the rows of all groups, fitted or not
 */
public record GroupCounts(
    List<String> columns,
    List<String> types,
    long groups,
    long fitted,
    long optimal,
    long rows,
    List<Warning> warnings)
    implements Serializable {}
