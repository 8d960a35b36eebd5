package dev.qrp.solver;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Finds the few planes of a series that lie around each row, and proves its side of all the others.
 *
 * <p>Write plane k as base + tₖu + Eₖ, where u is the direction in which the series spreads. A
 * row's fitted values at planes j and k then differ by at least (tₖ − tⱼ)z′u − reach·‖Eₖ − Eⱼ‖. So
 * a row whose z′u is a large enough multiple of its reach, and that is clear of one plane, is clear
 * of all beyond it. Its place is guessed from its response, and a walk each way checks it.
 *
 * @param least that multiple
 * @param leastReach a row with less has no bracket
 * @param downward how far above a plane a row must be, to be clear of it and of all before it
 * @param guesses the place for each of some equal steps of t
 */
public record Brackets(
    List<Plane> planes,
    double[] base,
    double[] spread,
    double least,
    double leastReach,
    Clearance downward,
    Clearance upward,
    double firstStep,
    double lastStep,
    int[] guesses)
    implements Serializable {
  private static final int FEWEST_PLANES = 16;
  private static final int TRIAL_ROWS = 512;
  private static final int STEPS = 1024;
  private static final double MOST_PREPARATION = 4e8;

  /** With fewer products in a pass, preparing it costs more than it saves. */
  private static final double LEAST_PRODUCTS = 1e6;

  /** A product for one row costs as much as so many in a loop over a block. */
  private static final double LONE_COST = 3;

  /** What {@link Anchors} cost, as a share of all planes. */
  private static final double ANCHORED_COST = 0.6;

  /** By plane, a size of residual: so many reaches, and so much whatever the row's reach. */
  record Clearance(double[] reaches, double[] fixed) implements Serializable {
    Clearance(int planes) {
      this(new double[planes], new double[planes]);
    }

    /**
     * Widens it for another plane, which needs a window and so many reaches more than this one has.
     */
    void allow(int plane, double more, double window, double leastReach) {
      reaches[plane] = Math.max(reaches[plane], more);
      fixed[plane] = Math.max(fixed[plane], window + Math.min(0, more) * leastReach);
    }

    boolean isExceeded(int plane, double distance, double reach) {
      return distance > reach * reaches[plane] + fixed[plane];
    }
  }

  /** Takes the rows that have a bracket. */
  public interface Visitor {
    /**
     * The row is clear of the planes before {@code from}, and above them, and clear of those from
     * {@code to} on, and below them.
     *
     * @param place from here on, it is below every plane
     * @param residuals by plane: those between, as {@link Plane#residuals} has them, and that at
     *     each side
     */
    void visit(int row, double[] design, int from, int place, int to, double[] residuals);
  }

  /**
   * Nothing if a trial on some rows shows no gain. Rows within a plane's zone, in reaches, or
   * within its window, matter to it.
   */
  public static Optional<Brackets> of(
      List<Plane> planes,
      IntToDoubleFunction zone,
      IntToDoubleFunction window,
      Geometry geometry,
      Block sample,
      long rows) {
    int count = planes.size();
    if (count < FEWEST_PLANES
        || (double) rows * count < LEAST_PRODUCTS
        || Math.pow((double) count * geometry.width(), 2) > MOST_PREPARATION
        || !IntStream.range(0, count).mapToDouble(window).allMatch(Double::isFinite)
        || sample.rows() == 0) {
      return Optional.empty();
    }
    double[] base = planes.get(count / 2).coefficients();
    double[] spread =
        Arithmetic.combine(
            1,
            planes.get(count - 1 - count / 10).coefficients(),
            -1,
            planes.get(count / 10).coefficients());
    double length = geometry.stepLength(spread);
    double[] dual =
        Arithmetic.scaled(1 / length / length, Arithmetic.weightedSum(spread, geometry.gram()));
    double[] along =
        planes.stream()
            .mapToDouble(
                plane ->
                    Arithmetic.dot(dual, Arithmetic.combine(1, plane.coefficients(), -1, base)))
            .toArray();
    double[][] strays = strays(planes, along, spread, geometry);
    int[] guesses = new int[STEPS];
    Arrays.setAll(
        guesses,
        step ->
            (int)
                Arrays.stream(along)
                    .filter(
                        t -> t < along[0] + (along[count - 1] - along[0]) * (step + 0.5) / STEPS)
                    .count());
    int tried = Math.min(TRIAL_ROWS, sample.rows());
    Block trial =
        sample.select(
            IntStream.range(0, tried).map(i -> (int) ((long) i * sample.rows() / tried)).toArray());
    double[] multiples =
        IntStream.range(0, tried)
            .mapToDouble(i -> trial.design().dot(i, spread) / trial.reach()[i])
            .sorted()
            .toArray();
    double leastReach = 0.9 * Arrays.stream(trial.reach()).min().orElseThrow();
    return IntStream.of(0, tried / 30, tried / 8, tried / 3)
        .mapToDouble(rank -> multiples[rank])
        .filter(least -> least > 0 && Double.isFinite(Arithmetic.sum(along)))
        .mapToObj(
            least -> {
              Clearance downward = new Clearance(count);
              Clearance upward = new Clearance(count);
              for (int k = 0; k < count; k++) {
                for (int j = 0; j <= k; j++) {
                  double gain =
                      (along[k] - along[j]) * (along[k] > along[j] ? least : length) - strays[k][j];
                  downward.allow(
                      k, zone.applyAsDouble(j) - gain, window.applyAsDouble(j), leastReach);
                  upward.allow(
                      j, zone.applyAsDouble(k) - gain, window.applyAsDouble(k), leastReach);
                }
              }
              Brackets brackets =
                  new Brackets(
                      planes,
                      base,
                      spread,
                      least,
                      leastReach,
                      downward,
                      upward,
                      along[0],
                      along[count - 1],
                      guesses);
              return Map.entry(brackets, brackets.cost(trial, geometry));
            })
        .filter(entry -> entry.getValue() < ANCHORED_COST * count)
        .min(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey);
  }

  /** ‖Eₖ − Eⱼ‖ for j ≤ k, with room for rounding. */
  private static double[][] strays(
      List<Plane> planes, double[] along, double[] spread, Geometry geometry) {
    double[] slack =
        IntStream.range(0, along.length)
            .mapToDouble(
                k ->
                    2
                            * (geometry.tolerance(planes.get(k).coefficients())
                                + Math.abs(along[k]) * geometry.tolerance(spread))
                        + Plane.SMALLEST_RESIDUAL)
            .toArray();
    return IntStream.range(0, along.length)
        .mapToObj(
            k ->
                IntStream.rangeClosed(0, k)
                    .mapToDouble(
                        j ->
                            slack[j]
                                + slack[k]
                                + geometry.stepLength(
                                    Arithmetic.combine(
                                        1,
                                        Arithmetic.combine(
                                            1,
                                            planes.get(k).coefficients(),
                                            -1,
                                            planes.get(j).coefficients()),
                                        along[j] - along[k],
                                        spread)))
                    .toArray())
        .toArray(double[][]::new);
  }

  /** In products for each row. */
  private double cost(Block rows, Geometry geometry) {
    double[] cost = new double[1];
    int others =
        visit(
                rows,
                geometry,
                (row, design, from, place, to, residuals) -> cost[0] += LONE_COST * (to - from + 3))
            .length;
    return (cost[0] + others * (ANCHORED_COST * planes.size() + LONE_COST)) / rows.rows();
  }

  /** Returns the rows that have no bracket. */
  public int[] visit(Block block, Geometry geometry, Visitor visitor) {
    int count = planes.size();
    double[][] coefficients = planes.stream().map(Plane::coefficients).toArray(double[][]::new);
    double[] spreads = block.design().times(spread);
    double[] middles = block.design().times(base);
    double[] design = new double[base.length];
    double[] residuals = new double[count];
    double largestTie =
        planes.stream()
                .mapToDouble(plane -> geometry.tolerance(plane.coefficients()))
                .max()
                .orElseThrow()
            + Plane.SMALLEST_RESIDUAL;
    IntList others = new IntList();
    for (int row = 0; row < spreads.length; row++) {
      double reach = block.reach()[row];
      double response = block.response()[row];
      if (!(spreads[row] >= least * reach && reach >= leastReach)) {
        others.add(row);
        continue;
      }
      block.design().copyRow(row, design);
      int guess =
          guesses[
              Math.max(
                  0,
                  Math.min(
                      STEPS - 1,
                      (int)
                          (((response - middles[row]) / spreads[row] - firstStep)
                              * (STEPS / (lastStep - firstStep)))))];
      int from = guess;
      while (from > 0
          && !downward.isExceeded(
              from - 1, residual(response, design, coefficients, from - 1, residuals), reach)) {
        from--;
      }
      int to = guess;
      while (to < count
          && !upward.isExceeded(
              to, -residual(response, design, coefficients, to, residuals), reach)) {
        to++;
      }
      for (int k = from; k < to; k++) {
        if (Math.abs(residuals[k]) <= largestTie * reach + Plane.SMALLEST_RESIDUAL) {
          residuals[k] = planes.get(k).settled(block, row, residuals[k], geometry);
        }
      }
      int place = to;
      while (place > from && residuals[place - 1] < 0) {
        place--;
      }
      visitor.visit(row, design, from, place, to, residuals);
    }
    return others.toArray();
  }

  private static double residual(
      double response, double[] design, double[][] coefficients, int plane, double[] residuals) {
    residuals[plane] = response - Arithmetic.dot(design, coefficients[plane]);
    return residuals[plane];
  }
}
