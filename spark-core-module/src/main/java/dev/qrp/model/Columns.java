package dev.qrp.model;

import dev.qrp.data.Conversion;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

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

  /**
   * These and others that are rearranged alike, from one forecast. Only the others may have
   * intervals.
   */
  public Columns and(Columns others) {
    int first = outputs.taus().length;
    Conversion<double[], double[]> own = values;
    return new Columns(
        Stream.concat(names.stream(), others.names.stream()).toList(),
        new Outputs(
            joined(outputs.taus(), others.outputs.taus()),
            others.outputs.coverages(),
            outputs.rearrange()),
        quantiles ->
            joined(
                own.apply(Arrays.copyOf(quantiles, first)),
                others.values.apply(Arrays.copyOfRange(quantiles, first, quantiles.length))));
  }

  private static double[] joined(double[] first, double[] second) {
    return Arithmetic.joined(List.of(first, second));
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
