package dev.qrp.penalties;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.exact.Refinement;
import dev.qrp.exact.Start;
import dev.qrp.shards.Budget;
import dev.qrp.shards.Pilot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Solves lassos on few columns at a time. The refinement proves the optimum on a set of columns,
 * and one pass checks that no other column's gradient exceeds its penalty. That extends the proof
 * to them all. Columns that fail join the set, and the problems are solved again.
 */
final class WorkingSet {
  /** A column is taken along when its gradient is this share of its penalty. */
  private static final double NEARLY_ACTIVE = 0.85;

  /** Columns that one problem may add in a round, unless it has more already. */
  private static final int ENTRANTS = 40;

  /** Rounds in which idle columns leave the set. After them it only grows, so the search ends. */
  private static final int PRUNING_ROUNDS = 12;

  /** Times a column's spread, the rounding error of its mean gradient. */
  private static final double ROUNDING = 2e-13;

  /** From so many rows, a set may be so many times as large as it need be. */
  private static final long MANY_ROWS = 50_000;

  private static final double SPARE = 1.5;

  /** The share of a step along the path by which a guess is taken to miss. */
  private static final double MISSED = 0.2;

  private final LassoColumns columns;
  private final Progress progress;
  private int[] added = new int[0];
  private Conditioned rows;
  private Pilot pilot;
  private long rowsCollected;

  /**
   * A problem, and the fit from which its search goes on.
   *
   * @param guess where the search starts if the rows are many
   */
  record Search(LassoProblem problem, LassoFit from, LassoFit guess) {
    Search(LassoProblem problem, LassoFit from) {
      this(problem, from, from);
    }
  }

  /** The pilot is that of the base's columns. */
  WorkingSet(LassoColumns columns, Pilot pilot, Progress progress) {
    this.columns = columns;
    this.pilot = pilot;
    this.progress = progress;
    rows = columns.base();
  }

  long rowsCollected() {
    return rowsCollected;
  }

  /** The problems share their passes. Those of one level must be neighbours. */
  List<LassoFit> solve(List<Search> searches) {
    return solve(searches, 0);
  }

  private List<LassoFit> solve(List<Search> searches, int round) {
    List<int[]> wanted = searches.stream().map(search -> wanted(search, round)).toList();
    int[] set = union(wanted.stream());
    int half = half(searches, wanted, set.length);
    if (half > 0) {
      return Stream.of(searches.subList(0, half), searches.subList(half, searches.size()))
          .flatMap(part -> solve(part, round).stream())
          .toList();
    }
    List<LassoFit> fits = new ArrayList<>(solveOn(lasting(set), searches));
    int[] open = IntStream.range(0, fits.size()).filter(p -> leavesOut(fits.get(p))).toArray();
    if (open.length > 0) {
      List<LassoFit> again =
          solve(
              Arrays.stream(open)
                  .mapToObj(p -> new Search(fits.get(p).problem(), fits.get(p)))
                  .toList(),
              round + 1);
      IntStream.range(0, open.length).forEach(at -> fits.set(open[at], again.get(at)));
    }
    return fits;
  }

  /**
   * A new set costs two passes, so on many rows one is taken that will serve again: the present
   * one, or that of all columns.
   */
  private int[] lasting(int[] set) {
    if (rows.count() < MANY_ROWS) {
      return set;
    }
    return Stream.of(added, columns.candidates())
        .filter(
            other ->
                other.length
                        <= Math.min(SPARE * set.length, Limits.COLUMNS - columns.base().width())
                    && union(Stream.of(other, set)).length == other.length)
        .findFirst()
        .orElse(set);
  }

  /** Where to part problems that want very different columns, or 0 to keep them together. */
  private int half(List<Search> searches, List<int[]> wanted, int together) {
    int[] firsts =
        IntStream.rangeClosed(0, searches.size())
            .filter(
                p ->
                    p == 0
                        || p == searches.size()
                        || searches.get(p).problem.tau() != searches.get(p - 1).problem.tau())
            .toArray();
    int widest =
        IntStream.range(1, firsts.length)
            .map(k -> union(wanted.subList(firsts[k - 1], firsts[k]).stream()).length)
            .max()
            .orElse(0);
    if (together > 1.5 * widest + ENTRANTS) {
      return firsts[firsts.length / 2];
    } else if (together + columns.base().width() <= Limits.COLUMNS) {
      return 0;
    } else if (searches.size() > 1) {
      return searches.size() / 2;
    }
    LassoProblem problem = searches.get(0).problem;
    throw InputException.of(
        "at lambda = %.3g and level %s, the lasso needs more than the limit of %,d columns at once."
            + " Raise lambda.",
        problem.lambda(), Text.plain(problem.tau()), Limits.COLUMNS);
  }

  private static int[] union(Stream<int[]> sets) {
    return sets.flatMapToInt(Arrays::stream).sorted().distinct().toArray();
  }

  /** The columns that are active or nearly so, and those outside that press hardest. */
  private int[] wanted(Search search, int round) {
    LassoFit from = search.from;
    IntPredicate presses =
        column -> from.pressure(column, columns) >= NEARLY_ACTIVE * search.problem.lambda();
    int[] kept =
        Arrays.stream(from.added())
            .filter(
                column ->
                    round > PRUNING_ROUNDS || from.coefficient(column) != 0 || presses.test(column))
            .toArray();
    int room = Math.max(1, Limits.COLUMNS - columns.base().width() - kept.length);
    return union(
        Stream.of(
            kept,
            outside(from)
                .filter(presses)
                .boxed()
                .sorted(Comparator.comparingDouble(column -> -from.pressure(column, columns)))
                .limit(Math.min(room, Math.max(ENTRANTS, kept.length)))
                .mapToInt(Integer::intValue)
                .toArray()));
  }

  private IntStream outside(LassoFit fit) {
    return Arrays.stream(columns.candidates())
        .filter(column -> Arrays.binarySearch(fit.added(), column) < 0);
  }

  /** Without a certificate the gradients are only a guide, and the fit stays unproven. */
  private boolean leavesOut(LassoFit fit) {
    return fit.level().verdict() != MeasuredPlane.Verdict.OPEN
        && outside(fit).anyMatch(column -> excess(fit, column, fit.problem().lambda()) > ROUNDING);
  }

  /** By how much a column's gradient passes its penalty, in units of the column's spread. */
  private double excess(LassoFit fit, int column, double lambda) {
    return (fit.scores()[column] - lambda * columns.loads()[column]) / columns.spread(column);
  }

  private List<LassoFit> solveOn(int[] set, List<Search> searches) {
    if (!Arrays.equals(set, added)) {
      added = set;
      rows = progress.time("design", () -> columns.rows(set));
      pilot = progress.time("local", () -> Pilot.draw(rows, budget(1).pilotRows()));
      rowsCollected += pilot.rows().rows();
    }
    List<LassoProblem> problems = searches.stream().map(Search::problem).toList();
    Outcome optima =
        Outcome.joined(
            new Refinement(rows, pilot, budget(searches.size()), progress)
                .from(
                    searches.stream().map(search -> List.of(start(search))).toList(),
                    problems.stream().map(problem -> problem.objective(columns, rows)).toList()));
    rowsCollected += optima.rowsCollected();
    return progress.time(
        "select", () -> ColumnScores.of(columns, rows, set, problems, optima.levels()));
  }

  private Budget budget(int problems) {
    return Budget.of(
        rows.count(),
        rows.width(),
        rows.encoder().recode(rows.description().sample()).design().entries(),
        problems);
  }

  /**
   * With few rows the solver walks from vertex to vertex, so it starts best from the last optimum.
   */
  private Start start(Search search) {
    LassoFit guess = rows.count() < MANY_ROWS ? search.from : search.guess;
    double lambda = search.problem.lambda();
    return new Start(
        search.problem.tau(),
        guess.planeOn(added),
        Math.max(shift(guess, lambda), MISSED * shift(search.from, lambda))
            + Math.sqrt(rows.count() * 0.05));
  }

  /** The length of a fit's gradient at another λ, in rows. */
  private double shift(LassoFit fit, double lambda) {
    return rows.count()
        * Math.sqrt(
            Arrays.stream(added)
                .mapToDouble(column -> Math.pow(Math.max(0, excess(fit, column, lambda)), 2))
                .sum());
  }
}
