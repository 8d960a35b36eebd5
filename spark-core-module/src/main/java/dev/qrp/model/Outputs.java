package dev.qrp.model;

import java.io.Serializable;

/**
 * What a fit is asked for each row: its quantiles at some levels, and then the two ends of its
 * interval for each of some coverages.
 */
public record Outputs(double[] taus, double[] coverages, boolean rearrange)
    implements Serializable {
  public static Outputs quantiles(double[] taus, boolean rearrange) {
    return new Outputs(taus, new double[0], rearrange);
  }
}
