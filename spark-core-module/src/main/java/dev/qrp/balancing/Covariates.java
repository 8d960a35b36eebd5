package dev.qrp.balancing;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.data.Cells;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.SplitTable;
import dev.qrp.data.Table;
import dev.qrp.formula.ModelSpec;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.terms.Description;
import dev.qrp.terms.Design;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.moment.Mean;
import org.apache.commons.math3.stat.descriptive.moment.StandardDeviation;

/**
 * The columns z that are to be balanced. Frames and blocks carry them near their standard form,
 * beside each row's arm.
 *
 * @param design has an intercept
 * @param arms the control first
 * @param treatedOnly whether the population leaves out the control arm
 */
public record Covariates(
    Design design,
    double[] centres,
    double[] scales,
    String arm,
    List<String> arms,
    boolean treatedOnly)
    implements Serializable {
  private static final Field ARM = Field.derived("arm");

  public static Covariates of(
      Description description, String arm, List<String> arms, boolean treatedOnly) {
    Design design = description.design();
    if (!design.hasIntercept()
        || design.hasOffset()
        || design.spec().formula().parts().kind().isPresent()
        || design.names().size() < 2) {
      throw new InputException(
          "the terms to balance must be plain ones, with an intercept and without an offset or a"
              + " bar.");
    }
    Limits.check(design.names().size() - 1, Limits.BALANCED_COLUMNS, "columns to balance");
    double[] centres = new double[design.names().size()];
    double[] scales = Arithmetic.ones(centres.length).clone();
    for (int j = 1; j < centres.length; j++) {
      double[] column = description.sample().design().column(j);
      double deviation = new StandardDeviation().evaluate(column);
      centres[j] = new Mean().evaluate(column);
      scales[j] = deviation > 0 ? deviation : Math.max(1, Math.abs(centres[j]));
    }
    return new Covariates(design, centres, scales, arm, arms, treatedOnly);
  }

  /** With the intercept. */
  public int width() {
    return centres.length;
  }

  boolean isInPopulation(int number) {
    return number > 0 || !treatedOnly;
  }

  private static Field field(int column) {
    return Field.derived("covariate " + column);
  }

  public ModelSpec carriedBy(ModelSpec spec) {
    ModelSpec wider = spec.carrying(ARM);
    for (int j = 1; j < width(); j++) {
      wider = wider.carrying(field(j));
    }
    return wider;
  }

  /**
   * The rows that have all covariates, with their columns. Those are many, so they are never kept.
   */
  public Table added(Table rows) {
    return new SplitTable(rows, frame -> List.of(added(frame)));
  }

  private Frame added(Frame raw) {
    Frame frame = design.spec().rowsToFit(raw);
    RowMatrix columns = design.rows(frame);
    frame = frame.with(ARM, Cells.numbers(frame.column(arm).placesAmong(arms)));
    for (int j = 1; j < width(); j++) {
      double centre = centres[j];
      double scale = scales[j];
      frame =
          frame.with(
              field(j),
              Cells.numbers(
                  Arrays.stream(columns.column(j))
                      .map(value -> (value - centre) / scale)
                      .toArray()));
    }
    return frame;
  }

  RowMatrix of(Block block) {
    return RowMatrix.ofColumns(
        IntStream.range(0, width())
            .mapToObj(j -> j == 0 ? Arithmetic.ones(block.rows()) : block.carried(field(j)))
            .toArray(double[][]::new));
  }

  /** The places of an arm's rows. */
  static int[] rowsOf(int number, Block block) {
    double[] own = block.carried(ARM);
    return IntList.where(own.length, i -> own[i] == number);
  }
}
