package dev.qrp.matrix;

import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.CompensatedSum;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Rows of a design, stored by column. Dense columns are plain arrays. Sparse columns share slots:
 * each slot holds one (column, value) for every row, so a spline costs the same with any number of
 * knots. An unused slot holds the value 0. The arrays are never modified, and may be shared.
 */
public final class RowMatrix implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Rows handled at a time, so that the running sums stay in the first-level cache. */
  private static final int TILE = 1024;

  /** A slot's look-ups cost about as much as so many dense columns. */
  private static final int COLUMNS_PER_SLOT = 3;

  final int rows;
  final int width;
  final int[] denseColumns;
  final double[][] dense;
  final int[][] slotColumns;
  final double[][] slotValues;

  /** Null unless it is known that few rows are distinct. Products then work on those. */
  transient @Nullable Repeated repeats;

  /** Each row is the distinct one that has its number. */
  record Repeated(RowMatrix distinct, int[] numbers) {
    /** The total weight of each distinct row. */
    double[] totals(double[] weights) {
      double[] totals = new double[distinct.rows];
      for (int i = 0; i < numbers.length; i++) {
        totals[numbers[i]] += weights[i];
      }
      return totals;
    }
  }

  public RowMatrix(
      int rows,
      int width,
      int[] denseColumns,
      double[][] dense,
      int[][] slotColumns,
      double[][] slotValues) {
    this.rows = rows;
    this.width = width;
    this.denseColumns = denseColumns;
    this.dense = dense;
    this.slotColumns = slotColumns;
    this.slotValues = slotValues;
  }

  public static RowMatrix ofColumns(double[]... columns) {
    return new RowMatrix(
        columns[0].length,
        columns.length,
        IntStream.range(0, columns.length).toArray(),
        columns,
        new int[0][],
        new double[0][]);
  }

  public static RowMatrix ofRow(double[] row) {
    return ofColumns(Arithmetic.transpose(new double[][] {row}));
  }

  /** Rows with no dense column. */
  public static RowMatrix sparse(int width, double[]... rows) {
    return new RowMatrix(0, width, new int[0], new double[0][], new int[0][], new double[0][])
        .alike(rows);
  }

  /** Many rows, each of which is one of these. */
  public RowMatrix repeated(int[] numbers) {
    RowMatrix all = select(numbers);
    all.repeats = new Repeated(this, numbers);
    return all;
  }

  /** The same rows in as few slots as hold their entries other than zero. */
  RowMatrix packed() {
    int[] used = new int[rows];
    List<int[]> columns = new ArrayList<>();
    List<double[]> values = new ArrayList<>();
    for (int slot = 0; slot < slotValues.length; slot++) {
      for (int i = 0; i < rows; i++) {
        if (slotValues[slot][i] != 0) {
          if (used[i] == values.size()) {
            columns.add(new int[rows]);
            values.add(new double[rows]);
          }
          columns.get(used[i])[i] = slotColumns[slot][i];
          values.get(used[i]++)[i] = slotValues[slot][i];
        }
      }
    }
    return new RowMatrix(
        rows,
        width,
        denseColumns,
        dense,
        columns.toArray(int[][]::new),
        values.toArray(double[][]::new));
  }

  /**
   * The same rows with every column dense, if the width is so small that products are then quicker.
   */
  public RowMatrix denseIfNarrow() {
    if (slotValues.length == 0 || width > dense.length + COLUMNS_PER_SLOT * slotValues.length) {
      return this;
    }
    double[][] columns = new double[width][rows];
    for (int j = 0; j < dense.length; j++) {
      System.arraycopy(dense[j], 0, columns[denseColumns[j]], 0, rows);
    }
    for (int slot = 0; slot < slotValues.length; slot++) {
      for (int i = 0; i < rows; i++) {
        columns[slotColumns[slot][i]][i] += slotValues[slot][i];
      }
    }
    return ofColumns(columns);
  }

  /** Other rows, stored with the same dense columns as these, so that the two can be stacked. */
  RowMatrix alike(double[][] others) {
    double[][] columns = new double[dense.length][others.length];
    List<int[]> sparse = new ArrayList<>();
    for (int i = 0; i < others.length; i++) {
      double[] rest = others[i].clone();
      for (int j = 0; j < dense.length; j++) {
        columns[j][i] = rest[denseColumns[j]];
        rest[denseColumns[j]] = 0;
      }
      sparse.add(IntStream.range(0, width).filter(column -> rest[column] != 0).toArray());
    }
    int slots = sparse.stream().mapToInt(used -> used.length).max().orElse(0);
    RowMatrix stored =
        new RowMatrix(
            others.length,
            width,
            denseColumns,
            columns,
            new int[slots][others.length],
            new double[slots][others.length]);
    for (int i = 0; i < others.length; i++) {
      for (int slot = 0; slot < sparse.get(i).length; slot++) {
        stored.slotColumns[slot][i] = sparse.get(i)[slot];
        stored.slotValues[slot][i] = others[i][sparse.get(i)[slot]];
      }
    }
    return stored;
  }

  /** With more dense columns after these. */
  RowMatrix beside(double[][] more) {
    return more.length == 0
        ? this
        : new RowMatrix(
            rows,
            width + more.length,
            IntStream.concat(
                    Arrays.stream(denseColumns), IntStream.range(width, width + more.length))
                .toArray(),
            Stream.of(dense, more).flatMap(Arrays::stream).toArray(double[][]::new),
            slotColumns,
            slotValues);
  }

  public int rows() {
    return rows;
  }

  public int width() {
    return width;
  }

  /** The numbers stored for each row. */
  public int entries() {
    return dense.length + slotValues.length;
  }

  /** It is NaN in a row that has NaN anywhere. */
  public double[] column(int column) {
    double[] unit = new double[width];
    unit[column] = 1;
    return times(unit);
  }

  public double[] times(double[] coefficients) {
    double[] product = new double[rows];
    addTimes(coefficients, 1, product);
    return product;
  }

  /** target += factor · Z · coefficients. */
  public void addTimes(double[] coefficients, double factor, double[] target) {
    if (repeats != null) {
      double[] fitted = repeats.distinct.times(coefficients);
      int[] numbers = repeats.numbers;
      for (int i = 0; i < rows; i++) {
        target[i] += factor * fitted[numbers[i]];
      }
      return;
    }
    double[] weights =
        Arithmetic.scaled(factor, Arithmetic.gather(coefficients, denseColumns, dense.length));
    for (int from = 0; from < rows; from += TILE) {
      int to = Math.min(rows, from + TILE);
      addDense(weights, 0, from, to, target);
      addSlots(coefficients, factor, from, to, target);
    }
  }

  private void addSlots(double[] coefficients, double factor, int from, int to, double[] target) {
    int slot = 0;
    for (; slot < slotValues.length - 1; slot += 2) {
      int[] firstColumns = slotColumns[slot];
      int[] secondColumns = slotColumns[slot + 1];
      double[] first = slotValues[slot];
      double[] second = slotValues[slot + 1];
      for (int i = from; i < to; i++) {
        target[i] +=
            factor
                * (first[i] * coefficients[firstColumns[i]]
                    + second[i] * coefficients[secondColumns[i]]);
      }
    }
    if (slot < slotValues.length) {
      int[] columns = slotColumns[slot];
      double[] values = slotValues[slot];
      for (int i = from; i < to; i++) {
        target[i] += factor * values[i] * coefficients[columns[i]];
      }
    }
  }

  private void addDense(double[] weights, int first, int from, int to, double[] target) {
    int j = first;
    for (; j < dense.length - 3; j += 4) {
      Arithmetic.addFour(target, from, to, weights, dense, j);
    }
    for (; j < dense.length; j++) {
      double weight = weights[j];
      double[] column = dense[j];
      for (int i = from; i < to; i++) {
        target[i] += weight * column[i];
      }
    }
  }

  /** target += Z′ · weights. */
  public void addTransposeTimes(double[] weights, double[] target) {
    if (repeats != null) {
      repeats.distinct.addTransposeTimes(repeats.totals(weights), target);
      return;
    }
    addDenseProducts(weights, 0, target);
    addSlotProducts(weights, target);
  }

  /** Adds the products with the dense columns from {@code first} on, four at a time. */
  void addDenseProducts(double[] weights, int first, double[] target) {
    int j = first;
    for (; j < dense.length - 3; j += 4) {
      double[] p = dense[j];
      double[] q = dense[j + 1];
      double[] r = dense[j + 2];
      double[] s = dense[j + 3];
      // Summing by tiles keeps the rounding error of a long column small.
      for (int from = 0; from < rows; from += TILE) {
        double a = 0;
        double b = 0;
        double c = 0;
        double d = 0;
        int to = Math.min(rows, from + TILE);
        for (int i = from; i < to; i++) {
          double weight = weights[i];
          a += weight * p[i];
          b += weight * q[i];
          c += weight * r[i];
          d += weight * s[i];
        }
        target[denseColumns[j]] += a;
        target[denseColumns[j + 1]] += b;
        target[denseColumns[j + 2]] += c;
        target[denseColumns[j + 3]] += d;
      }
    }
    for (; j < dense.length; j++) {
      target[denseColumns[j]] += Arithmetic.dot(dense[j], weights);
    }
  }

  void addSlotProducts(double[] weights, double[] target) {
    for (int slot = 0; slot < slotValues.length; slot++) {
      int[] columns = slotColumns[slot];
      double[] values = slotValues[slot];
      for (int i = 0; i < rows; i++) {
        target[columns[i]] += weights[i] * values[i];
      }
    }
  }

  public double dot(int row, double[] coefficients) {
    double sum = 0;
    for (int j = 0; j < dense.length; j++) {
      sum += dense[j][row] * coefficients[denseColumns[j]];
    }
    for (int slot = 0; slot < slotValues.length; slot++) {
      sum += slotValues[slot][row] * coefficients[slotColumns[slot][row]];
    }
    return sum;
  }

  /** response − z[row]′coefficients, right to its last digits however much cancels. */
  public double residual(int row, double response, double[] coefficients) {
    CompensatedSum sum = new CompensatedSum(response);
    for (int j = 0; j < dense.length; j++) {
      sum.addProduct(-dense[j][row], coefficients[denseColumns[j]]);
    }
    for (int slot = 0; slot < slotValues.length; slot++) {
      sum.addProduct(-slotValues[slot][row], coefficients[slotColumns[slot][row]]);
    }
    return sum.value();
  }

  /** Σ |z[row][j] · coefficients[j]|. */
  public double magnitude(int row, double[] coefficients) {
    double sum = 0;
    for (int j = 0; j < dense.length; j++) {
      sum += Math.abs(dense[j][row] * coefficients[denseColumns[j]]);
    }
    for (int slot = 0; slot < slotValues.length; slot++) {
      sum += Math.abs(slotValues[slot][row] * coefficients[slotColumns[slot][row]]);
    }
    return sum;
  }

  /** target += factor · z[row]. */
  public void addRow(int row, double factor, double[] target) {
    for (int j = 0; j < dense.length; j++) {
      target[denseColumns[j]] += factor * dense[j][row];
    }
    for (int slot = 0; slot < slotValues.length; slot++) {
      target[slotColumns[slot][row]] += factor * slotValues[slot][row];
    }
  }

  public void copyRow(int row, double[] target) {
    if (dense.length < width || slotValues.length > 0) {
      Arrays.fill(target, 0);
      addRow(row, 1, target);
      return;
    }
    for (int j = 0; j < dense.length; j++) {
      target[denseColumns[j]] = dense[j][row];
    }
  }

  public double[] row(int row) {
    double[] values = new double[width];
    addRow(row, 1, values);
    return values;
  }

  /** z′Az for each row, for a symmetric A. */
  public double[] quadraticForms(double[][] matrix) {
    if (repeats != null) {
      return Arithmetic.gather(repeats.distinct.quadraticForms(matrix), repeats.numbers, rows);
    }
    double[][] triangle = new double[dense.length][];
    for (int j = 0; j < dense.length; j++) {
      triangle[j] =
          Arithmetic.scaled(
              2, Arithmetic.gather(matrix[denseColumns[j]], denseColumns, dense.length));
      triangle[j][j] /= 2;
    }
    double[] forms = new double[rows];
    double[] partial = new double[rows];
    for (int from = 0; from < rows; from += TILE) {
      int to = Math.min(rows, from + TILE);
      for (int j = 0; j < dense.length; j++) {
        Arrays.fill(partial, from, to, 0);
        addDense(triangle[j], j, from, to, partial);
        double[] column = dense[j];
        for (int i = from; i < to; i++) {
          forms[i] += column[i] * partial[i];
        }
      }
    }
    for (int slot = 0; slot < slotValues.length; slot++) {
      for (int i = 0; i < rows; i++) {
        double[] line = matrix[slotColumns[slot][i]];
        double across = 0;
        for (int j = 0; j < dense.length; j++) {
          across += line[denseColumns[j]] * dense[j][i];
        }
        for (int other = 0; other < slot; other++) {
          across += line[slotColumns[other][i]] * slotValues[other][i];
        }
        forms[i] +=
            slotValues[slot][i] * (2 * across + line[slotColumns[slot][i]] * slotValues[slot][i]);
      }
    }
    return forms;
  }

  public RowMatrix select(int[] chosen) {
    int[][] columns = new int[slotColumns.length][];
    for (int slot = 0; slot < columns.length; slot++) {
      columns[slot] = new int[chosen.length];
      for (int i = 0; i < chosen.length; i++) {
        columns[slot][i] = slotColumns[slot][chosen[i]];
      }
    }
    return new RowMatrix(
        chosen.length,
        width,
        denseColumns,
        gather(dense, chosen),
        columns,
        gather(slotValues, chosen));
  }

  /** Some rows, each less another, or less nothing where that is −1. */
  RowMatrix differences(int[] chosen, int[] others) {
    RowMatrix own = select(chosen);
    int slots = slotValues.length;
    for (int j = 0; j < dense.length; j++) {
      subtract(own.dense[j], dense[j], others);
    }
    int[][] columns = Arrays.copyOf(own.slotColumns, 2 * slots);
    double[][] values = Arrays.copyOf(own.slotValues, 2 * slots);
    for (int slot = 0; slot < slots; slot++) {
      columns[slots + slot] = new int[chosen.length];
      values[slots + slot] = new double[chosen.length];
      for (int i = 0; i < chosen.length; i++) {
        if (others[i] >= 0) {
          int column = slotColumns[slot][others[i]];
          int target = column == columns[slot][i] ? slot : slots + slot;
          columns[target][i] = column;
          values[target][i] -= slotValues[slot][others[i]];
        }
      }
    }
    return new RowMatrix(chosen.length, width, denseColumns, own.dense, columns, values);
  }

  static void subtract(double[] target, double[] source, int[] places) {
    for (int i = 0; i < target.length; i++) {
      target[i] -= places[i] < 0 ? 0 : source[places[i]];
    }
  }

  private static double[][] gather(double[][] columns, int[] chosen) {
    double[][] gathered = new double[columns.length][];
    Arrays.setAll(gathered, j -> Arithmetic.gather(columns[j], chosen, chosen.length));
    return gathered;
  }

  /** Stacks matrices of one design. They may differ in their number of slots. */
  static RowMatrix stack(List<RowMatrix> parts) {
    RowMatrix first = parts.get(0);
    int rows = parts.stream().mapToInt(RowMatrix::rows).sum();
    int slots = parts.stream().mapToInt(part -> part.slotValues.length).max().orElse(0);
    RowMatrix whole =
        new RowMatrix(
            rows,
            first.width,
            first.denseColumns,
            new double[first.dense.length][rows],
            new int[slots][rows],
            new double[slots][rows]);
    int at = 0;
    for (RowMatrix part : parts) {
      for (int j = 0; j < part.dense.length; j++) {
        System.arraycopy(part.dense[j], 0, whole.dense[j], at, part.rows);
      }
      for (int slot = 0; slot < part.slotValues.length; slot++) {
        System.arraycopy(part.slotColumns[slot], 0, whole.slotColumns[slot], at, part.rows);
        System.arraycopy(part.slotValues[slot], 0, whole.slotValues[slot], at, part.rows);
      }
      at += part.rows;
    }
    return whole;
  }

  /** The same rows with every other column set to zero. */
  public RowMatrix keepingColumns(IntPredicate kept) {
    double[][] denseKept = new double[dense.length][];
    Arrays.setAll(denseKept, j -> kept.test(denseColumns[j]) ? dense[j] : new double[rows]);
    double[] mask =
        IntStream.range(0, width).mapToDouble(column -> kept.test(column) ? 1 : 0).toArray();
    double[][] slotsKept = new double[slotValues.length][];
    Arrays.setAll(
        slotsKept,
        slot ->
            Arithmetic.multiply(
                slotValues[slot], Arithmetic.gather(mask, slotColumns[slot], rows)));
    return new RowMatrix(rows, width, denseColumns, denseKept, slotColumns, slotsKept);
  }

  RowMatrix slice(int from, int to) {
    UnaryOperator<double[][]> cut =
        columns ->
            Arrays.stream(columns)
                .map(column -> Arrays.copyOfRange(column, from, to))
                .toArray(double[][]::new);
    return new RowMatrix(
        to - from,
        width,
        denseColumns,
        cut.apply(dense),
        Arrays.stream(slotColumns)
            .map(slot -> Arrays.copyOfRange(slot, from, to))
            .toArray(int[][]::new),
        cut.apply(slotValues));
  }
}
