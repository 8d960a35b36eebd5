package dev.qrp.summary;

import dev.qrp.data.Batches;
import dev.qrp.data.Cells;
import dev.qrp.data.DistinctRows;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Table;
import dev.qrp.formula.ModelSpec;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Looks for rows that repeat so often that a fit should read each once, with its count. Whether
 * they do depends only on the rows, and not on their order or their partitions.
 */
public final class Repeats implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A smaller table is fitted at once anyway. */
  private static final long FEWEST_ROWS = 100_000;

  /** With fewer copies of a row, spreading its ties would take as long as fitting all rows. */
  private static final int FEWEST_COPIES = 10;

  /** Six standard errors of the estimated number of distinct rows. */
  private static final double MARGIN = 1.1;

  /**
   * Rows that repeat less than this within their cluster or time can share their draws with little
   * effect.
   */
  private static final double SELDOM = 1.5;

  /** In all columns, and then, if there are clusters or a time, in the others. */
  private final ArrayList<DistinctRows> tries = new ArrayList<>();

  /** Of all columns. It is filled only if there are clusters or a time. */
  private final LeastHashes hashes = new LeastHashes();

  /**
   * The counted rows, in memory.
   *
   * @param holdsDependence whether they have their clusters and time. If not, those are zero.
   * @param needsNumbers whether the table's own rows often repeat within a cluster or a time
   */
  public record Found(Table distinct, boolean holdsDependence, boolean needsNumbers) {}

  Repeats(ModelSpec spec, boolean sought) {
    if (sought && !spec.hasVectors()) {
      Stream.of(
              spec.columns(),
              spec.columns().stream().filter(field -> !spec.dependence().contains(field)).toList())
          .distinct()
          .forEach(fields -> tries.add(new DistinctRows(fields)));
    }
  }

  /** Whether so many rows, of which so many are distinct, are worth counting. */
  public static boolean pay(double rows, double distinct) {
    return rows >= FEWEST_ROWS && rows >= FEWEST_COPIES * distinct;
  }

  void add(Frame rows) {
    tries.forEach(distinct -> distinct.add(rows));
    if (tries.size() > 1) {
      hashes.add(rows, tries.get(0).fields());
    }
  }

  void finish() {
    tries.forEach(distinct -> distinct.finish(false));
  }

  void merge(Repeats other) {
    IntStream.range(0, tries.size()).forEach(at -> tries.get(at).merge(other.tries.get(at)));
    hashes.merge(other.hashes);
  }

  /**
   * Counts again if rows repeat only between partitions.
   *
   * @param variables the hashes of the formula's columns
   */
  Optional<Found> find(Batches<Frame> rowsToFit, LeastHashes variables) {
    for (int at = 0; at < tries.size(); at++) {
      DistinctRows distinct = tries.get(at);
      double least = (at + 1 < tries.size() ? hashes : variables).distinct() / MARGIN;
      if (distinct.isIncomplete()
          && least <= distinct.most()
          && pay((double) variables.rows, least)) {
        distinct = DistinctRows.of(rowsToFit, distinct.fields());
      }
      Optional<Frame> rows =
          distinct.rows().filter(frame -> pay((double) variables.rows, frame.rows()));
      if (rows.isPresent()) {
        return Optional.of(
            new Found(
                table(rows.get()), at == 0, at > 0 && hashes.rows > SELDOM * hashes.distinct()));
      }
    }
    return Optional.empty();
  }

  private Table table(Frame distinct) {
    List<Field> fields = tries.get(0).fields();
    Frame whole = distinct;
    for (Field field : fields) {
      whole = whole.has(field) ? whole : whole.with(field, Cells.numbers(new double[whole.rows()]));
    }
    return DistinctRows.table(whole, fields);
  }
}
