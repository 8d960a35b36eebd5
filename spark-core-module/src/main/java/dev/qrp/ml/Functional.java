package dev.qrp.ml;

/** A summary of the conditional distribution. */
public enum Functional {
  /** The mean between the lowest and the highest fitted level. */
  TRIMMED_MEAN,
  INTERQUARTILE_RANGE,
  /** Needs quantiles that are not negative. */
  GINI,
  /** Huber's location, clipped at 1.345/1.349 interquartile ranges. */
  HUBER,
  /** P(Y at A &gt; Y at B), which needs a contrast. */
  WILCOXON,
  MEAN,
  /** The mean above the quantile at 0.95. The model's {@code shortfall} takes any level. */
  SHORTFALL
}
