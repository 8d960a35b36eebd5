package dev.qrp.conditioning;

import dev.qrp.matrix.Recoding;
import dev.qrp.numeric.Arithmetic;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntPredicate;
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

  /** A spline's column waits for the others if they explain it this much better than the newest. */
  private static final double WEAKER = 100;

  /** R's tolerance: a column that waited is redundant if this share of its size is left. */
  private static final double NEGLIGIBLE = 1e-7;

  /** The relative error of a double, and of a number that was computed and printed to 15 digits. */
  private static final double BINARY_ROUNDING = 3e-16;

  private static final double DECIMAL_ROUNDING = 2e-14;

  /** A column that stays: as it is, or as a combination. */
  private record Kept(double[] combination, double noise) {}

  private final double[][] gram;
  private final double[] noise;
  private final List<Integer> accepted = new ArrayList<>();
  private final List<double[]> lower = new ArrayList<>();
  private final SortedMap<Integer, Kept> kept = new TreeMap<>();
  private final SortedMap<Integer, double[]> relations = new TreeMap<>();
  private final BitSet waiting = new BitSet();

  /**
   * The noise of a column is the size below which what is left of it means nothing.
   *
   * @param inSpline whether a column belongs to a smooth term, whose order is of no interest
   */
  RankCheck(
      double[][] gram,
      double[] noise,
      IntPredicate inSpline,
      boolean firstRound,
      boolean lastRound) {
    this.gram = gram;
    this.noise = noise;
    for (int from = 0, to; from < gram.length; from = to) {
      to = from + 1;
      while (firstRound && inSpline.test(from) && to < gram.length && inSpline.test(to)) {
        to++;
      }
      judgeTogether(from, to, firstRound, lastRound);
    }
  }

  /** Of some columns whose order is free, the weakest wait for the others. */
  private void judgeTogether(int from, int to, boolean firstRound, boolean lastRound) {
    int column = from;
    while (column < to) {
      double[] row = project(column);
      OptionalInt weakest = column > from ? weakest(column, row, from) : OptionalInt.empty();
      if (weakest.isPresent()) {
        column = weakest.getAsInt();
        waiting.set(column);
        forgetFrom(column);
      } else {
        judge(column, row, firstRound, lastRound);
      }
      column = waiting.nextClearBit(column + 1);
    }
    waiting.stream()
        .filter(last -> last >= from)
        .forEach(last -> judge(last, project(last), firstRound, lastRound));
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
    return accepted.size() < kept.size();
  }

  double[] nextNoise() {
    return kept.values().stream().mapToDouble(Kept::noise).toArray();
  }

  Recoding recoding() {
    int width = kept.size();
    return new Recoding(
        gram.length,
        kept.keySet().stream().mapToInt(Integer::intValue).toArray(),
        new double[width],
        Arithmetic.filled(width, 1),
        kept.values().stream().map(Kept::combination).toArray(double[][]::new),
        relations.values().toArray(double[][]::new));
  }

  /** The column's row in the Cholesky factor of the accepted ones, with a last place left free. */
  private double[] project(int column) {
    double[] row = new double[accepted.size() + 1];
    for (int k = 0; k < accepted.size(); k++) {
      row[k] =
          (gram[accepted.get(k)][column] - Arithmetic.dot(lower.get(k), row)) / lower.get(k)[k];
    }
    return row;
  }

  /**
   * An earlier column that this one and the others nearly explain. Where a spline has about as many
   * knots as its variable has values, each column looks new while together they come exponentially
   * near to singular. The largest term of the residual shows which to take out (Chan, 1987).
   */
  private OptionalInt weakest(int column, double[] row, int from) {
    double unexplained = gram[column][column] - Arithmetic.dot(row, row);
    double[] residual = residual(column, row);
    double largest = Math.max(unexplained / NEARLY_EXPLAINED, WEAKER * gram[column][column]);
    OptionalInt weakest = OptionalInt.empty();
    for (int j : accepted) {
      if (j >= from && residual[j] * residual[j] * gram[j][j] > largest) {
        largest = residual[j] * residual[j] * gram[j][j];
        weakest = OptionalInt.of(j);
      }
    }
    return weakest;
  }

  private void forgetFrom(int column) {
    accepted.removeIf(j -> j >= column);
    lower.subList(accepted.size(), lower.size()).clear();
    kept.tailMap(column).clear();
    relations.tailMap(column).clear();
  }

  private void judge(int column, double[] row, boolean firstRound, boolean lastRound) {
    int rank = accepted.size();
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
      relations.put(column, Arithmetic.scaled(1 / Math.max(1e-6, 100 * noise[column]), residual));
    } else {
      double inherited = 0;
      for (int j = 0; j < residual.length; j++) {
        inherited += Math.abs(residual[j]) * noise[j];
      }

      keep(
          column,
          residual,
          Math.max(
              waiting.get(column) ? NEGLIGIBLE * size : 0,
              firstRound ? inherited * DECIMAL_ROUNDING / BINARY_ROUNDING : inherited));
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
    kept.put(column, new Kept(combination, columnNoise));
  }
}
