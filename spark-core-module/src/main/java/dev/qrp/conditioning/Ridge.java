package dev.qrp.conditioning;

import dev.qrp.matrix.Coordinates;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.numeric.Arithmetic;
import java.util.stream.IntStream;

/**
 * Rows that a penalty or a shape adds to the data. They settle directions about which the data say
 * nothing, so a little of each enters the Gram matrix: those columns are then kept, and the metric
 * stays positive definite. Any such metric gives the same fit.
 *
 * @param rows on R's columns, with no loading on the intercept
 */
record Ridge(RowMatrix rows, double[] weights) {
  /** Of the columns' mean squares. */
  static final double SHARE = 1e-3;

  /** Weighs the rows by a first Gram matrix, in which an empty column counts as having one row. */
  static Ridge of(RowMatrix rows, Coordinates coordinates, double[][] gram, long count) {
    RowMatrix working = coordinates.apply(rows);
    double[] weights = new double[rows.rows()];
    for (int i = 0; i < weights.length; i++) {
      double[] row = working.row(i);
      double length =
          IntStream.range(0, row.length)
              .mapToDouble(j -> row[j] * row[j] / (gram[j][j] > 0 ? gram[j][j] : 1.0 / count))
              .sum();
      weights[i] = length > 0 ? SHARE / length : 0;
    }
    return new Ridge(rows, weights);
  }

  /** Adds the rows to the data's Gram matrices. */
  void addTo(Moments moments, Coordinates coordinates) {
    RowMatrix working = coordinates.apply(rows);
    moments.gram.add(working, Arithmetic.scaled(moments.weight, weights));
    if (moments.weighted) {
      moments.scoreGram.add(working, Arithmetic.scaled(moments.squaredWeight, weights));
    }
  }
}
