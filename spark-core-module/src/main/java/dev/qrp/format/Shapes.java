package dev.qrp.format;

import dev.qrp.common.Limits;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Checks that the arrays of a saved model fit each other, so that using it cannot fail. */
final class Shapes {
  private Shapes() {}

  static boolean isMatrix(double[][] matrix, int rows, int columns) {
    return matrix.length == rows && Arrays.stream(matrix).allMatch(row -> row.length == columns);
  }

  static void check(Saved.Model model, int designWidth) throws Damage {
    Saved.Estimates estimates = model.estimates();
    int width = designWidth;
    Damage.unless(!estimates.recodings().isEmpty(), "the terms and the recodings");
    for (Saved.Recoding step : estimates.recodings()) {
      Damage.unless(recodes(step, width), "the terms and the recodings");
      width = step.sources().length;
    }
    double[] taus = estimates.levels().taus();
    int projection = estimates.levels().projection();
    Damage.unless(
        taus.length > 0
            && taus.length <= Limits.QUANTILE_LEVELS
            && areLevels(taus)
            && (projection == 0 || (projection >= 4 && projection <= taus.length)),
        "the levels");
    Damage.unless(
        isMatrix(estimates.coefficients(), taus.length, width)
            && estimates.leastSquares().length == width,
        "the coefficients and the terms");
    Saved.Diagnostics diagnostics = model.diagnostics();
    Damage.unless(
        IntStream.of(
                    estimates.degreesOfFreedom().length,
                    estimates.factorColumns().length,
                    diagnostics.losses().length,
                    diagnostics.optimal().length,
                    diagnostics.remainders().length)
                .allMatch(length -> length == taus.length)
            && Arrays.stream(estimates.factorColumns())
                .allMatch(columns -> columns >= 0 && columns <= Limits.KERNEL_ENTRIES),
        "the levels and their results");
    Saved.Degrees degrees = estimates.degrees();
    Damage.unless(
        degrees.byLevel().length == taus.length
            && Arrays.stream(degrees.columns())
                .allMatch(column -> column >= 0 && column < designWidth)
            && Arrays.stream(degrees.byLevel())
                .allMatch(
                    level ->
                        (level.length == 0 || level.length == degrees.columns().length)
                            && Arrays.stream(level).allMatch(each -> each > 0)),
        "the degrees of freedom");
    SavedPenalties.check(model.penalties(), taus.length, designWidth);
    double[] coverages = model.calibration().coverages();
    Damage.unless(
        model.calibration().margins().length == coverages.length
            && (model.calibration().rows() == 0 || coverages.length > 0)
            && areLevels(coverages),
        "the coverages and their margins");
  }

  private static boolean areLevels(double[] values) {
    return IntStream.range(0, values.length)
        .allMatch(k -> values[k] > (k == 0 ? 0 : values[k - 1]) && values[k] < 1);
  }

  private static boolean recodes(Saved.Recoding step, int inputWidth) {
    int width = step.sources().length;
    return step.inputWidth() == inputWidth
        && width > 0
        && step.centres().length == width
        && step.scales().length == width
        && step.combinations().length == width
        && Arrays.stream(step.sources()).allMatch(source -> source >= 0 && source < inputWidth)
        && Arrays.stream(step.combinations())
            .allMatch(row -> row.length == 0 || row.length == inputWidth)
        && isMatrix(step.relations(), step.relations().length, inputWidth);
  }
}
