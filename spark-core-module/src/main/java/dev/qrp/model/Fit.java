package dev.qrp.model;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.matrix.Coordinates;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.numeric.Logits;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.Feature;
import dev.qrp.options.FitKind;
import dev.qrp.options.FitMethod;
import dev.qrp.summary.RowSketch;
import dev.qrp.terms.Description;
import dev.qrp.terms.Design;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A fitted process: all that prediction and inference need, without the data.
 *
 * @param coefficients by level, on the working columns and in the response's units
 * @param leastSquares the mean regression on the same columns; zeros under the lasso
 * @param estimatedCovariance also of coefficients that the lasso selected, for which it is wrong.
 *     Use {@link #covariance}.
 */
public record Fit(
    Design design,
    Coordinates coordinates,
    LevelGrid grid,
    double[][] coefficients,
    double[] leastSquares,
    Covariance estimatedCovariance,
    List<Description.Variable> variables,
    Diagnostics diagnostics,
    Penalties penalties,
    Calibration calibration,
    Particulars particulars,
    PooledShape shape)
    implements Serializable {
  private static final String SPREAD = "Fit again with its step, such as --rounded 1 for counts.";

  /** How the fit went. The arrays are by level. */
  public record Diagnostics(
      FitMethod method,
      ErrorMethod errors,
      long rows,
      long rowsDropped,
      long zeroWeightRows,
      int shards,
      int passes,
      long rowsCollected,
      List<Warning> warnings,
      Map<String, Double> seconds,
      double[] losses,
      boolean[] optimal,
      double[] remainders,
      RowSketch sketch)
      implements Serializable {
    /** Those of a positive weight. */
    public long fittedRows() {
      return rows - zeroWeightRows;
    }

    public List<String> messages() {
      return Warning.messages(warnings);
    }
  }

  public FitKind kind() {
    if (penalties.lasso().rule().isEmpty()) {
      return penalties.curves().isEmpty() ? particulars.kind() : FitKind.CURVES;
    }
    return penalties.lasso().focus().length == 0 ? FitKind.LASSO : FitKind.FOCUS;
  }

  public boolean supports(Feature feature) {
    return kind().supports(feature);
  }

  /** None after selection, so that no question can use naive errors. See {@link #about}. */
  public Covariance covariance() {
    return supports(Feature.ERRORS_OF_ALL_TERMS)
        ? estimatedCovariance
        : Covariance.none(grid.size());
  }

  /** The fit for a question about some of R's columns: with errors if each may have them. */
  public Fit about(int... columns) {
    if (Arrays.stream(columns).anyMatch(this::lacksErrors)) {
      return with(Covariance.none(grid.size()));
    }
    return kind() == FitKind.FOCUS
            && columns.length > 0
            && Arrays.stream(columns).allMatch(penalties.lasso()::allowsErrors)
        ? with(Penalties.NONE)
        : this;
  }

  /** Whether the errors allow for no dependence, declared or found. */
  public boolean takesRowsAsIndependent() {
    return design.spec().dependence().isEmpty() && !allowsForFoundDependence();
  }

  /** Whether the errors allow for dependence that no option declared. */
  public boolean allowsForFoundDependence() {
    return found(Warning.Kind.DEPENDENCE_ALLOWED_FOR);
  }

  private boolean found(Warning.Kind kind) {
    return diagnostics.warnings().stream().anyMatch(warning -> warning.kind() == kind);
  }

  /** Whether neither the lasso nor too few units deny one of R's columns a standard error. */
  public boolean allowsErrors(int column) {
    return penalties.lasso().allowsErrors(column) && !lacksErrors(column);
  }

  /** The fit's warnings that concern the estimates of some of R's columns at some levels. */
  public List<Warning> doubts(int[] columns, double[] levels) {
    Set<String> names =
        Stream.concat(
                Arrays.stream(columns).mapToObj(design.names()::get),
                design.spans().stream()
                    .filter(
                        span ->
                            Arrays.stream(columns)
                                .anyMatch(column -> span.from() <= column && column < span.to()))
                    .map(Design.Span::label))
            .collect(Collectors.toSet());
    return diagnostics.warnings().stream()
        .filter(
            warning ->
                warning.kind().doubtsEstimates()
                    && (warning.terms().isEmpty()
                        || warning.terms().stream().anyMatch(names::contains))
                    && (warning.levels().isEmpty()
                        || Arrays.stream(levels).anyMatch(warning.levels()::contains)))
        .toList();
  }

  /** Whether one of R's columns rests on too few clusters or periods to have a standard error. */
  public boolean lacksErrors(int column) {
    return diagnostics.warnings().stream()
        .anyMatch(
            warning ->
                warning.kind() == Warning.Kind.LONE_UNITS
                    && warning.terms().contains(design.names().get(column)));
  }

  public Fit with(Penalties newPenalties) {
    return with(newPenalties, calibration, particulars, shape);
  }

  public Fit with(Covariance newCovariance) {
    return at(grid, coefficients, newCovariance);
  }

  public Fit with(Calibration newCalibration) {
    return with(penalties, newCalibration, particulars, shape);
  }

  public Fit with(Particulars newParticulars) {
    return with(penalties, calibration, newParticulars, shape);
  }

  public Fit with(PooledShape newShape) {
    return with(penalties, calibration, particulars, newShape);
  }

  private Fit with(
      Penalties penalised, Calibration calibrated, Particulars found, PooledShape pooled) {
    return new Fit(
        design,
        coordinates,
        grid,
        coefficients,
        leastSquares,
        estimatedCovariance,
        variables,
        diagnostics,
        penalised,
        calibrated,
        found,
        pooled);
  }

  /** What turns the fitted quantiles into a whole distribution. */
  public ShapeTable shapeTable() {
    if (grid.size() < 2) {
      throw new InputException(
          "a whole distribution needs at least two fitted levels, and the model has one. Fit again"
              + " with more, such as 0.1,0.5,0.9.");
    }
    return new ShapeTable(taus(), shape, diagnostics.fittedRows());
  }

  /**
   * The weights on the fitted levels that give the quantile at any level. Without a pooled shape,
   * they are those of straight lines.
   */
  public double[] weights(double tau) {
    boolean inside = tau >= taus()[0] && tau <= taus()[grid.size() - 1];
    if (grid.indexOf(tau) >= 0 || !shape.isLearnt() || (inside && grid.projection() > 0)) {
      return grid.weights(tau);
    }
    checkReach(tau);
    return shapeTable().weights(tau);
  }

  /** Whether the quantile at a level is more than a guess. */
  public boolean knows(double tau) {
    return shape.isLearnt()
        || grid.indexOf(tau) >= 0
        || grid.size() < 2
        || grid.projection() > 0
        || shapeTable().knows(Logits.of(tau));
  }

  public Bracket bracket(double coverage) {
    Bracket bracket = calibration.bracket(grid, coverage);
    if (!shape.isLearnt()) {
      bracket.checkInside(grid);
    }
    return bracket;
  }

  /** Whether a row of the fit's data could lie as far out as a level. */
  public boolean reaches(double tau) {
    return (tau >= taus()[0] && tau <= taus()[grid.size() - 1])
        || isWithinReach(tau, diagnostics.fittedRows());
  }

  private static boolean isWithinReach(double tau, long rows) {
    return Math.min(tau, 1 - tau) * rows > 1 - 1e-6;
  }

  public void checkReach(double tau) {
    if (!reaches(tau)) {
      checkReach(tau, diagnostics.fittedRows());
    }
  }

  public static void checkReach(double tau, long rows) {
    if (!isWithinReach(tau, rows)) {
      throw InputException.of(
          "the level %s is further out than %s can reach. Keep it between 1/%d and 1 - 1/%d.",
          Text.number(tau), Text.count(rows, "row"), rows, rows);
    }
  }

  /** Whether the response has coarse steps, between which no quantile tells a probability. */
  public boolean isDiscrete() {
    return found(Warning.Kind.DISCRETE_RESPONSE);
  }

  /** The thresholds are those that are the same for all rows, on the formula's scale. */
  public void checkProbabilities(double... thresholds) {
    if (isDiscrete()) {
      throw new InputException(
          "the response is discrete, so its quantiles do not tell its probabilities. " + SPREAD);
    }
    // A curve that should lie flat on a point mass passes just above or below it, and the
    // probability there jumps with its side.
    if (found(Warning.Kind.CENSORED_RESPONSE)
        && !design.spec().formula().predictors().stream().allMatch(design::isDiscrete)
        && Arrays.stream(thresholds).anyMatch(value -> value == shape.floor())
        && shape.floor() > Double.NEGATIVE_INFINITY) {
      throw InputException.of(
          "the fit does not tell how many responses lie at their floor of %1$s. Fit again with"
              + " --censored-below %1$s, or use other values.",
          Text.number(shape.floor()));
    }
  }

  /** For a result that a fit without a pooled shape leaves empty. */
  public Warning unknown(String result) {
    return Warning.of(
        Warning.Kind.BEYOND_LEVELS,
        "the model does not know the distribution beyond its levels, or between two that are over"
            + " 0.1 apart, so %s. %s",
        result,
        !supports(Feature.SHAPE)
            ? "This kind of fit cannot learn the rest, so fit more levels, such as 0.02:0.98:0.04."
            : isDiscrete() ? SPREAD : "It was saved before version 0.4.0: fit it again.");
  }

  /** The same coefficients, with points written on other columns. */
  public Fit on(Design newDesign, Coordinates newCoordinates) {
    return new Fit(
        newDesign,
        newCoordinates,
        grid,
        coefficients,
        leastSquares,
        estimatedCovariance,
        variables,
        diagnostics,
        penalties,
        calibration,
        particulars,
        shape);
  }

  /**
   * For a question about other levels. What is not a coefficient or its covariance stays by the old
   * ones.
   */
  public Fit at(LevelGrid newGrid, double[][] newCoefficients, Covariance newCovariance) {
    return new Fit(
        design,
        coordinates,
        newGrid,
        newCoefficients,
        leastSquares,
        newCovariance,
        variables,
        diagnostics,
        penalties,
        calibration,
        particulars,
        Arrays.equals(newGrid.taus(), taus()) ? shape : PooledShape.NONE);
  }

  public double[] taus() {
    return grid.taus();
  }

  /** The working loadings of one of R's coefficients; all zero if its column was dropped. */
  public double[] loadingsOf(int column) {
    return coordinates.loadingsOf(column);
  }

  /** Loadings on R's columns as loadings on the working ones. */
  public double[] loadings(double[] onColumns) {
    return coordinates.apply(RowMatrix.ofRow(onColumns)).row(0);
  }

  /**
   * Whether a column was redundant, and so has no coefficient. One that the lasso left out has 0.
   */
  public boolean isDropped(int column) {
    return !penalties.lasso().shrinks(column)
        && Arrays.stream(coordinates.origins()).noneMatch(origin -> origin == column);
  }
}
