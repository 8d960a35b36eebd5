package dev.qrp.options;

/** How the covariance is estimated. */
public enum ErrorMethod {
  /** A fit records the method that this chose. */
  AUTO("chosen from the data"),
  BOOT("a weighted bootstrap by refitting, which does not assume that the model is right"),
  WINDOW("a sandwich from the rows near the fit, which does not assume that the model is right"),
  KER("quantreg's kernel sandwich, which assumes that the model is right"),
  NID("quantreg's local sandwich, which assumes that the model is right"),
  SHARDS("the spread of the shards' fits"),
  NONE("so there are no intervals, bands or tests"),
  /** That of saved models of format 1. It cannot be asked for. */
  LOCATION_SCALE("a sandwich that leans on a location-scale model");

  private final String meaning;

  ErrorMethod(String meaning) {
    this.meaning = meaning;
  }

  public String meaning() {
    return meaning;
  }

  /** Whether it sums scores over random bundles of rows or clusters. */
  public boolean usesBundles() {
    return this == BOOT || this == WINDOW;
  }
}
