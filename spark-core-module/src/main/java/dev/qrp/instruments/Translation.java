package dev.qrp.instruments;

import dev.qrp.conditioning.Conditioned;
import dev.qrp.matrix.Coordinates;
import dev.qrp.numeric.Arithmetic;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Takes coefficients between the two sets of {@link InstrumentColumns}.
 *
 * @param toStructural for each reduced column, its exogenous part on the structural ones
 * @param toReduced for each exogenous structural column, the same on the reduced ones
 * @param planes each column of d on the structural ones
 * @param loadings of each α on the structural coefficients
 */
record Translation(
    double[][] toStructural, double[][] toReduced, double[][] planes, double[][] loadings) {
  /** The projection takes a reduced plane to its exogenous part. */
  static Translation of(InstrumentColumns columns, double[][] projection) {
    Conditioned structural = columns.structural();
    Conditioned reduced = columns.reduced();
    Coordinates coordinates = structural.encoder().coordinates();
    return new Translation(
        Arithmetic.product(
            projection,
            padded(columns.translation(reduced, structural), reduced.width(), structural.width())),
        padded(columns.translation(structural, reduced), structural.width(), reduced.width()),
        Arrays.copyOfRange(coordinates.planes(), columns.exogenous(), structural.width()),
        Arrays.stream(columns.endogenous())
            .mapToObj(coordinates::loadingsOf)
            .toArray(double[][]::new));
  }

  private static double[][] padded(double[][] first, int rows, int width) {
    return IntStream.range(0, rows)
        .mapToObj(row -> row < first.length ? first[row] : new double[width])
        .toArray(double[][]::new);
  }

  /** From α and the fit of y − d′α. */
  double[] structural(double[] reduced, double[] alpha) {
    return Arithmetic.combine(
        1, Arithmetic.weightedSum(reduced, toStructural), 1, Arithmetic.weightedSum(alpha, planes));
  }

  double[] alpha(double[] structural) {
    return Arithmetic.times(loadings, structural);
  }

  /** The fit of y − d′α that a structural plane implies. */
  double[] reduced(double[] structural) {
    return Arithmetic.weightedSum(
        Arithmetic.combine(1, structural, -1, Arithmetic.weightedSum(alpha(structural), planes)),
        toReduced);
  }
}
