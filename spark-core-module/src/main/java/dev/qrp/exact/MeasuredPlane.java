package dev.qrp.exact;

import dev.qrp.solver.Plane;

/**
 * One level's plane and what a pass over all rows measured there, in working units.
 *
 * @param tiedWeight the weight of the rows on the plane, other than those of the vertex
 * @param loss the objective's value
 * @param penalty the part of that value which is not from the data
 * @param gradient the objective's, with the data rows of the vertex counted as above the plane
 */
public record MeasuredPlane(
    double tau,
    Plane plane,
    double loss,
    double penalty,
    Verdict verdict,
    double tiedWeight,
    double[] gradient,
    Certificate certificate) {
  /** What the proof found. */
  public enum Verdict {
    OPTIMAL,
    /** As near as doubles can tell, which is not near enough to be sure. */
    UNSETTLED,
    OPEN
  }

  MeasuredPlane unsettled() {
    return new MeasuredPlane(
        tau, plane, loss, penalty, Verdict.UNSETTLED, tiedWeight, gradient, certificate);
  }

  /** The same measurements, with the plane written on other columns. */
  public MeasuredPlane describing(Plane same) {
    return new MeasuredPlane(
        tau, same, loss, penalty, verdict, tiedWeight, new double[0], certificate);
  }

  /** With the loss that the user asked to minimise, where this objective was a step towards it. */
  public MeasuredPlane withLoss(double newLoss) {
    return new MeasuredPlane(
        tau, plane, newLoss, 0, verdict, tiedWeight, new double[0], certificate);
  }

  /** Σ wρτ(y − z′γ). */
  public double dataLoss() {
    return loss - penalty;
  }

  public boolean optimal() {
    return verdict == Verdict.OPTIMAL;
  }
}
