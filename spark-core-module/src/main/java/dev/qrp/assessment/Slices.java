package dev.qrp.assessment;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Text;
import dev.qrp.data.Batches;
import dev.qrp.data.Cells;
import dev.qrp.data.Conversion;
import dev.qrp.data.ExactQuantiles;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.Pass;
import dev.qrp.inference.Points;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Rows sliced by one column: by its categories, by its values if they are few, or else by its
 * tenths. The last slice is for missing values.
 *
 * @param breaks a number's slice is the count of these below it
 */
public record Slices(String column, Kind kind, double[] breaks, List<String> categories)
    implements Serializable {

  private static final int PARTS = 10;

  /**
   * The slices that some rows fall into, unless a factor has too many categories.
   *
   * @param factor whether each value of a number is a slice, however many there are
   */
  static Optional<Slices> of(Batches<Frame> rows, String column, Kind kind, boolean factor) {
    if (kind == Kind.VECTOR) {
      throw InputException.of(
          "column %s holds vectors, which cannot group rows.", Text.quote(column));
    }
    boolean categorical = factor || kind == Kind.TEXT;
    int most = categorical ? Limits.CATEGORIES : PARTS;
    Values found = rows.run("finding the groups", new Listing(column, kind, most));
    if (found.numbers.size() + found.labels.size() <= most) {
      return Optional.of(
          new Slices(
              column,
              kind,
              found.numbers.stream().mapToDouble(Double::doubleValue).sorted().toArray(),
              found.labels.stream().sorted().toList()));
    } else if (categorical) {
      return Optional.empty();
    }
    Conversion<Frame, double[][]> present =
        frame -> new double[][] {frame.complete(List.of(Field.variable(column))).numbers(column)};
    double[] probabilities =
        IntStream.range(1, PARTS).mapToDouble(j -> j / (double) PARTS).toArray();
    double[] deciles =
        ExactQuantiles.quantiles(
            rows, "finding the tenths", present, found.count, new double[][] {probabilities})[0];
    // A pile at the greatest value stands alone, as one at the least does.
    return Optional.of(
        new Slices(
            column,
            kind,
            Arrays.stream(deciles)
                .map(at -> at == found.greatest ? Math.nextDown(at) : at)
                .sorted()
                .distinct()
                .toArray(),
            List.of()));
  }

  int count() {
    return breaks.length + categories.size() + 2;
  }

  int[] of(Frame frame) {
    Cells cells = frame.column(column);
    int[] byCode =
        Arrays.stream(cells.labels())
            .mapToInt(label -> Collections.binarySearch(categories, label))
            .toArray();
    return Arrays.stream(cells.values())
        .mapToInt(
            value -> {
              if (Double.isNaN(value)) {
                return count() - 1;
              } else if (kind == Kind.TEXT) {
                return byCode[(int) value];
              }
              int place = Arrays.binarySearch(breaks, value + 0.0);
              return place >= 0 ? place : -place - 1;
            })
        .toArray();
  }

  /** Each slice's name, with as few digits as tell the slices apart. Empty for an empty slice. */
  List<String> labels(ShareSums[] sums) {
    for (int digits = 4; ; digits++) {
      List<String> labels = new ArrayList<>();
      for (int slice = 0; slice < sums.length; slice++) {
        labels.add(sums[slice].rows == 0 ? "" : label(slice, sums[slice], digits));
      }
      List<String> used = labels.stream().filter(label -> !label.isEmpty()).toList();
      boolean distinct =
          Set.copyOf(used).size() == used.size()
              && used.stream().noneMatch(label -> label.matches("from (.*) to \\1"));
      if (distinct || digits == 15) {
        return labels;
      }
    }
  }

  private String label(int slice, ShareSums sums, int digits) {
    if (slice == count() - 1) {
      return "(missing)";
    } else if (kind == Kind.TEXT) {
      return categories.get(slice);
    }
    return sums.least == sums.greatest
        ? Points.text(kind, sums.least, 15)
        : "from "
            + Points.text(kind, sums.least, digits)
            + " to "
            + Points.text(kind, sums.greatest, digits);
  }

  /** A column's different values, until there are too many. */
  static final class Values implements Serializable {
    private static final long serialVersionUID = 1L;

    final HashSet<Double> numbers = new HashSet<>();
    final HashSet<String> labels = new HashSet<>();
    long count;
    double greatest = Double.NEGATIVE_INFINITY;

    boolean exceeds(int most) {
      return numbers.size() + labels.size() > most;
    }
  }

  private record Listing(String column, Kind kind, int most) implements Pass<Frame, Values> {
    @Override
    public Values over(int partition, Iterator<Frame> frames) {
      Values values = new Values();
      frames.forEachRemaining(
          frame -> {
            Cells cells = frame.complete(List.of(Field.variable(column))).column(column);
            for (double value : cells.values()) {
              values.count++;
              values.greatest = Math.max(values.greatest, value);
              if (!values.exceeds(most)) {
                if (kind == Kind.TEXT) {
                  values.labels.add(cells.labels()[(int) value]);
                } else {
                  values.numbers.add(value + 0.0);
                }
              }
            }
          });
      return values;
    }

    @Override
    public Values merge(Values left, Values right) {
      if (!left.exceeds(most)) {
        left.numbers.addAll(right.numbers);
        left.labels.addAll(right.labels);
      }
      left.count += right.count;
      left.greatest = Math.max(left.greatest, right.greatest);
      return left;
    }
  }
}
