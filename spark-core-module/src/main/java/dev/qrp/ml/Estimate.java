package dev.qrp.ml;

/** A row of a result that has an interval for itself, and a band that it shares with other rows. */
public sealed interface Estimate
    permits CdfPoint, Coefficient, CurvePoint, GapPart, MarginalQuantile, TreatmentEffect {
  double estimate();

  double stdError();

  double lower();

  double upper();

  double bandLower();

  double bandUpper();
}
