package dev.qrp.spark;

import dev.qrp.data.Conversion;
import dev.qrp.model.Fit;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/** The fits of all groups, on Spark or in this process. Their tables come in the groups' order. */
public sealed interface GroupFits permits GroupTable, LocalGroups {
  GroupKeys keys();

  /** The fits on Spark, which this starts if need be. */
  GroupTable onSpark();

  /** Each group's columns, rows, optimal and problem. */
  Source listing();

  /** The rows that a question gives for each fit, after the group's columns. */
  Source answers(StructType schema, Conversion<Fit, List<Row>> question);

  /** The fits, without errors, of about the given share of the groups, by their values. */
  Iterator<Map.Entry<String, Fit>> sample(double share);
}
