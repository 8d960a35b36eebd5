package dev.qrp.model;

import dev.qrp.data.Conversion;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.List;

/**
 * Some columns to add to each row, as a function of what a fit gives for it.
 *
 * @param vectorSize if it is not 0, the last column is a vector of so many values
 */
public record Columns(
    List<String> names, Outputs outputs, Conversion<double[], double[]> values, int vectorSize)
    implements Serializable {
  public Columns(List<String> names, Outputs outputs, Conversion<double[], double[]> values) {
    this(names, outputs, values, 0);
  }

  public boolean isVector(int column) {
    return vectorSize > 0 && column == names.size() - 1;
  }

  /** By value, with NaN where a row has no quantiles. */
  public double[][] of(double[][] quantiles) {
    double[][] columns = new double[names.size() + Math.max(0, vectorSize - 1)][quantiles.length];
    double[] none = Arithmetic.filled(columns.length, Double.NaN);
    for (int row = 0; row < quantiles.length; row++) {
      double[] cells = quantiles[row].length == 0 ? none : values.apply(quantiles[row]);
      for (int j = 0; j < cells.length; j++) {
        columns[j][row] = cells[j];
      }
    }
    return columns;
  }
}
