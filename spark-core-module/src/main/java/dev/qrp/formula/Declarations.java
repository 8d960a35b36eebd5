package dev.qrp.formula;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.data.Kind;
import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * What a table or the user declares of the columns, beside their kinds.
 *
 * @param unzoned the timestamps that have offsets but no zone, so that their local time is unknown
 * @param ranks the categories, from the lowest, of each column of text that has an order
 * @param asStored whether floats are widened bit for bit and durations stay counts of their unit,
 *     as for a model saved before version 0.3.0
 */
public record Declarations(
    Clock clock, List<String> unzoned, Map<String, List<String>> ranks, boolean asStored)
    implements Serializable {
  public static final Declarations NONE = in(Clock.UTC);

  public static Declarations in(Clock clock) {
    return new Declarations(clock, List.of(), Map.of(), false);
  }

  /** The zone of an expression that needs the local time of some timestamp. */
  Clock clockFor(Computation timestamp) {
    for (String column : timestamp.columns()) {
      if (unzoned.contains(column)) {
        throw InputException.of(
            "the formula needs the local time of column %s, whose offsets do not tell its time"
                + " zone. Name it with --zone, as in --zone America/Los_Angeles or --zone UTC.",
            Text.quote(column));
      }
    }
    return clock;
  }

  Computation localTime(Computation timestamp) {
    return clockFor(timestamp).isUtc()
        ? timestamp
        : Computation.of(Operation.LOCAL_TIME, timestamp, new Computation.Literal(clock.name()));
  }

  /** A column that has an order, as an ordered factor. */
  Operand ranked(Operand operand) {
    List<String> order =
        operand.value() instanceof Computation.Column column ? ranks.get(column.name()) : null;
    return order == null || operand.grouping() == Operand.Grouping.ORDERED
        ? operand
        : new Operand(operand.value(), Kind.TEXT, Operand.Grouping.ORDERED, order);
  }
}
