package dev.qrp.solver;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import java.util.Arrays;
import java.util.Collections;
import java.util.stream.IntStream;

/**
 * The m rows that a plane passes through, with the inverse of their matrix. A place not yet taken
 * by a row holds one coefficient fixed instead, so that the simplex can start anywhere.
 */
final class Vertex {
  private static final int REFINEMENTS = 3;

  private final Block rows;

  /** The row in each place, or −1. */
  private final int[] basis;

  /** Edge j moves the row in place j by one unit and no other row of the basis. */
  private double[][] edges;

  Vertex(Block rows) {
    this.rows = rows;
    basis = new int[rows.design().width()];
    Arrays.fill(basis, -1);
    edges = Arithmetic.identity(basis.length);
  }

  int[] basis() {
    return basis;
  }

  double[] edge(int place) {
    return edges[place];
  }

  /** A rank-one update of the inverse. */
  void replace(int place, int row) {
    double[] entering = rows.design().row(row);
    boolean sparse = 3 * rows.design().entries() < basis.length;
    double[] pivotEdge =
        Arithmetic.scaled(1 / Arithmetic.dot(entering, edges[place]), edges[place]);
    for (double[] edge : edges) {
      double overlap = sparse ? rows.design().dot(row, edge) : Arithmetic.dot(entering, edge);
      if (overlap != 0) {
        Arithmetic.addScaled(edge, -overlap, pivotEdge);
      }
    }
    edges[place] = pivotEdge;
    basis[place] = row;
  }

  /** Inverts afresh by Gauss–Jordan elimination, and returns the plane through the basis. */
  Plane refresh(Plane current) {
    int size = basis.length;
    double[][] work = Arithmetic.identity(size);
    IntStream.range(0, size)
        .filter(place -> basis[place] >= 0)
        .forEach(place -> work[place] = rows.design().row(basis[place]));

    double[][] inverse = Arithmetic.identity(size);
    for (int column = 0; column < size; column++) {
      int pivot = column;
      for (int i = column; i < size; i++) {
        pivot = Math.abs(work[i][column]) > Math.abs(work[pivot][column]) ? i : pivot;
      }
      Collections.swap(Arrays.asList(work), pivot, column);
      Collections.swap(Arrays.asList(inverse), pivot, column);
      inverse[column] = Arithmetic.scaled(1 / work[column][column], inverse[column]);
      work[column] = Arithmetic.scaled(1 / work[column][column], work[column]);
      for (int i = 0; i < size; i++) {
        if (i != column && work[i][column] != 0) {
          Arithmetic.addScaled(inverse[i], -work[i][column], inverse[column]);
          Arithmetic.addScaled(work[i], -work[i][column], work[column]);
        }
      }
    }
    edges = Arithmetic.transpose(inverse);
    return current.movedTo(
        through(rows.response(), current.coefficients()),
        through(rows.jitter(), current.tieBreak()));
  }

  /**
   * Solves for the values of the basis rows. Refinement on exact residuals gets every digit right.
   */
  private double[] through(double[] values, double[] held) {
    double[] solution = new double[basis.length];
    double[] misses = new double[basis.length];
    for (int step = 0; step <= REFINEMENTS; step++) {
      Arrays.setAll(
          misses,
          place ->
              basis[place] < 0
                  ? held[place] - solution[place]
                  : rows.design().residual(basis[place], values[basis[place]], solution));
      Arithmetic.add(solution, Arithmetic.weightedSum(misses, edges));
    }
    return solution;
  }
}
