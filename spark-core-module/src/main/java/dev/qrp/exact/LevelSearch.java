package dev.qrp.exact;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Normal;
import dev.qrp.shards.Budget;
import dev.qrp.solver.LevelSolver;
import dev.qrp.solver.NearZone;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Problem;
import dev.qrp.solver.Solution;
import dev.qrp.solver.UnitSolver;

/**
 * One level's way from a rough plane to the proven optimum.
 *
 * <p>The loss near a plane is its exact gradient plus the kinks of the rows that change sides. A
 * step minimises that, with the kinks taken from a share of the near rows and, beyond the zone,
 * from the pilot sample. This is a Newton step that needs no density and is not upset by ties. Once
 * the zone is narrow enough to be collected whole, the same step is the exact finish.
 */
final class LevelSearch {
  /**
   * Pilot rows needed on each side of a zone to place its limit; narrower zones are scaled down.
   */
  private static final int PILOT_ROWS_INSIDE = 25;

  /** Steps after which each further one doubles the zone and the rows collected. */
  private static final int PATIENT_STEPS = 4;

  private static final double MOST_GROWTH = 64;

  /** Few rows that a step moves lie beyond so many times the expected number. */
  private static final double STEP_ALLOWANCE = 12;

  private static final int DAMPINGS = 12;

  /** A step is seldom so many times as long as expected. */
  private static final double PROVING_STEPS = 4;

  private final DriverObjective posed;
  private final double tau;
  private Plane plane;

  /** The expected length of the gradient at the plane, in rows. */
  private double shift;

  private double zoneRows;
  private int steps;
  private long rowsCollected;
  private MeasuredPlane best;

  LevelSearch(DriverObjective posed, Start start) {
    this.posed = posed;
    tau = start.tau();
    plane = start.plane();
    shift = start.shift();
    best =
        new MeasuredPlane(
            tau,
            plane,
            Double.POSITIVE_INFINITY,
            0,
            MeasuredPlane.Verdict.OPEN,
            0,
            new double[0],
            Certificate.NONE);
  }

  DriverObjective posed() {
    return posed;
  }

  boolean finished() {
    return best.verdict() != MeasuredPlane.Verdict.OPEN;
  }

  /** Whether the last step saw every row that it is likely to have moved. */
  boolean likelyOptimal() {
    return shift < 0.5;
  }

  /** The plane of least loss so far, and what was measured there. */
  MeasuredPlane result() {
    return best;
  }

  long rowsCollected() {
    return rowsCollected;
  }

  /** About the most that its next sweep collects. */
  double bytesWanted(Budget budget) {
    return posed.pilotIsEverything()
        ? 0
        : Math.min(allowedRows(budget), (double) posed.rows()) * bytesPerRow();
  }

  private double bytesPerRow() {
    return Budget.bytesPerRow(posed.sample().rows().design().entries());
  }

  /** A level that is slow to finish may see more rows. */
  private double growth() {
    return Math.min(MOST_GROWTH, Math.pow(2, Math.max(0, steps - PATIENT_STEPS)));
  }

  private double allowedRows(Budget budget) {
    return Math.max(
        budget.nearRows(),
        Math.min(budget.nearRows() * growth(), Budget.PASS_BYTES / bytesPerRow()));
  }

  Candidate candidate(Budget budget) {
    int width = posed.geometry().width();
    double allowed = allowedRows(budget);
    double spare = 3 * width + 20;
    double wholeZone = (NearZone.deviations(shift) + 1) * shift + spare;
    // No row moves by more than its reach, about √columns, times the step's length.
    double provingZone = shift < 0.5 ? 0 : PROVING_STEPS * Math.sqrt(width) * shift;
    // A step that cannot be the finish does not need the zone's far ends.
    zoneRows =
        growth()
            * (2 * wholeZone <= allowed
                ? Math.max(wholeZone, Math.min(allowed / 2, provingZone + spare))
                : 2.5 * shift + spare);
    if (posed.pilotIsEverything()) {
      return Candidate.measuring(tau, plane);
    }
    Block pilot = posed.pilot();
    double placed =
        Math.max(
            zoneRows,
            (double) (PILOT_ROWS_INSIDE + width) * posed.rows() / Math.max(1, pilot.rows()));
    NearZone zone =
        NearZone.around(
                pilot, plane.residuals(pilot, posed.geometry()), placed * posed.meanWeight(), 0)
            .scaled(zoneRows / placed);
    return new Candidate(
        tau,
        plane,
        zone,
        Math.min(1, allowed / Math.min(2 * zoneRows, (double) posed.rows())),
        3 * allowed);
  }

  /**
   * Records a sweep, and moves on. A step that raised the loss is taken back by half, every other
   * time.
   */
  void advance(Candidate candidate, PartSums part, LevelSums sums) {
    rowsCollected += sums.collected();
    MeasuredPlane measured = posed.measure(candidate, part, sums);
    boolean improved =
        measured.verdict() != MeasuredPlane.Verdict.OPEN
            || !(measured.loss() > best.loss() + 1e-9 * Math.abs(best.loss()));
    best = improved ? measured : best;
    if (finished()) {
      return;
    }
    if (++steps % 2 == 0 && !improved && !posed.pilotIsEverything()) {
      plane = best.plane().towards(plane, 0.5);
      shift = posed.distance(measured);
    } else {
      step(
          candidate,
          part,
          sums,
          measured,
          (zoneRows + STEP_ALLOWANCE * posed.distance(measured)) * posed.meanWeight());
      sums.moved(candidate, part, plane, posed.geometry())
          .map(moved -> posed.measure(Candidate.measuring(tau, plane), part, moved))
          .filter(MeasuredPlane::optimal)
          .ifPresent(proven -> best = proven);
    }
    if (!finished() && steps > 2 && plane.barelyDiffers(measured.plane(), posed.geometry())) {
      best =
          steps > PATIENT_STEPS && posed.blurs(sums.blur, measured.plane())
              ? best.unsettled()
              : best;
      plane = plane.coarser();
    }
  }

  /** The step is first sought among the pilot's rows within some weight of the plane. */
  private void step(
      Candidate candidate, PartSums part, LevelSums sums, MeasuredPlane measured, double weight) {
    StandInRows standIns =
        new StandInRows(
            candidate, sums, posed.pilot(), posed.pilotIsEverything(), weight, posed.geometry());
    Problem problem = posed.problem(standIns.rows(), standIns.residuals(), part, sums);
    double distance = posed.distance(measured);
    double damping = 1;
    for (int attempt = 0; attempt < DAMPINGS; attempt++, damping /= 2) {
      // Too few rows to stop the full gradient leave the problem unbounded, so the step shrinks.
      Solution solution =
          solve(problem.withLinear(Arithmetic.scaled(damping - 1, measured.gradient())));
      if (!standIns.sufficeFor(solution)) {
        step(candidate, part, sums, measured, Double.POSITIVE_INFINITY);
        return;
      } else if (solution.optimal()) {
        plane = solution.plane();
        shift =
            standIns.samplingError(plane.residuals(standIns.rows(), posed.geometry()))
                    / posed.meanWeight()
                + (1 - damping) * distance
                + (posed.pilotIsEverything() ? 0 : unseenRows(distance));
        return;
      }
    }
    shift = 2 * distance;
  }

  private Solution solve(Problem problem) {
    return UnitSolver.suits(problem)
        ? UnitSolver.solve(problem, tau, plane)
        : LevelSolver.solve(problem, tau, plane);
  }

  /** The expected number of rows that change sides beyond the zone, for normal shifts. */
  private double unseenRows(double distance) {
    double deviations = zoneRows / (distance + 1e-9);
    return 2 * distance * (Normal.density(deviations) - deviations * Normal.cdf(-deviations));
  }
}
