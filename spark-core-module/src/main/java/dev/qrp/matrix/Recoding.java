package dev.qrp.matrix;

import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.numeric.Selection;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A linear change of columns that keeps sparse ones sparse.
 *
 * <p>Column j of the result is (input[sources[j]] − centres[j] · input[0]) · scales[j], or, where
 * combinations[j] is not empty, that combination of the input's columns.
 *
 * @param relations combinations of the input that were zero on all training rows, one for each
 *     dropped column, scaled so that a magnitude above 1 is more than rounding
 */
public record Recoding(
    int inputWidth,
    int[] sources,
    double[] centres,
    double[] scales,
    double[][] combinations,
    double[][] relations)
    implements Serializable {

  /**
   * Centres dense columns at the sample's median, and scales all by powers of two, which is exact.
   */
  public static Recoding standardising(RowMatrix sample, boolean intercept) {
    double[] centres = new double[sample.width];
    double[] largest = new double[sample.width];
    for (int j = intercept ? 1 : 0; j < sample.dense.length; j++) {
      int column = sample.denseColumns[j];
      centres[column] = intercept ? median(sample.dense[j]) : 0;
      double spread =
          Arrays.stream(sample.dense[j])
              .map(value -> Math.abs(value - centres[column]))
              .max()
              .orElse(0);
      largest[column] = spread > 0 ? spread : Math.abs(centres[column]);
    }
    for (int slot = 0; slot < sample.slotValues.length; slot++) {
      for (int i = 0; i < sample.rows; i++) {
        int column = sample.slotColumns[slot][i];
        largest[column] = Math.max(largest[column], Math.abs(sample.slotValues[slot][i]));
      }
    }
    return new Recoding(
        sample.width,
        IntStream.range(0, sample.width).toArray(),
        centres,
        Arrays.stream(largest).map(Recoding::unitScale).toArray(),
        new double[sample.width][0],
        new double[0][]);
  }

  /**
   * Leaves alone each column that is near enough to its standard form, so that passes need not copy
   * it.
   */
  public Recoding sparing() {
    double[] newCentres = centres.clone();
    double[] newScales = scales.clone();
    for (int j = 0; j < scales.length; j++) {
      if (scales[j] >= 1.0 / 32 && scales[j] <= 8 && Math.abs(centres[j] * scales[j]) <= 4) {
        newCentres[j] = 0;
        newScales[j] = 1;
      }
    }
    return new Recoding(inputWidth, sources, newCentres, newScales, combinations, relations);
  }

  static Recoding identity(int width) {
    return new Recoding(
        width,
        IntStream.range(0, width).toArray(),
        new double[width],
        Arithmetic.filled(width, 1),
        new double[width][0],
        new double[0][]);
  }

  /** Only some columns of the result, in the given order. */
  public Recoding keeping(int[] columns) {
    return new Recoding(
        inputWidth,
        Arrays.stream(columns).map(j -> sources[j]).toArray(),
        Arithmetic.gather(centres, columns, columns.length),
        Arithmetic.gather(scales, columns, columns.length),
        Arrays.stream(columns).mapToObj(j -> combinations[j]).toArray(double[][]::new),
        relations);
  }

  /** These columns and then another's, from an input that may have grown at its end. */
  Recoding beside(Recoding other, int width) {
    UnaryOperator<double[]> padded = row -> row.length == 0 ? row : Arrays.copyOf(row, width);
    return new Recoding(
        width,
        Stream.of(sources, other.sources).flatMapToInt(Arrays::stream).toArray(),
        Stream.of(centres, other.centres).flatMapToDouble(Arrays::stream).toArray(),
        Stream.of(scales, other.scales).flatMapToDouble(Arrays::stream).toArray(),
        Stream.of(combinations, other.combinations)
            .flatMap(Arrays::stream)
            .map(padded)
            .toArray(double[][]::new),
        Arrays.stream(relations).map(padded).toArray(double[][]::new));
  }

  public static double median(double[] values) {
    return Selection.ranked(values, values.length / 2);
  }

  /** The power of two that brings a magnitude near 1. */
  public static double unitScale(double magnitude) {
    return magnitude > 0 ? Math.scalb(1.0, -Math.getExponent(magnitude)) : 1;
  }

  private boolean changesNothing() {
    boolean same = sources.length == inputWidth;
    for (int j = 0; same && j < inputWidth; j++) {
      same = sources[j] == j && centres[j] == 0 && scales[j] == 1 && combinations[j].length == 0;
    }
    return same;
  }

  public RowMatrix apply(RowMatrix input) {
    if (changesNothing()) {
      return input;
    } else if (input.repeats != null) {
      return apply(input.repeats.distinct()).repeated(input.repeats.numbers());
    }
    int[] target = new int[inputWidth];
    Arrays.fill(target, -1);
    IntList denseColumns = new IntList();
    List<double[]> dense = new ArrayList<>();
    for (int j = 0; j < sources.length; j++) {
      if (combinations[j].length > 0) {
        denseColumns.add(j);
        dense.add(input.times(combinations[j]));
      } else {
        target[sources[j]] = j;
      }
    }
    // The intercept stays the first dense column, whatever was combined.
    int combined = dense.size();
    for (int d = 0; d < input.dense.length; d++) {
      int j = target[input.denseColumns[d]];
      if (j >= 0) {
        denseColumns.add(j);
        dense.add(shift(input.dense[d], centres[j], input.dense[0], scales[j]));
      }
    }
    Collections.rotate(dense, -combined);
    int[] order = new int[dense.size()];
    Arrays.setAll(order, d -> denseColumns.get((d + combined) % order.length));
    int[][] slotColumns = new int[input.slotColumns.length][];
    double[][] slotValues = Arithmetic.zeros(slotColumns.length, input.rows);
    for (int slot = 0; slot < slotColumns.length; slot++) {
      slotColumns[slot] = new int[input.rows];
      for (int i = 0; i < input.rows; i++) {
        int j = target[input.slotColumns[slot][i]];
        slotColumns[slot][i] = Math.max(0, j);
        slotValues[slot][i] = j < 0 ? 0 : input.slotValues[slot][i] * scales[j];
      }
    }
    RowMatrix recoded =
        new RowMatrix(
            input.rows,
            sources.length,
            order,
            dense.toArray(double[][]::new),
            slotColumns,
            slotValues);
    return 2 * sources.length < inputWidth ? recoded.packed() : recoded;
  }

  private static double[] shift(double[] values, double centre, double[] intercept, double scale) {
    if (centre == 0 && scale == 1) {
      return values;
    }
    double[] shifted = new double[values.length];
    for (int i = 0; i < shifted.length; i++) {
      shifted[i] = (values[i] - centre * intercept[i]) * scale;
    }
    return shifted;
  }
}
