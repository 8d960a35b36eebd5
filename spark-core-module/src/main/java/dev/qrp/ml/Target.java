package dev.qrp.ml;

import dev.qrp.inference.Query;
import dev.qrp.options.Checks;
import dev.qrp.questions.Choice;
import dev.qrp.questions.Subject;
import dev.qrp.source.Source;
import java.util.List;
import org.apache.spark.sql.Dataset;

/** What is estimated, and where. A target is immutable: each method returns a new one. */
public final class Target {
  final Subject subject;

  private Target(Subject subject) {
    this.subject = subject;
  }

  /** Q(x; τ) at each row of a Dataset that has the formula's variables as columns. */
  public static Target at(Dataset<?> points) {
    return new Target(new Subject(Source.of(points), Query.QUANTILE));
  }

  /** Q(x; τ) with each number at its mean and each factor at its commonest category. */
  public static Target atTypicalRow() {
    return new Target(new Subject(null, Query.QUANTILE));
  }

  /**
   * Some coefficients or whole terms, for a curve or a joint test. In a curve, each coefficient is
   * a point.
   */
  public static Target ofTerms(String... terms) {
    return atTypicalRow().with(new Choice(List.of(terms), List.of(), new double[0], new double[0]));
  }

  /** These terms, and every term that uses one of some variables. */
  public Target withVariables(String... variables) {
    Choice choice = subject.choice();
    return with(new Choice(choice.terms(), List.of(variables), choice.taus(), choice.between()));
  }

  /** Only some of the fitted levels, for a curve or a test. */
  public Target atLevels(double... taus) {
    Choice choice = subject.choice();
    return with(
        new Choice(choice.terms(), choice.variables(), Checks.levels(taus), choice.between()));
  }

  /**
   * The target at one fitted level less that at another, for a curve or a test. A curve lists it
   * under the first.
   */
  public Target between(double first, double second) {
    Choice choice = subject.choice();
    return with(
        new Choice(
            choice.terms(), choice.variables(), choice.taus(), new double[] {first, second}));
  }

  private Target with(Choice choice) {
    return new Target(new Subject(subject.points(), subject.query(), choice));
  }

  private Target with(Query query) {
    return new Target(subject.with(query));
  }

  /** The derivative in a column, through every term that uses it. */
  public Target derivative(String column) {
    return derivative(column, 1);
  }

  /** The first or second derivative in a column. */
  public Target derivative(String column, int order) {
    return with(subject.query().derivative(column, order));
  }

  /** The target with a column set to one value, less the target with it set to another. */
  public Target contrast(String column, String first, String second) {
    return with(subject.query().contrast(column, first, second));
  }

  /** Only the intercept and the smooth terms: h(w; τ) of a partially linear model. */
  public Target smoothPart() {
    return with(subject.query().smoothPart());
  }

  /** The mean over the points, which may be any number. They are fixed unless {@link #sampled}. */
  public Target average() {
    return average("");
  }

  /** The mean over the points, weighted by one of their columns. */
  public Target average(String weightColumn) {
    return with(subject.query().averaged(weightColumn));
  }

  /**
   * Takes the points of an average as a sample from a population, so that standard errors, bands
   * and tests include their variation. If the model has clusters and the points have that column,
   * whole clusters are the sampled units, and likewise stretches of its time.
   */
  public Target sampled() {
    return with(subject.query().sampled(List.of()));
  }
}
