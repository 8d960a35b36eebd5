package dev.qrp.conditioning;

import dev.qrp.matrix.Recoding;
import dev.qrp.numeric.Arithmetic;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Takes a Gram matrix's columns in order, as R does, and finds those that earlier ones explain.
 *
 * <p>A Gram matrix holds only half the digits of its rows, so a column that is nearly explained is
 * not judged on it. It is replaced by its residual, computed row by row, and judged on the next
 * pass: it is redundant only if that residual is as small as the rounding error of the input.
 */
final class RankCheck {
  /** Below this share of unexplained variance, a column is replaced by its residual. */
  private static final double NEARLY_EXPLAINED = 1e-5;

  /** The relative error of a double, and of a number that was computed and printed to 15 digits. */
  private static final double BINARY_ROUNDING = 3e-16;

  private static final double DECIMAL_ROUNDING = 2e-14;

  private final double[][] gram;
  private final double[] noise;
  private final List<Integer> accepted = new ArrayList<>();
  private final List<double[]> lower = new ArrayList<>();
  private final List<Integer> sources = new ArrayList<>();
  private final List<double[]> combinations = new ArrayList<>();
  private final List<Double> nextNoise = new ArrayList<>();
  private final List<double[]> relations = new ArrayList<>();

  /** The noise of a column is the size below which what is left of it means nothing. */
  RankCheck(double[][] gram, double[] noise, boolean firstRound, boolean lastRound) {
    this.gram = gram;
    this.noise = noise;
    for (int column = 0; column < gram.length; column++) {
      judge(column, firstRound, lastRound);
    }
  }

  /** The noise of standardised columns, from their size before they were centred or differenced. */
  static double[] inputNoise(double[][] gram, Recoding standardising, boolean differenced) {
    return IntStream.range(0, gram.length)
        .mapToDouble(
            j ->
                BINARY_ROUNDING
                    * ((differenced ? 1 : 0)
                        + Math.sqrt(gram[j][j])
                        + Math.abs(standardising.centres()[j] * standardising.scales()[j])))
        .toArray();
  }

  boolean needsAnotherPass() {
    return accepted.size() < sources.size();
  }

  double[] nextNoise() {
    return nextNoise.stream().mapToDouble(Double::doubleValue).toArray();
  }

  Recoding recoding() {
    int width = sources.size();
    return new Recoding(
        gram.length,
        sources.stream().mapToInt(Integer::intValue).toArray(),
        new double[width],
        Arithmetic.filled(width, 1),
        combinations.toArray(double[][]::new),
        relations.toArray(double[][]::new));
  }

  private void judge(int column, boolean firstRound, boolean lastRound) {
    int rank = accepted.size();
    double[] row = new double[rank + 1];
    for (int k = 0; k < rank; k++) {
      row[k] =
          (gram[accepted.get(k)][column] - Arithmetic.dot(lower.get(k), row)) / lower.get(k)[k];
    }
    double unexplained = gram[column][column] - Arithmetic.dot(row, row);
    double size = Math.sqrt(gram[column][column]);
    boolean doubtful = unexplained <= NEARLY_EXPLAINED * gram[column][column];
    if (!doubtful && Math.sqrt(unexplained) > noise[column]) {
      row[rank] = Math.sqrt(unexplained);
      lower.add(row);
      accepted.add(column);
      keep(column, new double[0], noise[column]);
      return;
    }
    double[] residual = residual(column, row);
    if (!doubtful || size <= noise[column] || lastRound) {
      relations.add(Arithmetic.scaled(1 / Math.max(1e-6, 100 * noise[column]), residual));
    } else {
      double inherited = 0;
      for (int j = 0; j <= column; j++) {
        inherited += Math.abs(residual[j]) * noise[j];
      }

      keep(
          column,
          residual,
          firstRound ? inherited * DECIMAL_ROUNDING / BINARY_ROUNDING : inherited);
    }
  }

  /** The combination that subtracts from a column its regression on the accepted ones. */
  private double[] residual(int column, double[] row) {
    double[] remaining = row.clone();
    double[] combination = new double[gram.length];
    combination[column] = 1;
    for (int k = accepted.size() - 1; k >= 0; k--) {
      double slope = remaining[k] / lower.get(k)[k];
      combination[accepted.get(k)] = -slope;
      for (int j = 0; j < k; j++) {
        remaining[j] -= slope * lower.get(k)[j];
      }
    }
    return combination;
  }

  private void keep(int column, double[] combination, double columnNoise) {
    sources.add(column);
    combinations.add(combination);
    nextNoise.add(columnNoise);
  }
}
