package dev.qrp.instruments;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.covariance.influence.EquationSums;
import dev.qrp.covariance.influence.Influences;
import dev.qrp.covariance.influence.Regression;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import dev.qrp.solver.Reweighting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The least squares of the endogenous columns d on the instruments and the exogenous terms. Arrays
 * have a row for each column of d.
 *
 * @param regression on the reduced columns
 * @param ownPart the same, less what the exogenous terms explain
 * @param index the weights on the reduced coefficients whose sums must vanish. They are those of
 *     two-stage least squares, so each sum falls by about 1 for each unit of its own α, and the
 *     other α leave it alone.
 */
record FirstStage(
    List<Endogenous> terms,
    int instruments,
    double[][] regression,
    double[][] ownPart,
    double[][] index,
    Translation translation) {
  /**
   * With fewer rows in the window, times the instruments' partial R², the sandwich cannot be
   * trusted. The study of instruments set this.
   */
  private static final double THIN = 45;

  /** A first-stage F of several times the limit for weak instruments. */
  private static final double SURELY_STRONG = 100;

  /**
   * One column of d.
   *
   * @param column R's
   * @param direction how all α move with a unit of its own, along the line on which the instruments
   *     notice least (Sanderson and Windmeijer, 2016)
   * @param explained the variance of that combination of d which the instruments alone explain
   * @param unexplained the variance that nothing explains
   */
  record Endogenous(
      int place,
      int column,
      String name,
      double[] direction,
      double explained,
      double unexplained) {
    double partialR2() {
      return explained / (explained + unexplained);
    }

    boolean isThin(EquationSums sums) {
      return sums.inWindow() * partialR2() < THIN;
    }
  }

  static FirstStage of(InstrumentColumns columns, Regression reduced) {
    EquationSums sums =
        Influences.derivatives(
            "the first stage",
            reduced.rows(),
            reduced.leastSquares(new double[reduced.rows().width()]));
    double[][] gram = sums.bread();
    double[][] regression = Arithmetic.product(sums.slopes(), reduced.inverse(gram).orElseThrow());
    double[][] projection = projection(gram, columns.exogenous());
    double[][] ownPart =
        Arithmetic.combine(1, regression, -1, Arithmetic.product(regression, projection));
    double[][] covariances = Arithmetic.product(ownPart, gram);
    Stream.of(covariances).forEach(row -> Arrays.fill(row, 0, columns.exogenous(), 0));
    List<String> names = columns.names();
    double[][] inverse =
        Factorisations.inverse(Arithmetic.product(covariances, Arithmetic.transpose(regression)))
            .orElseThrow(
                () ->
                    InputException.of(
                        names.size() == 1
                            ? "the instruments explain nothing of %s."
                            : "the instruments do not tell %s apart. An interaction such as d:g"
                                + " needs an instrument such as z:g.",
                        Text.list(names)));
    Block sample = reduced.pilot().rows();
    List<Endogenous> terms = new ArrayList<>();
    for (int j = 0; j < names.size(); j++) {
      double[] direction = Arithmetic.scaled(1 / inverse[j][j], inverse[j]);
      direction[j] = 1;
      double[] misses =
          Arithmetic.combine(
              1,
              Arithmetic.weightedSum(direction, sample.regressors()),
              -1,
              sample.design().times(Arithmetic.weightedSum(direction, regression)));
      terms.add(
          new Endogenous(
              j,
              columns.endogenous()[j],
              names.get(j),
              direction,
              Math.pow(
                  reduced
                      .varying()
                      .geometry()
                      .stepLength(Arithmetic.weightedSum(direction, ownPart)),
                  2),
              Arithmetic.dot(Arithmetic.multiply(misses, misses), sample.weights())
                  / Arithmetic.sum(sample.weights())));
    }
    return new FirstStage(
        terms,
        columns.instruments(),
        regression,
        ownPart,
        Arithmetic.product(inverse, covariances),
        Translation.of(columns, projection));
  }

  /** The matrix that takes a plane to its least squares on the first columns. */
  private static double[][] projection(double[][] gram, int first) {
    double[][] inverse =
        first == 0
            ? new double[0][]
            : Factorisations.inverse(
                    Stream.of(gram)
                        .limit(first)
                        .map(row -> Arrays.copyOf(row, first))
                        .toArray(double[][]::new))
                .orElseThrow();
    return Stream.of(gram)
        .map(
            row -> Arrays.copyOf(Arithmetic.times(inverse, Arrays.copyOf(row, first)), gram.length))
        .toArray(double[][]::new);
  }

  /** Whether so many rows would leave no doubt of the instruments' strength. */
  boolean isStrongIn(double rows) {
    return terms.stream()
        .allMatch(term -> rows * term.explained > SURELY_STRONG * instruments * term.unexplained);
  }

  /** The rows with y − d′α as their response. */
  static Reweighting less(double[] alpha) {
    return rows ->
        rows.withResponse(
            Arithmetic.combine(
                1, rows.response(), -1, Arithmetic.weightedSum(alpha, rows.regressors())));
  }

  /**
   * Two-stage least squares on the structural columns, given the response's least squares on the
   * reduced ones.
   */
  double[] twoStages(double[] ofResponse) {
    double[] alpha = Arithmetic.times(index, ofResponse);
    return translation.structural(
        Arithmetic.combine(1, ofResponse, -1, Arithmetic.weightedSum(alpha, regression)), alpha);
  }

  /** The rows that pick the instruments' coefficients from the reduced ones. */
  double[][] allInstruments() {
    int width = index[0].length;
    return IntStream.range(width - instruments, width)
        .mapToObj(
            column -> IntStream.range(0, width).mapToDouble(j -> j == column ? 1 : 0).toArray())
        .toArray(double[][]::new);
  }
}
