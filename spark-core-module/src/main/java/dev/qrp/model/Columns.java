package dev.qrp.model;

import dev.qrp.data.Conversion;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Some columns to add to each row, as a function of what a fit gives for it. */
public record Columns(List<String> names, Outputs outputs, Conversion<double[], double[]> values)
    implements Serializable {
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

  /** By column, with NaN where a row has no quantiles. */
  public double[][] of(double[][] quantiles) {
    double[][] columns = new double[names.size()][quantiles.length];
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
