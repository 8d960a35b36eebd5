package dev.qrp.ml;

import dev.qrp.inference.Query;
import dev.qrp.spark.Source;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;

/** What is estimated, and where. A target is immutable: each method returns a new one. */
public final class Target {
  final @Nullable Source points;
  final Query query;

  Target(@Nullable Source points, Query query) {
    this.points = points;
    this.query = query;
  }

  /** Q(x; τ) at each row of a Dataset that has the formula's variables as columns. */
  public static Target at(Dataset<?> points) {
    return new Target(Source.of(points), Query.QUANTILE);
  }

  /** Q(x; τ) with each number at its mean and each factor at its commonest category. */
  public static Target atTypicalRow() {
    return new Target(null, Query.QUANTILE);
  }

  /** The derivative in a column, through every term that uses it. */
  public Target derivative(String column) {
    return derivative(column, 1);
  }

  /** The first or second derivative in a column. */
  public Target derivative(String column, int order) {
    return new Target(points, query.derivative(column, order));
  }

  /** The target with a column set to one value, less the target with it set to another. */
  public Target contrast(String column, String first, String second) {
    return new Target(points, query.contrast(column, first, second));
  }

  /** Only the intercept and the smooth terms: h(w; τ) of a partially linear model. */
  public Target smoothPart() {
    return new Target(points, query.smoothPart());
  }

  /** The mean over the points, which may be any number. They are fixed unless {@link #sampled}. */
  public Target average() {
    return average("");
  }

  /** The mean over the points, weighted by one of their columns. */
  public Target average(String weightColumn) {
    return new Target(points, query.averaged(weightColumn));
  }

  /**
   * Takes the points of an average as a sample from a population, so that errors, bands and tests
   * include their variation. If the model has clusters and the points have that column, whole
   * clusters are the sampled units, and likewise stretches of its time.
   */
  public Target sampled() {
    return new Target(points, query.sampled(List.of()));
  }
}
