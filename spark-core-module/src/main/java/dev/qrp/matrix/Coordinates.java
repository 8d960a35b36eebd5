package dev.qrp.matrix;

import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The well-conditioned, full-rank columns in which a model is fitted and stored. Centring, scaling
 * and dropping are linear, so loadings on R's columns map to loadings on these.
 */
public record Coordinates(List<Recoding> steps) implements Serializable {

  public Coordinates then(Recoding step) {
    return new Coordinates(Stream.concat(steps.stream(), Stream.of(step)).toList());
  }

  /**
   * With more of the design's columns, centred and scaled, after these. Later steps pass them on.
   */
  public Coordinates widened(Recoding added) {
    List<Recoding> wider =
        new ArrayList<>(List.of(steps.get(0).beside(added, steps.get(0).inputWidth())));
    int count = added.sources().length;
    for (Recoding step : steps.subList(1, steps.size())) {
      int width = step.inputWidth() + count;
      wider.add(
          step.beside(
              Recoding.identity(width).keeping(IntStream.range(step.inputWidth(), width).toArray()),
              width));
    }
    return new Coordinates(List.copyOf(wider));
  }

  /** The working loadings of one of R's coefficients; all zero if its column is not among these. */
  public double[] loadingsOf(int column) {
    double[] unit = new double[steps.get(0).inputWidth()];
    unit[column] = 1;
    // Only the intercept takes part in centring, which needs dense columns.
    return apply(column == 0 ? RowMatrix.ofRow(unit) : RowMatrix.sparse(unit.length, unit)).row(0);
  }

  /**
   * For each of the {@link #origins}, the plane on which that column alone has a coefficient, of 1.
   */
  public double[][] planes() {
    return Factorisations.invertLower(
        Arithmetic.transpose(
            Arrays.stream(origins()).mapToObj(this::loadingsOf).toArray(double[][]::new)));
  }

  public int width() {
    return steps.get(steps.size() - 1).sources().length;
  }

  public RowMatrix apply(RowMatrix rows) {
    RowMatrix recoded = rows;
    for (Recoding step : steps) {
      recoded = step.apply(recoded);
    }
    return recoded;
  }

  /** The design's column that each working column came from. */
  public int[] origins() {
    int[] origins = IntStream.range(0, steps.get(0).inputWidth()).toArray();
    for (Recoding step : steps) {
      int[] earlier = origins;
      origins = Arrays.stream(step.sources()).map(source -> earlier[source]).toArray();
    }
    return origins;
  }

  /**
   * The rows that are not finite, or that break a linear relation which held on all training rows,
   * as a row in an empty cell does. The data say nothing about those.
   */
  public BitSet unsupported(RowMatrix rows) {
    BitSet unsupported = new BitSet();
    double[] zeros = rows.times(new double[rows.width()]);
    for (int i = 0; i < zeros.length; i++) {
      unsupported.set(i, Double.isNaN(zeros[i]));
    }
    RowMatrix recoded = rows;
    for (int s = 1; s < steps.size(); s++) {
      recoded = steps.get(s - 1).apply(recoded);
      for (double[] relation : steps.get(s).relations()) {
        double[] gaps = recoded.times(relation);
        IntStream.range(0, gaps.length)
            .filter(i -> Math.abs(gaps[i]) > 1)
            .forEach(unsupported::set);
      }
    }
    return unsupported;
  }

  public boolean hasRelations() {
    return steps.stream().skip(1).anyMatch(step -> step.relations().length > 0);
  }

  /**
   * A blend of each row's gaps from all relations. A panel's relations hold between the rows of a
   * unit, so a row that its unit supports is within 1 of that unit's blend.
   */
  public double[] blendedGaps(RowMatrix rows) {
    return blendedAfterFirstStep(steps.get(0).apply(rows));
  }

  public double[] blendedAfterFirstStep(RowMatrix rows) {
    double[] blend = new double[rows.rows()];
    RowMatrix recoded = rows;
    int count = steps.stream().skip(1).mapToInt(step -> step.relations().length).sum();
    int place = 0;
    for (Recoding step : steps.subList(1, steps.size())) {
      for (double[] relation : step.relations()) {
        // Weights in no simple ratio, so that gaps do not cancel.
        Arithmetic.add(
            blend,
            Arithmetic.scaled(
                Math.exp(-place++ / (double) count) / count, recoded.times(relation)));
      }
      recoded = step.apply(recoded);
    }
    return blend;
  }
}
