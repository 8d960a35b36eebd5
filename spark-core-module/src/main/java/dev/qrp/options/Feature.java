package dev.qrp.options;

/** Something that only some {@linkplain FitKind kinds of fit} support. */
public enum Feature {
  AVERAGE("the method \"average\""),
  ERRORS("the standard errors boot, window and ker"),
  ERRORS_WITHOUT_PENALTY("the standard errors nid and shards"),
  ERRORS_OF_ALL_TERMS("errors for every term and for fitted quantiles"),
  LEAST_SQUARES("least squares beside the quantiles in the report"),
  WIDE("up to 50,000 columns, and more columns than rows"),
  TIME_AND_TWO_CLUSTERS("rows in time, and clusters in two ways"),
  PLAN("a plan"),
  DECOMPOSITION("a decomposition");

  private final String words;

  Feature(String words) {
    this.words = words;
  }

  public String words() {
    return words;
  }
}
