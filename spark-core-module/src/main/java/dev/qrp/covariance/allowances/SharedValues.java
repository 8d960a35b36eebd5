package dev.qrp.covariance.allowances;

import dev.qrp.covariance.EffectiveSample;
import dev.qrp.covariance.FittedRows;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.Recoding;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Options;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Finds the predictors for which the rows that share a value are alike, as when it was measured for
 * whole schools (Moulton, 1990). That shows in any order of the rows. A wrong shape also moves each
 * value's mean score, but smoothly, so each is compared with the next.
 */
final class SharedValues {
  /** With fewer values, or fewer rows for each, the median below is too noisy to show anything. */
  private static final int FEWEST_VALUES = 20;

  private static final int FEWEST_ROWS = 8;
  private static final int MOST_COLUMNS = 24;

  /** Of the square of a standard normal. */
  private static final double MEDIAN_SQUARE = 0.455;

  /** Four standard deviations of the logarithm of a median of n such squares, times √n. */
  private static final double CERTAIN = 11;

  /** The least correlation within a value that is reported. */
  private static final double MATTERS = 0.01;

  private SharedValues() {}

  static List<EffectiveSample> alike(FittedRows fitted, List<EffectiveSample> supports) {
    Block rows =
        fitted.rows().isCounted() || !fitted.settings().isDefault(Options.COUNTS)
            ? shuffled(fitted.pilot().rows())
            : fitted.pilot().rows();
    if (rows.rows() < FEWEST_VALUES * FEWEST_ROWS
        || !fitted.rows().encoder().design().spec().dependence().isEmpty()) {
      return List.of();
    }
    double[] scores = new double[rows.rows()];
    int last = fitted.levels().size() - 1;
    for (int k : IntStream.of(last / 10, last / 2, last - last / 10).distinct().toArray()) {
      double[] residuals = fitted.levels().get(k).plane().residuals(rows, fitted.rows().geometry());
      double tau = fitted.taus()[k];
      Arrays.setAll(
          scores,
          i ->
              scores[i]
                  + (fitted.informative().test(rows, i, rows.response()[i] - residuals[i])
                      ? Arithmetic.signBit(residuals[i])
                      : tau));
    }
    List<Integer> origins =
        Arrays.stream(fitted.rows().encoder().coordinates().origins()).boxed().toList();
    return supports.stream()
        .filter(support -> !support.smooth())
        .limit(MOST_COLUMNS)
        .filter(
            support -> areAlike(rows.design().column(origins.indexOf(support.column())), scores))
        .toList();
  }

  /**
   * The copies of a counted row come together, which would look like a few values with many rows.
   */
  private static Block shuffled(Block rows) {
    return rows.select(
        IntStream.range(0, rows.rows())
            .boxed()
            .sorted(Comparator.comparingDouble(i -> rows.jitter()[i]))
            .mapToInt(Integer::intValue)
            .toArray());
  }

  private static boolean areAlike(double[] values, double[] scores) {
    // Σ 1, Σ score and Σ score² by value. Most columns have too few values, or too few rows for
    // each.
    Map<Double, double[]> byValue = new HashMap<>();
    for (int i = 0; i < values.length && byValue.size() <= values.length / FEWEST_ROWS; i++) {
      double[] sums = byValue.computeIfAbsent(values[i], unseen -> new double[3]);
      sums[0]++;
      sums[1] += scores[i];
      sums[2] += scores[i] * scores[i];
    }
    List<double[]> rising =
        byValue.entrySet().stream()
            .filter(entry -> entry.getValue()[0] >= FEWEST_ROWS)
            .sorted(Map.Entry.comparingByKey())
            .map(Map.Entry::getValue)
            .toList();
    if (rising.size() < FEWEST_VALUES) {
      return false;
    }
    double within =
        rising.stream().mapToDouble(sums -> sums[2] - sums[1] * sums[1] / sums[0]).sum()
            / rising.stream().mapToDouble(sums -> sums[0] - 1).sum();
    double[] squares = new double[rising.size() - 1];
    double[] sizes = new double[squares.length];
    for (int at = 0; at < squares.length; at++) {
      double[] low = rising.get(at);
      double[] high = rising.get(at + 1);
      sizes[at] = 2 / (1 / low[0] + 1 / high[0]);
      squares[at] = Math.pow(low[1] / low[0] - high[1] / high[0], 2) * sizes[at] / 2;
    }
    double ratio = Recoding.median(squares) / MEDIAN_SQUARE / within;
    return ratio > Math.max(2, Math.exp(CERTAIN / Math.sqrt(squares.length)))
        && (ratio - 1) / Recoding.median(sizes) > MATTERS;
  }
}
