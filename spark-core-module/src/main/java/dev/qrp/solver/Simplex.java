package dev.qrp.solver;

import dev.qrp.matrix.Recoding;
import dev.qrp.numeric.Arithmetic;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The long-step simplex method of Barrodale and Roberts (1973), with steepest-edge pricing.
 *
 * <p>A vertex is optimal when the gradient can be cancelled by counting a share aⱼ in [0, 1] of
 * each basis row as below the plane: Σ aⱼwⱼzⱼ = −gradient. Edge j gives aⱼwⱼ = −edgeⱼ′gradient.
 */
public final class Simplex {
  /** The relative rounding error allowed in a sum over rows. */
  private static final double SUM_ERROR = 2e-14;

  /** Sums taken in another order differ by rounding, so the proof allows more than the solver. */
  private static final double PROOF_MARGIN = 8;

  /**
   * A basis that is half filled can be far worse conditioned than the full one, and a flat edge may
   * then seem to fall without end. The full basis has the last word.
   */
  private static final double ENTRY_MARGIN = 1e5;

  /** Refreshes at a vertex that only seemed optimal, or after real steps that led nowhere. */
  private static final int MOST_STALLS = 8;

  /** Far above the size of a tie, as a share of the plane's. */
  private static final double SHAKE = 0x1p-30;

  private final Problem problem;
  private final double tau;
  private final Position position;
  private final Vertex vertex;
  private final double sumError;
  private int stalls;

  private Simplex(Problem problem, double tau, Position position, double errorMargin) {
    this.problem = problem;
    this.tau = tau;
    this.position = position;
    vertex = new Vertex(problem.rows());
    sumError = errorMargin * SUM_ERROR * problem.weight();
  }

  /**
   * Under a penalty, residuals can fade through every size down to a tie, as beside the flat
   * stretch of a spline, and the search then circles. It ends on responses that are shaken apart,
   * whose optimum is as good a guide.
   */
  static Solution solve(Problem problem, double tau, Position start) {
    Simplex simplex = new Simplex(problem, tau, start, 1);
    Solution solution = simplex.run();
    if (simplex.stalls < MOST_STALLS) {
      return solution;
    }
    Problem shaken =
        problem.shaken(
            SHAKE / Recoding.unitScale(problem.geometry().size(solution.plane().coefficients())));
    return new Simplex(shaken, tau, new Position(shaken, solution.plane()), 1).run();
  }

  /**
   * Proves a plane optimal, by the share of each row that must count as below it for the gradient
   * to vanish. With only the rows exactly on it free to change sides, the loss is a cone with the
   * plane at the tip, which is bounded below only if the plane is optimal.
   */
  public static Optional<double[]> certificate(Problem problem, double tau, Plane plane) {
    Position position = new Position(problem, plane);
    double[] residuals = position.residuals();
    int[] onPlane = IntStream.range(0, residuals.length).filter(i -> residuals[i] == 0).toArray();
    Problem cone = problem.keeping(onPlane, residuals, position.below());
    Simplex simplex = new Simplex(cone, tau, new Position(cone, plane), PROOF_MARGIN);
    if (onPlane.length == 0 || !simplex.run().optimal()) {
      return Optional.empty();
    }
    double[] shares = sides(residuals);
    double[] inCone = simplex.shares();
    IntStream.range(0, onPlane.length).forEach(at -> shares[onPlane[at]] = inCone[at]);
    return Optional.of(shares);
  }

  static double[] sides(double[] residuals) {
    return Arrays.stream(residuals).map(residual -> residual < 0 ? 1 : 0).toArray();
  }

  private double[] shares() {
    double[] shares = sides(position.residuals());
    double[] rates = vertex.along(position.gradient(tau));
    for (int place = 0; place < rates.length; place++) {
      int row = vertex.basis()[place];
      if (row >= 0) {
        shares[row] = -rates[place] / problem.rows().weights()[row];
      }
    }
    return shares;
  }

  /** The least weight of a row that the proof can tell from the rounding error of its sums. */
  public static double weightResolution(Problem problem) {
    return PROOF_MARGIN * SUM_ERROR * problem.weight();
  }

  private Solution run() {
    int width = problem.width();
    if (!enterRows()) {
      return new Solution(position.plane(), false);
    }
    int sinceRefresh = 1;
    Plane before = position.plane();
    for (int pivots = 0; pivots < 2_000 + 300 * width && stalls < MOST_STALLS; pivots++) {
      double[] gradient = position.gradient(tau);
      int place = steepestPlace(gradient);
      // An edge may have no end only by the rounding of many updates, so a fresh one decides.
      if (place >= 0 && sinceRefresh < 100 + 3 * width && pivot(place, gradient, sumError)) {
        sinceRefresh++;
      } else if (sinceRefresh == 0) {
        return new Solution(
            position.plane(),
            place < 0 && Double.isFinite(Arithmetic.sum(position.plane().coefficients())));
      } else {
        // Solving again for a γ that has not moved could shift it by a rounding error, and so undo
        // ties.
        Plane fresh = vertex.refresh(position.plane());
        boolean rests = position.restsOn(vertex.basis());
        double moved =
            problem
                .geometry()
                .size(Arithmetic.combine(1, fresh.coefficients(), -1, before.coefficients()));
        boolean stalled =
            place < 0 || (!rests && moved <= SHAKE * problem.geometry().size(fresh.coefficients()));
        stalls += stalled && problem.extraRows().length > 0 ? 1 : 0;
        before = fresh;
        position.reset(
            rests ? fresh.movedTo(position.plane().coefficients(), fresh.tieBreak()) : fresh,
            vertex.basis());
        sinceRefresh = 0;
      }
    }
    return new Solution(position.plane(), false);
  }

  /** Gives each place to a row. A place that no row can take, in a deficient shard, stays held. */
  private boolean enterRows() {
    for (int place = 0; place < problem.width(); place++) {
      double[] gradient = position.gradient(tau);
      double loose = ENTRY_MARGIN * sumError;
      if (!pivot(place, gradient, sumError)
          && !pivot(place, gradient, loose)
          && excess(place, Arithmetic.dot(vertex.edge(place), gradient))
              > loose * length(vertex.edge(place))) {
        return false;
      }
    }
    return true;
  }

  /** How far the share aⱼwⱼ lies outside [0, wⱼ]: the rate at which its edge lowers the loss. */
  private double excess(int place, double slope) {
    int row = vertex.basis()[place];
    return Math.max(slope, -slope - (row < 0 ? 0 : problem.rows().weights()[row]));
  }

  private int steepestPlace(double[] gradient) {
    int steepest = -1;
    double best = sumError;
    double[] slopes = vertex.along(gradient);
    double[] squares = vertex.squaredLengths(problem.geometry().columnSizes());
    for (int place = 0; place < gradient.length; place++) {
      double excess = excess(place, slopes[place]);
      double rate = excess > 0 ? excess / Math.sqrt(squares[place]) : 0;
      if (rate > best) {
        best = rate;
        steepest = place;
      }
    }
    return steepest;
  }

  private double length(double[] edge) {
    double[] scaled = Arithmetic.multiply(edge, problem.geometry().columnSizes());
    return Math.sqrt(Arithmetic.dot(scaled, scaled));
  }

  private boolean pivot(int place, double[] gradient, double error) {
    double[] edge = vertex.edge(place);
    double slope = Arithmetic.dot(edge, gradient);
    double sign = slope < 0 ? 1 : -1;
    double noise = error * length(edge);
    // Stopping just short of the full descent ends a flat stretch at its near end.
    double descent = excess(place, slope) - noise / 2;
    int leaving = vertex.basis()[place];
    int entering = position.search(Arithmetic.scaled(sign, edge), descent, vertex.basis(), leaving);
    if (entering < 0 && leaving < 0 && descent <= noise) {
      entering = position.search(Arithmetic.scaled(-sign, edge), 0, vertex.basis(), leaving);
    }
    if (entering >= 0) {
      vertex.replace(place, entering);
    }
    return entering >= 0;
  }
}
