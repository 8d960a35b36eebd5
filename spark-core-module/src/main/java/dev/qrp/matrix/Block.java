package dev.qrp.matrix;

import dev.qrp.data.Counts;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Design rows with their responses and positive weights: what the solver and the passes read. */
public final class Block implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final Field[] NO_FIELDS = {};
  private static final double[][] NO_COLUMNS = {};
  private static final double[] NO_NUMBERS = {};
  private static final boolean[] ALL_DATA = {};

  private final RowMatrix design;
  private final double[] response;
  private final double[] weights;
  private final double[] jitter;

  /** The other columns that go with each row, and their names. */
  private final double[][] carried;

  private final Field[] fields;
  private final double[] reach;

  /** Which rows are not data; empty if all are. */
  private final boolean[] extra;

  public Block(RowMatrix design, double[] response, double[] weights, double[] jitter) {
    this(design, response, weights, jitter, NO_FIELDS, NO_COLUMNS, NO_NUMBERS, ALL_DATA);
  }

  private Block(
      RowMatrix design,
      double[] response,
      double[] weights,
      double[] jitter,
      Field[] fields,
      double[][] carried,
      double[] reach,
      boolean[] extra) {
    this.design = design;
    this.response = response;
    this.weights = weights;
    this.jitter = jitter;
    this.fields = fields;
    this.carried = carried;
    this.reach = reach;
    this.extra = extra;
  }

  /** The same rows with some columns of the frame that they came from. */
  public Block carrying(List<Field> wanted, Frame frame) {
    return wanted.isEmpty()
        ? this
        : new Block(
            design,
            response,
            weights,
            jitter,
            wanted.toArray(Field[]::new),
            wanted.stream().map(frame::numbers).toArray(double[][]::new),
            reach,
            extra);
  }

  /** With one more carried column, or with one replaced. */
  public Block with(Field field, double[] values) {
    int found = Arrays.asList(fields).indexOf(field);
    int place = found < 0 ? fields.length : found;
    Field[] newFields = Arrays.copyOf(fields, Math.max(fields.length, place + 1));
    double[][] columns = Arrays.copyOf(carried, newFields.length);
    newFields[place] = field;
    columns[place] = values;
    return new Block(design, response, weights, jitter, newFields, columns, reach, extra);
  }

  /** Empty if it is not carried. */
  public double[] carried(Field field) {
    for (int j = 0; j < fields.length; j++) {
      if (fields[j].equals(field)) {
        return carried[j];
      }
    }
    return NO_NUMBERS;
  }

  public int rows() {
    return response.length;
  }

  public RowMatrix design() {
    return design;
  }

  public double[] response() {
    return response;
  }

  public double[] weights() {
    return weights;
  }

  /** The copies that each row stands for, all of which its weight includes. */
  public double[] counts() {
    double[] counts = carried(Counts.COUNT);
    return counts.length == 0 ? Arithmetic.ones(rows()) : counts;
  }

  public double count(int row) {
    double[] counts = carried(Counts.COUNT);
    return counts.length == 0 ? 1 : counts[row];
  }

  /** The weight of one copy of each row. */
  public double[] ownWeights() {
    double[] counts = carried(Counts.COUNT);
    return counts.length == 0
        ? weights
        : IntStream.range(0, rows()).mapToDouble(i -> weights[i] / counts[i]).toArray();
  }

  /** A fixed uniform number for each row, which breaks ties and seeds the row's other draws. */
  public double[] jitter() {
    return jitter;
  }

  /** One of the carried columns that have a role, counted from 0; empty if there is none. */
  public double[] carried(Field.Role role, int place) {
    int skipped = 0;
    for (int j = 0; j < fields.length; j++) {
      if (fields[j].role() == role && skipped++ == place) {
        return carried[j];
      }
    }
    return NO_NUMBERS;
  }

  /** The columns of the design that are carried beside it. */
  public double[][] regressors() {
    return IntStream.range(0, fields.length)
        .filter(j -> fields[j].role() == Field.Role.REGRESSOR)
        .mapToObj(j -> carried[j])
        .toArray(double[][]::new);
  }

  /** The design, and then the {@link #regressors}. */
  public RowMatrix withRegressors() {
    return design.beside(regressors());
  }

  /** A whole-number hash of each row's cluster; empty without clusters. */
  public double[] clusters() {
    return carried(Field.Role.CLUSTER, 0);
  }

  /** √(z′Σ⁻¹z): how far a row's fitted value can move when the plane moves by one unit. */
  public double[] reach() {
    return reach;
  }

  /** A uniform number that depends only on the row and the salt. */
  public double draw(int row, long salt) {
    return draw(jitter[row], salt);
  }

  public static double draw(double jitter, long salt) {
    return Hashing.uniform(Double.doubleToRawLongBits(jitter), salt);
  }

  /** A uniform number that the rows of a cluster share. Without clusters, each row has its own. */
  public double unitDraw(int row, long salt) {
    double[] clusters = clusters();
    return clusters.length > 0 ? Hashing.uniform((long) clusters[row], salt) : draw(row, salt);
  }

  public Block withReach(double[] newReach) {
    return new Block(design, response, weights, jitter, fields, carried, newReach, extra);
  }

  public Block withWeights(double[] newWeights) {
    return new Block(design, response, newWeights, jitter, fields, carried, reach, extra);
  }

  public Block withResponse(double[] newResponse) {
    return new Block(design, newResponse, weights, jitter, fields, carried, reach, extra);
  }

  public Block withValues(RowMatrix newDesign, double[] newResponse) {
    return new Block(newDesign, newResponse, weights, jitter, fields, carried, NO_NUMBERS, extra);
  }

  /**
   * Rows that are not data, in a form that can be stacked with these. Their jitter is small and
   * below zero, so a tie loosens a constraint.
   */
  public Block alike(double[][] rows, double[] responses, double[] rowWeights) {
    boolean[] marks = new boolean[rows.length];
    Arrays.fill(marks, true);
    return new Block(
        design.alike(rows),
        responses,
        rowWeights,
        IntStream.range(0, rows.length)
            .mapToDouble(i -> -(1 + Hashing.uniform(i, 0)) / 1024)
            .toArray(),
        fields,
        new double[fields.length][rows.length],
        NO_NUMBERS,
        marks);
  }

  /** False for a row from {@link #alike}, wherever it goes. */
  public boolean isData(int row) {
    return extra.length == 0 || !extra[row];
  }

  /** Σ wᵢzᵢ. */
  public double[] weightedSum() {
    double[] sum = new double[design.width];
    design.addTransposeTimes(weights, sum);
    return sum;
  }

  public Block select(int[] chosen) {
    return select(chosen, design.select(chosen));
  }

  /**
   * Some rows, each less another, or less nothing where that is −1. The reach is the mean of the
   * two, and so at least half of the true one.
   */
  public Block differences(int[] chosen, int[] others) {
    Block own = select(chosen, design.differences(chosen, others));
    RowMatrix.subtract(own.response, response, others);
    RowMatrix.subtract(own.jitter, jitter, others);
    for (int j = 0; j < fields.length; j++) {
      if (fields[j].role() == Field.Role.REGRESSOR) {
        RowMatrix.subtract(own.carried[j], carried[j], others);
      }
    }
    for (int i = 0; i < own.reach.length; i++) {
      own.reach[i] = others[i] < 0 ? own.reach[i] : (own.reach[i] + reach[others[i]]) / 2;
    }
    return own;
  }

  private Block select(int[] chosen, RowMatrix selected) {
    UnaryOperator<double[]> pick =
        values -> values.length == 0 ? values : Arithmetic.gather(values, chosen, chosen.length);
    double[][] columns = fields.length == 0 ? NO_COLUMNS : new double[fields.length][];
    Arrays.setAll(columns, j -> pick.apply(carried[j]));
    boolean[] marks = extra.length == 0 ? ALL_DATA : new boolean[chosen.length];
    for (int at = 0; at < marks.length; at++) {
      marks[at] = extra[chosen[at]];
    }
    return new Block(
        selected,
        pick.apply(response),
        pick.apply(weights),
        pick.apply(jitter),
        fields,
        columns,
        pick.apply(reach),
        marks);
  }

  /**
   * With rows that share their jitter as one. Such rows are the same, and the solver could not tell
   * them apart.
   */
  public Block merged() {
    Map<Double, Integer> firsts = new HashMap<>(2 * rows());
    double[] totals = new double[rows()];
    for (int i = 0; i < totals.length; i++) {
      totals[Objects.requireNonNullElse(firsts.putIfAbsent(jitter[i], i), i)] += weights[i];
    }
    return firsts.size() == rows()
        ? this
        : withWeights(totals)
            .select(firsts.values().stream().mapToInt(Integer::intValue).sorted().toArray());
  }

  /** Stacks pieces that arrive in any order. Sorting them makes sums repeat to the last digit. */
  public static Block gather(Iterator<Block> pieces) {
    List<Block> parts = new ArrayList<>();
    pieces.forEachRemaining(parts::add);
    parts.sort(Comparator.comparingDouble(part -> part.jitter[0]));
    return stack(parts);
  }

  /** Stacks one or more blocks. */
  public static Block stack(List<Block> parts) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    Field[] fields = parts.get(0).fields;
    double[][] columns = new double[fields.length][];
    Arrays.setAll(columns, j -> join(parts, part -> part.carried[j]));
    double[] response = join(parts, Block::response);
    boolean[] marks = ALL_DATA;
    int at = 0;
    for (Block part : parts) {
      if (part.extra.length > 0) {
        marks = marks.length == 0 ? new boolean[response.length] : marks;
        System.arraycopy(part.extra, 0, marks, at, part.rows());
      }
      at += part.rows();
    }
    return new Block(
        RowMatrix.stack(parts.stream().map(Block::design).toList()),
        response,
        join(parts, Block::weights),
        join(parts, Block::jitter),
        fields,
        columns,
        join(parts, Block::reach),
        marks);
  }

  private static double[] join(List<Block> parts, Function<Block, double[]> field) {
    return Arithmetic.joined(parts.stream().map(field).toList());
  }
}
