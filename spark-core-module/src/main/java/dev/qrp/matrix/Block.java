package dev.qrp.matrix;

import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Design rows with their responses and positive weights: what the solver and the passes read. */
public final class Block implements Serializable {
  private static final long serialVersionUID = 1L;

  private final RowMatrix design;
  private final double[] response;
  private final double[] weights;
  private final double[] jitter;
  private final double[] clusters;
  private final double[] reach;

  /** Clusters may be empty. */
  public Block(
      RowMatrix design, double[] response, double[] weights, double[] jitter, double[] clusters) {
    this(design, response, weights, jitter, clusters, new double[0]);
  }

  private Block(
      RowMatrix design,
      double[] response,
      double[] weights,
      double[] jitter,
      double[] clusters,
      double[] reach) {
    this.design = design;
    this.response = response;
    this.weights = weights;
    this.jitter = jitter;
    this.clusters = clusters;
    this.reach = reach;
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

  /** A fixed uniform number for each row, which breaks ties and seeds the row's other draws. */
  public double[] jitter() {
    return jitter;
  }

  /** A whole-number hash of each row's cluster; empty without clusters. */
  public double[] clusters() {
    return clusters;
  }

  /** √(z′Σ⁻¹z): how far a row's fitted value can move when the plane moves by one unit. */
  public double[] reach() {
    return reach;
  }

  /** A uniform number that depends only on the row and the salt. */
  public double draw(int row, long salt) {
    return Hashing.uniform(Double.doubleToRawLongBits(jitter[row]), salt);
  }

  /** A uniform number that the rows of a cluster share. Without clusters, each row has its own. */
  public double unitDraw(int row, long salt) {
    return clusters.length > 0 ? Hashing.uniform((long) clusters[row], salt) : draw(row, salt);
  }

  public Block withReach(double[] newReach) {
    return new Block(design, response, weights, jitter, clusters, newReach);
  }

  public Block withWeights(double[] newWeights) {
    return new Block(design, response, newWeights, jitter, clusters, reach);
  }

  public Block withValues(RowMatrix newDesign, double[] newResponse) {
    return new Block(newDesign, newResponse, weights, jitter, clusters);
  }

  /** Rows that are not data, in a form that can be stacked with these. */
  public Block alike(double[][] rows, double[] responses, double[] rowWeights) {
    return new Block(
        design.alike(rows),
        responses,
        rowWeights,
        IntStream.range(0, rows.length)
            .mapToDouble(i -> -(1 + Hashing.uniform(i, 0)) / 1024)
            .toArray(),
        new double[clusters.length == 0 ? 0 : rows.length]);
  }

  /** Rows from {@link #alike} have a negative jitter, which stays with them wherever they go. */
  public boolean isData(int row) {
    return jitter[row] >= 0;
  }

  /** Σ wᵢzᵢ. */
  public double[] weightedSum() {
    double[] sum = new double[design.width];
    design.addTransposeTimes(weights, sum);
    return sum;
  }

  public Block select(int[] chosen) {
    UnaryOperator<double[]> pick =
        values -> values.length == 0 ? values : Arithmetic.gather(values, chosen, chosen.length);
    return new Block(
        design.select(chosen),
        pick.apply(response),
        pick.apply(weights),
        pick.apply(jitter),
        pick.apply(clusters),
        pick.apply(reach));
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
    return new Block(
        RowMatrix.stack(parts.stream().map(Block::design).toList()),
        join(parts, Block::response),
        join(parts, Block::weights),
        join(parts, Block::jitter),
        join(parts, Block::clusters),
        join(parts, Block::reach));
  }

  private static double[] join(List<Block> parts, Function<Block, double[]> field) {
    double[] whole = new double[parts.stream().mapToInt(part -> field.apply(part).length).sum()];
    int at = 0;
    for (Block part : parts) {
      double[] values = field.apply(part);
      System.arraycopy(values, 0, whole, at, values.length);
      at += values.length;
    }
    return whole;
  }
}
