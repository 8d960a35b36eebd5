package dev.qrp.inference;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Batches;
import dev.qrp.data.Frame;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import dev.qrp.options.ErrorMethod;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/** Kolmogorov–Smirnov and Cramér–von Mises tests on the whole process, against simulated paths. */
public final class ProcessTests {
  /** What holds at every level under the null. */
  public enum Null {
    ZERO,
    CONSTANT,
    NONNEGATIVE,
    NONPOSITIVE
  }

  /**
   * The supremum and the mean square of the studentised process, with their p-values. A two-sided
   * null may have an F test too.
   */
  public record Outcome(
      double ks, double ksP, double cvm, double cvmP, Supplier<Optional<WaldTest>> wald) {}

  /**
   * Rows that are tested together.
   *
   * @param joint whether they form one Wald statistic at each level, rather than one t each
   */
  private record Subject(LinearTarget target, boolean joint) {}

  private final Bands bands;
  private final Fit fit;
  private final Confidence confidence;
  private final Paths paths;
  private final Degrees degrees;
  private final Kernel kernel;
  private final Null hypothesis;
  private final int[] levels;

  public ProcessTests(Fit fit, Confidence confidence, Null hypothesis) {
    this(new Bands(fit, confidence), hypothesis);
  }

  /** Tests on the paths of some bands. */
  public ProcessTests(Bands bands, Null hypothesis) {
    this.hypothesis = hypothesis;
    this.bands = bands;
    fit = bands.fit();
    confidence = bands.confidence();
    paths = bands.paths();
    degrees = bands.degrees();
    kernel = new Kernel(fit);
    kernel.requireErrors();
    levels = kernel.usableLevels();
    if (hypothesis == Null.CONSTANT && levels.length < 2) {
      throw new InputException(
          "a test of a constant effect needs at least two levels with standard errors.");
    }
  }

  public Outcome ofTarget(Batches<Frame> points, Query query, Progress progress) {
    return run(List.of(new Subject(new Evaluation(fit, points, query, progress).linear(), false)))
        .get(0);
  }

  /** The name is a coefficient, a term, or a variable that stands for every term that uses it. */
  public Outcome ofTerm(String name, Progress progress) {
    return ofColumns(name, fit.design().columnsOf(name), progress);
  }

  /** Some of R's columns together, in rising order. The name is for messages. */
  public Outcome ofColumns(String name, int[] columns, Progress progress) {
    checkSigns(name, columns);
    kernel.warnOfMissingErrors(progress);
    double[][] loadings =
        Arrays.stream(columns)
            .filter(column -> !fit.isDropped(column))
            .mapToObj(fit::loadingsOf)
            .toArray(double[][]::new);
    if (loadings.length == 0) {
      throw InputException.of(
          "%s was dropped as redundant, so there is nothing to test.", Text.quote(name));
    }
    Names.find(name, fit.design().offsetVariables())
        .ifPresent(
            variable ->
                progress.warn(
                    Warning.Kind.OFFSET,
                    "%s is also in an offset, which this test leaves out. To test its whole"
                        + " effect, test a derivative or a contrast.",
                    Text.quote(variable)));
    // A penalty leaves a curve far fewer degrees of freedom than coefficients.
    boolean penalised =
        fit.penalties().curves().stream().anyMatch(curve -> curve.lambdas()[0] > 0)
            && isSmooth(columns);
    boolean joint = loadings.length > 1 && !isOneSided() && !penalised;
    if (joint && !canInvert(loadings.length)) {
      joint = false;
      progress.warn(
          Warning.Kind.POOLED_TEST,
          "the standard errors rest on too few bootstrap replicates or clusters to invert the"
              + " covariance of %,d coefficients. So the test pools their separate t statistics,"
              + " which is valid but depends on the baseline.%s",
          loadings.length,
          fit.diagnostics().errors() == ErrorMethod.BOOT && 4 * loadings.length > kernel.pathCount()
              ? Text.format(" For a Wald test, fit with --refits %d or more.", 4 * loadings.length)
              : "");
    }
    return run(List.of(new Subject(LinearTarget.of(loadings), joint))).get(0);
  }

  /**
   * The inverse of a sum of few outer products is mostly noise: with 45 coefficients and 100 paths,
   * the mean Wald statistic rejects 2% of true nulls at 5%. A covariance in closed form has no such
   * noise.
   */
  private boolean canInvert(int coefficients) {
    return fit.covariance().bridge()
        || (4 * coefficients <= kernel.pathCount()
            && 2 * coefficients <= kernel.independentUnits().orElse(kernel.pathCount() - 1));
  }

  /** A separate test of each of some coefficients, on the same paths. */
  public List<Outcome> ofCoefficients(int[] columns) {
    return run(
        Arrays.stream(columns)
            .mapToObj(column -> new Subject(LinearTarget.of(fit.loadingsOf(column)), false))
            .toList());
  }

  private boolean isOneSided() {
    return hypothesis == Null.NONNEGATIVE || hypothesis == Null.NONPOSITIVE;
  }

  private void checkSigns(String name, int[] columns) {
    if (isOneSided() && columns.length > 1 && isSmooth(columns)) {
      throw InputException.of(
          "the signs of the coefficients of %s say nothing about its effect. Test its derivative or"
              + " a contrast.",
          Text.quote(name));
    }
  }

  private boolean isSmooth(int[] columns) {
    return fit.design().spans().stream()
        .anyMatch(span -> span.smooth() && Arrays.binarySearch(columns, span.from()) >= 0);
  }

  private List<Outcome> run(List<Subject> subjects) {
    List<Tally> tallies = subjects.stream().map(Tally::new).toList();

    if (hypothesis == Null.CONSTANT) {
      paths.walk(step -> tallies.forEach(tally -> tally.addToMeans(step)));
    }
    paths.walk(step -> tallies.forEach(tally -> tally.addDraws(step)));
    return tallies.stream().map(Tally::outcome).toList();
  }

  /**
   * One subject's statistics. The last place of each array is for the data, the others for draws.
   */
  private final class Tally {
    private final Subject subject;
    private final int observed = confidence.draws();
    private final double[] largest = new double[observed + 1];
    private final double[] squares = new double[observed + 1];

    /** By row: the mean over levels, which a test of a constant effect subtracts. */
    private final double[][] means;

    /** By level: the whitener of a joint test, or else one row of precisions. */
    private final double[][][] scales = new double[fit.grid().size()][][];

    /** By row and level. */
    private final double[][] degreesOfFreedom;

    Tally(Subject subject) {
      this.subject = subject;
      int rows = subject.target.rows();
      if (hypothesis == Null.CONSTANT) {
        Limits.check((long) rows * observed, Limits.KERNEL_ENTRIES, "points × draws");
      }
      means = new double[rows][hypothesis == Null.CONSTANT ? observed + 1 : 0];
      degreesOfFreedom = subject.target.degreesOfFreedom(kernel, degrees);
      for (int level : levels) {
        scales[level] = subject.joint ? whitener(level) : new double[][] {precisions(level)};
        if (hypothesis == Null.CONSTANT) {
          addToMeans(estimates(level), observed);
        }
      }
      if (Arrays.stream(levels).allMatch(level -> Arithmetic.sum(scales[level][0]) == 0)) {
        throw new InputException(
            "the formula alone fixes this target, which depends on no coefficient, so there is"
                + " nothing to test.");
      }
      for (int level : levels) {
        add(level, estimates(level), observed, row -> new double[] {1});
      }
    }

    /** An estimate counts for less where its band is wider, so that tests and bands agree. */
    private double[] precisions(int level) {
      double[] errors = subject.target.errors(kernel, level);
      Arrays.setAll(
          errors,
          row ->
              errors[row] > 0
                  ? 1 / errors[row] / degrees.widening(degreesOfFreedom[row][level])
                  : 0);
      return errors;
    }

    private double[][] estimates(int level) {
      return Arithmetic.transpose(new double[][] {subject.target.estimates(fit, level)});
    }

    private double[][] whitener(int level) {
      double[][] loadings = subject.target.loadings();
      return Factorisations.root(kernel.covariances(loadings, level, loadings, level))
          .map(Factorisations::invertLower)
          .orElseThrow(
              () ->
                  InputException.of(
                      "the covariance of these %d coefficients is singular, as with too few"
                          + " clusters or bootstrap replicates. Test them one at a time.",
                      loadings.length));
    }

    void addToMeans(Paths.Step step) {
      addToMeans(subject.target.draws(step), step.firstDraw);
    }

    private void addToMeans(double[][] values, int first) {
      for (int row = 0; row < values.length; row++) {
        for (int d = 0; d < values[row].length; d++) {
          means[row][first + d] += values[row][d] / levels.length;
        }
      }
    }

    void addDraws(Paths.Step step) {
      add(
          step.level,
          subject.target.draws(step),
          step.firstDraw,
          row ->
              subject.joint
                  ? step.errorRatios(jointDegrees(step.level), degreesOfFreedom.length)
                  : step.errorRatios(degreesOfFreedom[row][step.level], 1));
    }

    private double jointDegrees(int level) {
      return 1
          / Arrays.stream(degreesOfFreedom)
              .mapToDouble(row -> 1 / row[level])
              .average()
              .orElseThrow();
    }

    private void add(int level, double[][] values, int first, IntFunction<double[]> ratios) {
      int draws = values[0].length;
      for (int row = 0; row < values.length && hypothesis == Null.CONSTANT; row++) {
        Arithmetic.addScaled(values[row], -1, Arrays.copyOfRange(means[row], first, first + draws));
      }
      if (subject.joint) {
        double[] wald = new double[draws];
        for (double[] whitened : Arithmetic.product(scales[level], values)) {
          Arithmetic.add(wald, Arithmetic.multiply(whitened, whitened));
        }
        record(Arrays.stream(wald).map(Math::sqrt).toArray(), first, ratios.apply(0), 1);
      } else {
        for (int row = 0; row < values.length; row++) {
          record(
              Arithmetic.scaled(scales[level][0][row], values[row]),
              first,
              ratios.apply(row),
              values.length);
        }
      }
    }

    private void record(double[] studentised, int first, double[] ratios, int rows) {
      for (int d = 0; d < ratios.length; d++) {
        double value = studentised[d] * ratios[d];
        double violation =
            !isOneSided()
                ? Math.abs(value)
                : Math.max(0, hypothesis == Null.NONPOSITIVE ? value : -value);
        largest[first + d] = Math.max(largest[first + d], violation);
        squares[first + d] += violation * violation / levels.length / rows;
      }
    }

    Outcome outcome() {
      return new Outcome(
          largest[observed],
          share(largest),
          squares[observed],
          share(squares),
          () ->
              isOneSided()
                  ? Optional.empty()
                  : WaldTest.of(bands, subject.target, hypothesis == Null.CONSTANT));
    }

    /** The data count as one draw, so a p-value is never 0. */
    private double share(double[] values) {
      return Arrays.stream(values).filter(value -> value >= values[observed]).count()
          / (double) values.length;
    }
  }
}
