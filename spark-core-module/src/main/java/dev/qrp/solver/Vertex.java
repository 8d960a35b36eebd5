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

  /**
   * Column j is edge j, which moves the row in place j by one unit and no other row of the basis.
   * Work on all edges then runs along rows, in vector instructions.
   */
  private double[][] inverse;

  Vertex(Block rows) {
    this.rows = rows;
    basis = new int[rows.design().width()];
    Arrays.fill(basis, -1);
    inverse = Arithmetic.identity(basis.length);
  }

  int[] basis() {
    return basis;
  }

  double[] edge(int place) {
    double[] edge = new double[basis.length];
    for (int j = 0; j < edge.length; j++) {
      edge[j] = inverse[j][place];
    }
    return edge;
  }

  /** Each edge's product with a vector. */
  double[] along(double[] vector) {
    return Arithmetic.weightedSum(vector, inverse);
  }

  /** Each edge's squared length, with its entries multiplied by some sizes. */
  double[] squaredLengths(double[] sizes) {
    double[] squares = new double[basis.length];
    for (int j = 0; j < squares.length; j++) {
      double size = sizes[j];
      double[] line = inverse[j];
      for (int place = 0; place < squares.length; place++) {
        double entry = size * line[place];
        squares[place] += entry * entry;
      }
    }
    return squares;
  }

  /** A rank-one update of the inverse. */
  void replace(int place, int row) {
    double[] overlaps = along(rows.design().row(row));
    for (double[] line : inverse) {
      double entry = line[place] / overlaps[place];
      if (entry != 0) {
        Arithmetic.addScaled(line, -entry, overlaps);
        line[place] = entry;
      }
    }
    basis[place] = row;
  }

  /** Inverts afresh by Gauss–Jordan elimination, and returns the plane through the basis. */
  Plane refresh(Plane current) {
    int size = basis.length;
    double[][] work = Arithmetic.identity(size);
    IntStream.range(0, size)
        .filter(place -> basis[place] >= 0)
        .forEach(place -> work[place] = rows.design().row(basis[place]));

    inverse = Arithmetic.identity(size);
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
      Arithmetic.add(solution, Arithmetic.times(inverse, misses));
    }
    return solution;
  }
}
