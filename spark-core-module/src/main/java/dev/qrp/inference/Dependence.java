package dev.qrp.inference;

import dev.qrp.data.Cells;
import dev.qrp.data.Conversion;
import dev.qrp.data.ExactQuantiles;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Sum;
import dev.qrp.data.Table;
import dev.qrp.numeric.Selection;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The clusters and the time of a model, among other rows than its own, such as the points of an
 * average.
 */
public final class Dependence {
  private static final int STRETCHES = 20;

  private Dependence() {}

  /**
   * The rows with each time replaced by the number of its twentieth. Each field then tells clusters
   * apart.
   */
  public static Table asClusters(Table rows, List<Field> fields) {
    for (Field time : fields) {
      if (time.role() == Field.Role.TIME) {
        Conversion<Frame, double[][]> present =
            frame -> new double[][] {frame.complete(List.of(time)).numbers(time)};
        long count =
            (long)
                rows.run(
                        "counting the times",
                        new Sum<double[][]>(1, 1, (times, sums) -> sums[0][0] += times[0].length)
                            .after(present))[0][0];
        double[] ends =
            count == 0
                ? new double[0]
                : ExactQuantiles.quantiles(
                    rows,
                    "cutting the time into stretches",
                    present,
                    count,
                    new double[][] {
                      IntStream.range(1, STRETCHES)
                          .mapToDouble(k -> (double) k / STRETCHES)
                          .toArray()
                    })[0];
        return rows.map(
            frame ->
                frame.with(
                    time,
                    Cells.numbers(
                        Arrays.stream(frame.numbers(time))
                            .map(at -> Double.isNaN(at) ? at : Selection.countUpTo(ends, at))
                            .toArray())));
      }
    }
    return rows;
  }
}
