package dev.qrp.options;

/** Something that only some {@linkplain FitKind kinds of fit} support. */
public enum Feature {
  AVERAGE("the method \"average\""),
  ERRORS("the standard errors auto, boot and window"),
  ERRORS_BY_KERNEL("the standard errors ker"),
  ERRORS_WITHOUT_PENALTY("the standard errors nid and shards"),
  ERRORS_OF_ALL_TERMS("standard errors for every term and for fitted quantiles"),
  LEAST_SQUARES("least squares beside the quantiles in the report"),
  WIDE("up to 50,000 columns, and more columns than rows"),
  TIME_AND_TWO_CLUSTERS("serial dependence, and clusters in two ways"),
  MOMENTS("the method \"moments\""),
  JACKKNIFE("the jackknife"),
  ROUNDING("a rounded response"),
  DISTRIBUTIONS("quantiles at points, distributions and populations"),
  SHAPE("the distribution beyond the fitted levels"),
  SCORES("scores on other rows, and conformal intervals"),
  CHECK("a check of fit in the report"),
  GROUPS("a fit by group"),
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
