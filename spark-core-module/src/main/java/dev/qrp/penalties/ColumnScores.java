package dev.qrp.penalties;

import dev.qrp.conditioning.Conditioned;
import dev.qrp.conditioning.Encoder;
import dev.qrp.data.Frame;
import dev.qrp.data.Pass;
import dev.qrp.exact.Certificate;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Plane;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The pass that finds the gradient of some optima in every column, those left out of the fit too.
 * The rows on a plane count by its certificate. Each result ends with the held-out loss.
 */
record ColumnScores(Encoder all, Encoder working, Geometry geometry, List<Probe> probes)
    implements Pass<Frame, double[][]> {
  private static final double PASS_BYTES = 30e6;

  record Probe(double tau, Fold fold, Plane plane, Certificate certificate)
      implements Serializable {}

  /** Scores the optima of some problems on one working set. */
  static List<LassoFit> of(
      LassoColumns columns,
      Conditioned rows,
      int[] added,
      List<LassoProblem> problems,
      List<MeasuredPlane> levels) {
    int width = columns.width();
    int together = (int) Math.max(1, PASS_BYTES / Double.BYTES / width);
    List<LassoFit> fits = new ArrayList<>();
    while (fits.size() < levels.size()) {
      List<Probe> probes =
          IntStream.range(fits.size(), Math.min(levels.size(), fits.size() + together))
              .mapToObj(
                  p ->
                      new Probe(
                          problems.get(p).tau(),
                          problems.get(p).fold(),
                          levels.get(p).plane(),
                          levels.get(p).certificate()))
              .toList();
      for (double[] sums :
          rows.table()
              .run(
                  "checking all columns",
                  new ColumnScores(columns.all(), rows.encoder(), rows.geometry(), probes))) {
        LassoProblem problem = problems.get(fits.size());
        MeasuredPlane level = levels.get(fits.size());
        fits.add(
            new LassoFit(
                problem,
                added,
                level,
                withExactZeros(columns, rows, level.plane().coefficients()),
                Arrays.stream(sums, 0, width)
                    .map(sum -> Math.abs(sum) / problem.fold().weight())
                    .toArray(),
                sums[width]));
      }
    }
    return fits;
  }

  /** Clears the penalised coefficients that move no fitted value by more than its last digit. */
  private static double[] withExactZeros(
      LassoColumns columns, Conditioned rows, double[] coefficients) {
    int[] origins = rows.encoder().coordinates().origins();
    double rounding = Math.ulp(rows.geometry().size(coefficients)) + Plane.LARGEST_TIE;
    return IntStream.range(0, origins.length)
        .mapToDouble(
            place ->
                columns.loads()[origins[place]] > 0
                        && Math.abs(coefficients[place])
                                * Math.sqrt(rows.geometry().gram()[place][place])
                            <= rounding
                    ? 0
                    : coefficients[place])
        .toArray();
  }

  @Override
  public double[][] over(int partition, Iterator<Frame> frames) {
    double[][] sums = new double[probes.size()][all.coordinates().width() + 1];
    frames.forEachRemaining(
        frame -> {
          Block raw = all.design().block(frame);
          RowMatrix everyColumn = all.coordinates().apply(raw.design());
          Block block = geometry.measure(working.recode(raw));
          double[] signs = new double[block.rows()];
          double[] gradient = new double[everyColumn.width() + 1];
          double[] seen = {};
          for (int p = 0; p < sums.length; p++) {
            Probe probe = probes.get(p);
            seen =
                p > 0 && probe.fold.equals(probes.get(p - 1).fold) ? seen : probe.fold.seen(block);
            double[] next = signs(probe, block, seen, sums[p]);
            move(gradient, signs, next, everyColumn);
            Arithmetic.add(sums[p], gradient);
            signs = next;
          }
        });
    return sums;
  }

  /** The rows' scores in the fit. It adds up the loss of the others. */
  private double[] signs(Probe probe, Block block, double[] seen, double[] sums) {
    double[] residuals = probe.plane.residuals(block, geometry);
    double[] signs = new double[residuals.length];
    double heldOut = 0;
    for (int i = 0; i < signs.length; i++) {
      double sign =
          block.weights()[i] * (probe.certificate.below(block, i, residuals[i]) - probe.tau);
      signs[i] = seen[i] * sign;
      heldOut -= (sign - signs[i]) * residuals[i];
    }
    sums[sums.length - 1] += heldOut;
    return signs;
  }

  /** Along a path few rows change sides, so a gradient is mostly that of the probe before. */
  private static void move(double[] gradient, double[] before, double[] signs, RowMatrix rows) {
    int[] changed = IntList.where(signs.length, i -> signs[i] != before[i]);
    if (changed.length > signs.length / 5) {
      Arrays.fill(gradient, 0);
      rows.addTransposeTimes(signs, gradient);
      return;
    }
    for (int row : changed) {
      rows.addRow(row, signs[row] - before[row], gradient);
    }
  }

  @Override
  public long resultBytes() {
    return (long) probes.size() * all.coordinates().width() * Double.BYTES;
  }

  @Override
  public double[][] merge(double[][] left, double[][] right) {
    Arithmetic.add(left, right);
    return left;
  }
}
