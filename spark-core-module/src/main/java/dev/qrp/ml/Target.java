package dev.qrp.ml;

import dev.qrp.common.InputException;
import dev.qrp.inference.Query;
import dev.qrp.model.Fit;
import dev.qrp.options.Checks;
import dev.qrp.spark.Source;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;

/** What is estimated, and where. A target is immutable: each method returns a new one. */
public final class Target {
  final @Nullable Source points;
  final Query query;
  final Choice choice;

  Target(@Nullable Source points, Query query) {
    this(points, query, Choice.NONE);
  }

  private Target(@Nullable Source points, Query query, Choice choice) {
    if (choice.hasTerms() && (points != null || !query.equals(Query.QUANTILE))) {
      throw new InputException("a target is either some terms, or something at points.");
    }
    this.choice = choice;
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

  /**
   * Some coefficients or whole terms, for a curve or a joint test. In a curve, each coefficient is
   * a point.
   */
  public static Target ofTerms(String... terms) {
    return new Target(
        null, Query.QUANTILE, new Choice(List.of(terms), List.of(), new double[0], new double[0]));
  }

  /** These terms, and every term that uses one of some variables. */
  public Target withVariables(String... variables) {
    return new Target(
        points,
        query,
        new Choice(choice.terms(), List.of(variables), choice.taus(), choice.between()));
  }

  /** Only some of the fitted levels, for a curve or a test. */
  public Target atLevels(double... taus) {
    return new Target(
        points,
        query,
        new Choice(choice.terms(), choice.variables(), Checks.levels(taus), choice.between()));
  }

  /**
   * The target at one fitted level less that at another, for a curve or a test. A curve lists it
   * under the first.
   */
  public Target between(double first, double second) {
    return new Target(
        points,
        query,
        new Choice(
            choice.terms(), choice.variables(), choice.taus(), new double[] {first, second}));
  }

  Fit of(Fit fit) {
    return choice.of(fit);
  }

  private Target with(Query newQuery) {
    return new Target(points, newQuery, choice);
  }

  /** The derivative in a column, through every term that uses it. */
  public Target derivative(String column) {
    return derivative(column, 1);
  }

  /** The first or second derivative in a column. */
  public Target derivative(String column, int order) {
    return with(query.derivative(column, order));
  }

  /** The target with a column set to one value, less the target with it set to another. */
  public Target contrast(String column, String first, String second) {
    return with(query.contrast(column, first, second));
  }

  /** Only the intercept and the smooth terms: h(w; τ) of a partially linear model. */
  public Target smoothPart() {
    return with(query.smoothPart());
  }

  /** The mean over the points, which may be any number. They are fixed unless {@link #sampled}. */
  public Target average() {
    return average("");
  }

  /** The mean over the points, weighted by one of their columns. */
  public Target average(String weightColumn) {
    return with(query.averaged(weightColumn));
  }

  /**
   * Takes the points of an average as a sample from a population, so that errors, bands and tests
   * include their variation. If the model has clusters and the points have that column, whole
   * clusters are the sampled units, and likewise stretches of its time.
   */
  public Target sampled() {
    return with(query.sampled(List.of()));
  }
}
