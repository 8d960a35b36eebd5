package dev.qrp.summary;

/** Responses that pile up at their least or their greatest value, as at a floor or a cap. */
public record Pile(double value, boolean isFloor, double share) {}
