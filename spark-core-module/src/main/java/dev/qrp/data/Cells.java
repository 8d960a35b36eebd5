package dev.qrp.data;

import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * One column of a frame. A missing cell is NaN. Text is a position in {@link #labels}. A vector is
 * its length, with its non-zero entries stored beside it in compressed rows.
 */
public final class Cells implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int[] NO_PLACES = {};
  private static final double[] NO_ENTRIES = {};
  private static final String[] NO_LABELS = {};

  private final double[] values;
  private final String[] labels;
  private final int[] starts;
  private final int[] indices;
  private final double[] entries;

  /** Set once the values have been seen to be all there. A race only repeats the look. */
  private transient boolean complete;

  private Cells(double[] values, String[] labels, int[] starts, int[] indices, double[] entries) {
    this.values = values;
    this.labels = labels;
    this.starts = starts;
    this.indices = indices;
    this.entries = entries;
  }

  public static Cells numbers(double... values) {
    return coded(values, NO_LABELS);
  }

  public static Cells coded(double[] codes, String[] labels) {
    return new Cells(codes, labels, NO_PLACES, NO_PLACES, NO_ENTRIES);
  }

  public static Cells text(List<String> cells) {
    List<String> labels = cells.stream().distinct().toList();
    return coded(
        cells.stream().mapToDouble(labels::indexOf).toArray(), labels.toArray(String[]::new));
  }

  public static Cells vectors(double[] lengths, int[] starts, int[] indices, double[] entries) {
    return new Cells(lengths, NO_LABELS, starts, indices, entries);
  }

  public double[] values() {
    return values;
  }

  public String[] labels() {
    return labels;
  }

  /** Each text's place in a list; NaN if it is missing or not listed. */
  public double[] placesAmong(List<String> texts) {
    double[] ofCodes =
        Arrays.stream(labels)
            .mapToInt(texts::indexOf)
            .mapToDouble(place -> place < 0 ? Double.NaN : place)
            .toArray();
    double[] places = new double[values.length];
    for (int i = 0; i < places.length; i++) {
      places[i] = values[i] >= 0 ? ofCodes[(int) values[i]] : Double.NaN;
    }
    return places;
  }

  public int[] starts() {
    return starts;
  }

  public int[] indices() {
    return indices;
  }

  public double[] entries() {
    return entries;
  }

  /** A sum of squares is NaN only if a value is, and is quicker than looking at each. */
  boolean isComplete() {
    complete = complete || !Double.isNaN(Arithmetic.dot(values, values));
    return complete;
  }

  Cells select(int[] rows) {
    double[] chosen = Arithmetic.gather(values, rows, rows.length);
    if (starts.length == 0) {
      return coded(chosen, labels);
    }
    int[] newStarts = new int[rows.length + 1];
    for (int i = 0; i < rows.length; i++) {
      newStarts[i + 1] = newStarts[i] + starts[rows[i] + 1] - starts[rows[i]];
    }
    int[] positions =
        Arrays.stream(rows).flatMap(row -> IntStream.range(starts[row], starts[row + 1])).toArray();
    return vectors(
        chosen,
        newStarts,
        Arrays.stream(positions).map(at -> indices[at]).toArray(),
        Arithmetic.gather(entries, positions, positions.length));
  }

  /** Folds each cell into its row's hash. */
  void hashInto(long[] hashes) {
    if (labels.length == 0) {
      for (int i = 0; i < hashes.length; i++) {
        hashes[i] = Hashing.mix(hashes[i], Double.doubleToLongBits(values[i]));
      }
    } else {
      int[] ofLabels = new int[labels.length];
      Arrays.setAll(ofLabels, code -> labels[code].hashCode());
      for (int i = 0; i < hashes.length; i++) {
        hashes[i] =
            Hashing.mix(
                hashes[i],
                values[i] >= 0 ? ofLabels[(int) values[i]] : Double.doubleToLongBits(values[i]));
      }
    }
    for (int i = 0; i < starts.length - 1; i++) {
      for (int at = starts[i]; at < starts[i + 1]; at++) {
        hashes[i] = Hashing.mix(hashes[i] + indices[at], Double.doubleToLongBits(entries[at]));
      }
    }
  }

  long bytes() {
    return 200
        + 8L * (values.length + entries.length)
        + 4L * (starts.length + indices.length)
        + (labels.length == 0
            ? 0
            : Arrays.stream(labels).mapToLong(label -> 56 + 2L * label.length()).sum());
  }

  /** Cells one after another, with only the labels that occur. */
  static Cells stack(List<Cells> parts) {
    double[] values = Arithmetic.joined(parts.stream().map(Cells::values).toList());
    if (parts.get(0).starts.length > 0) {
      int[] starts = new int[values.length + 1];
      int row = 0;
      for (Cells part : parts) {
        for (int i = 0; i < part.values.length; i++, row++) {
          starts[row + 1] = starts[row] + part.starts[i + 1] - part.starts[i];
        }
      }
      return vectors(
          values,
          starts,
          parts.stream().flatMapToInt(part -> Arrays.stream(part.indices)).toArray(),
          Arithmetic.joined(parts.stream().map(Cells::entries).toList()));
    }
    Map<String, Integer> codes = new LinkedHashMap<>();
    int first = 0;
    for (Cells part : parts) {
      for (int i = 0; i < part.values.length && part.labels.length > 0; i++) {
        if (!Double.isNaN(part.values[i])) {
          values[first + i] =
              codes.computeIfAbsent(part.labels[(int) part.values[i]], unseen -> codes.size());
        }
      }
      first += part.values.length;
    }
    return coded(values, codes.keySet().toArray(String[]::new));
  }

  /** Each row's vector; none where it is missing. */
  public double[][] denseVectors() {
    double[][] vectors = new double[values.length][];
    for (int i = 0; i < vectors.length; i++) {
      vectors[i] = new double[Double.isNaN(values[i]) ? 0 : (int) values[i]];
      for (int at = starts[i]; at < starts[i + 1] && vectors[i].length > 0; at++) {
        vectors[i][indices[at]] = entries[at];
      }
    }
    return vectors;
  }
}
