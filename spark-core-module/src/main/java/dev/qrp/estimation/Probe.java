package dev.qrp.estimation;

import dev.qrp.solver.Band;
import dev.qrp.solver.Plane;
import java.io.Serializable;

/**
 * What a sweep measures at one level: a plane, and which of the rows near it to collect.
 *
 * @param share the share of the band's rows to collect; 0 for none
 * @param cap the most rows to collect
 */
record Probe(double tau, Plane plane, Band band, double share, double cap) implements Serializable {
  static Probe measuring(double tau, Plane plane) {
    return new Probe(tau, plane, new Band(0, 0), 0, 0);
  }
}
