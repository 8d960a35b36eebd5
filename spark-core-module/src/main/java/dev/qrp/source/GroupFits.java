package dev.qrp.source;

import dev.qrp.data.Conversion;
import dev.qrp.estimators.GroupTally;
import dev.qrp.model.Fit;
import dev.qrp.spark.GroupTable;
import dev.qrp.storage.Location;
import java.io.IOException;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/** The fits of all groups, on Spark or in this process. Their tables come in the groups' order. */
public interface GroupFits {
  record Made(GroupFits fits, GroupTally tally) {}

  /**
   * What is asked of every fit. If it is foreseen, fits in this process answer while they are at
   * hand, which saves unpacking them.
   */
  record Question(StructType schema, Conversion<Fit, List<Row>> rows) {}

  /** Writes rows as a Parquet folder. */
  interface TableWriter {
    void write(Source rows, Location folder) throws IOException;
  }

  static GroupFits of(GroupTable table) {
    return new OnSpark(table);
  }

  /** The fits on Spark, which this starts if need be. */
  GroupTable onSpark();

  /** Each group's columns, rows, optimal and problem. */
  default Source listing() {
    return Source.of(onSpark().listing());
  }

  /** The rows that a question gives for each fit, after the group's columns. */
  default Source answers(Question question) {
    return Source.of(onSpark().answers(question.schema, question.rows));
  }

  /** The fits, without errors, of about the given share of the groups, by their values. */
  default Iterator<Map.Entry<String, Fit>> sample(double share) {
    return onSpark().sample(share);
  }

  /** The table of a saved model. The writer serves fits that are not on Spark. */
  default void write(Location folder, TableWriter writer) throws IOException {
    onSpark().write(folder);
  }

  /** A model is serialisable, and so are its fits. */
  record OnSpark(GroupTable onSpark) implements GroupFits, Serializable {}
}
