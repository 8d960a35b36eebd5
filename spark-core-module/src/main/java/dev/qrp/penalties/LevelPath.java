package dev.qrp.penalties;

import dev.qrp.common.Limits;
import dev.qrp.matrix.Recoding;
import dev.qrp.numeric.Arithmetic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One level's way down a grid of λ: the fit on all rows, and one for each fold, at each value. */
final class LevelPath {
  private static final int GRID = 50;

  /** The most values of λ that share passes. Each starts from the last one of the turn before. */
  private static final int TOGETHER = 5;

  /** The path ends this many steps past its best, or sooner if the loss has clearly risen. */
  private static final int PATIENCE = 10;

  private static final int CLEAR_STEPS = 3;

  /** The path ends once its fits hold this many columns between them. */
  private static final int MOST_ACTIVE = Limits.COLUMNS / 2;

  private final LassoColumns columns;
  private final double[] grid;
  private final boolean endsEarly;
  private final List<Point> points = new ArrayList<>();

  /** On all rows, then on each fold. */
  private List<LassoFit> latest;

  /** Those at the λ before; none until there are two. */
  private List<LassoFit> earlier = List.of();

  /**
   * What one λ gave.
   *
   * @param losses the mean loss on the rows that each fold leaves out
   * @param shares those rows' share of the weight
   */
  record Point(LassoFit fit, double[] losses, double[] shares) {
    double loss() {
      return Arithmetic.dot(losses, shares);
    }

    /** The standard error of a weighted mean over the folds. */
    double error(double[] values) {
      double mean = Arithmetic.dot(values, shares);
      return Math.sqrt(
          Arithmetic.dot(
                  shares,
                  Arrays.stream(values).map(value -> (value - mean) * (value - mean)).toArray())
              / (values.length - 1));
    }
  }

  /** From the fit that has no penalised column. A grid that is given is followed to its end. */
  LevelPath(LassoColumns columns, LassoFit empty, List<Fold> folds, double[] given) {
    this.columns = columns;
    endsEarly = given.length == 0;
    grid =
        endsEarly
            ? grid(columns, empty)
            : Arrays.stream(given)
                .map(lambda -> -lambda)
                .sorted()
                .distinct()
                .map(lambda -> -lambda)
                .toArray();
    latest =
        Stream.concat(Stream.of(empty.problem().fold()), folds.stream())
            .map(
                fold ->
                    new LassoFit(
                        empty.problem().on(fold),
                        empty.added(),
                        empty.level(),
                        empty.coefficients(),
                        empty.scores(),
                        0))
            .toList();
  }

  /** Even in the logarithm, from the λ that keeps no column to a tenth of a gradient's noise. */
  private static double[] grid(LassoColumns columns, LassoFit empty) {
    double tau = empty.problem().tau();
    double[] units =
        columns.penalised().mapToDouble(j -> columns.spread(j) / columns.loads()[j]).toArray();
    double noise =
        Math.sqrt(tau * (1 - tau) / columns.base().effectiveCount())
            * (units.length == 0 ? 1 : Recoding.median(units));
    double first =
        Math.max(
            noise / 10,
            columns.penalised().mapToDouble(j -> empty.pressure(j, columns)).max().orElse(0)
                * (1 + 1e-6));
    double last = Math.min(first / 100, noise / 10);
    return IntStream.range(0, GRID)
        .mapToDouble(step -> first * Math.pow(last / first, step / (GRID - 1.0)))
        .toArray();
  }

  List<Point> points() {
    return points;
  }

  /** The place of the least held-out loss; the larger λ wins a tie. */
  int best() {
    return IntStream.range(0, points.size())
        .reduce((a, b) -> points.get(b).loss() < points.get(a).loss() * (1 - 1e-12) ? b : a)
        .orElse(0);
  }

  /** Whether the loss was still falling when the path ran out of room for columns. */
  boolean isCutShort() {
    return endsEarly && points.size() < grid.length && best() == points.size() - 1;
  }

  /** The next turn's problems, fold by fold; none when the path has ended. */
  List<WorkingSet.Search> next() {
    int active =
        (int) latest.stream().flatMapToInt(fit -> Arrays.stream(fit.support())).distinct().count();
    if (points.size() == grid.length || (endsEarly && (active > MOST_ACTIVE || isPastBest()))) {
      return List.of();
    }
    int from = points.size();
    // A turn stops short of a λ at which the columns would multiply.
    int[] steps =
        IntStream.range(from, Math.min(grid.length, from + TOGETHER))
            .filter(
                step ->
                    step == from
                        || columns
                                .penalised()
                                .filter(j -> latest.get(0).pressure(j, columns) > grid[step])
                                .count()
                            <= 1.5 * latest.get(0).support().length + 30)
            .toArray();
    return IntStream.range(0, latest.size())
        .boxed()
        .flatMap(fold -> Arrays.stream(steps).mapToObj(step -> search(fold, grid[step])))
        .toList();
  }

  private WorkingSet.Search search(int fold, double lambda) {
    LassoFit fit = latest.get(fold);
    return new WorkingSet.Search(
        fit.problem().at(lambda),
        fit,
        earlier.isEmpty() ? fit : fit.extended(earlier.get(fold), lambda));
  }

  private boolean isPastBest() {
    int since = points.size() - 1 - best();
    if (since < CLEAR_STEPS) {
      return false;
    }
    Point last = points.get(points.size() - 1);
    Point best = points.get(best());
    return since >= PATIENCE
        || last.loss() - best.loss()
            > 3 * last.error(Arithmetic.combine(1, last.losses, -1, best.losses));
  }

  /** Takes the fits of {@link #next}, in its order. */
  void record(List<LassoFit> fits) {
    int steps = fits.size() / latest.size();
    double weight = columns.base().weight();
    for (int step = 0; step < steps; step++) {
      List<LassoFit> byFold =
          IntStream.iterate(step, at -> at < fits.size(), at -> at + steps)
              .mapToObj(fits::get)
              .toList();
      List<LassoFit> folds = byFold.subList(1, byFold.size());
      points.add(
          new Point(
              byFold.get(0).withoutScores(),
              folds.stream()
                  .mapToDouble(fit -> fit.heldOutLoss() / (weight - fit.problem().fold().weight()))
                  .toArray(),
              folds.stream()
                  .mapToDouble(fit -> 1 - fit.problem().fold().weight() / weight)
                  .toArray()));
      earlier = points.size() > 1 ? latest : List.of();
      latest = byFold;
    }
  }
}
