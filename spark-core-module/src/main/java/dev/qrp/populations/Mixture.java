package dev.qrp.populations;

import dev.qrp.data.Batches;
import dev.qrp.data.Cells;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Pass;
import dev.qrp.inference.Loadings;
import dev.qrp.inference.Points;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.model.Distribution;
import dev.qrp.model.Predictor;
import dev.qrp.model.ShapeTable;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * The distributions of the response over populations of points, each the weighted mean of its
 * points' conditional distributions (Chernozhukov, Fernández-Val and Melly, 2013).
 *
 * @param variable what the scenarios set and select by
 * @param required the columns in which a point must be complete
 * @param weights a column, or empty
 */
record Mixture(
    Predictor predictor,
    ShapeTable table,
    String variable,
    List<Scenario> scenarios,
    List<Field> required,
    String weights)
    implements Serializable {
  /**
   * A population, and how the model sees it.
   *
   * @param among the points with this value of the variable, less any that the model cannot score;
   *     empty for all points
   * @param setTo the value that the variable is given; empty to leave it
   * @param shift what is added to the variable
   */
  record Scenario(String among, String setTo, double shift) implements Serializable {
    Scenario(String among, String setTo) {
      this(among, setTo, 0);
    }
  }

  /** One point under one scenario. The same object stands for each point in turn. */
  static final class Point {
    final Distribution distribution;
    int scenario;
    double weight;

    /** Its place among the frame's complete rows. */
    int place;

    private RowMatrix design = RowMatrix.ofColumns(new double[0]);
    private int row;

    private Point(Distribution distribution) {
      this.distribution = distribution;
    }

    void addLoadings(double factor, double[] target) {
      design.addRow(row, factor, target);
    }
  }

  /** Adds a point to the sums of its scenario. */
  interface Tally extends Serializable {
    void add(Point point, double[][] sums);
  }

  Frame complete(Frame raw) {
    return predictor.design().spec().missingness().complete(raw, required);
  }

  double[] weightsOf(Frame frame) {
    double[] values =
        weights.isEmpty() ? Arithmetic.filled(frame.rows(), 1) : frame.numbers(weights);
    Loadings.checkWeights(values, weights);
    return values;
  }

  /** The places of the complete rows that have weight, and that a scenario selects. */
  int[] members(Frame frame, Scenario scenario) {
    double[] rowWeights = weightsOf(frame);
    IntStream weighted = IntStream.range(0, frame.rows()).filter(i -> rowWeights[i] > 0);
    if (scenario.among.isEmpty()) {
      return weighted.toArray();
    }
    Cells cells = frame.column(variable);
    return weighted
        .filter(i -> cells.labels()[(int) cells.values()[i]].equals(scenario.among))
        .toArray();
  }

  /** Some rows as the model sees them in a scenario. */
  Frame seen(Frame frame, int[] members, Scenario scenario) {
    Frame chosen = members.length == frame.rows() ? frame : frame.select(members);
    if (scenario.shift != 0) {
      return chosen.with(
          variable,
          Cells.numbers(
              Arrays.stream(chosen.numbers(variable))
                  .map(value -> value + scenario.shift)
                  .toArray()));
    }
    return scenario.setTo.isEmpty()
        ? chosen
        : Points.set(predictor.design().spec(), chosen, variable, scenario.setTo);
  }

  /** Visits the points of a complete frame, a scenario at a time. */
  void visit(Frame frame, Consumer<Point> visitor) {
    Point point = new Point(new Distribution(table, new double[table.taus().length]));
    double[] rowWeights = weightsOf(frame);
    for (point.scenario = 0; point.scenario < scenarios.size(); point.scenario++) {
      int[] members = members(frame, scenarios.get(point.scenario));
      Predictor.Encoded encoded =
          predictor.encode(seen(frame, members, scenarios.get(point.scenario)));
      double[][] fitted = predictor.byLevel(encoded);
      point.design = encoded.rows();
      for (int i = encoded.invalid().nextClearBit(0);
          i < members.length;
          i = encoded.invalid().nextClearBit(i + 1)) {
        predictor.gather(fitted, i, point.distribution.quantiles());
        point.row = i;
        point.place = members[i];
        point.weight = rowWeights[members[i]];
        visitor.accept(point);
      }
    }
  }

  /** One pass, which gives each scenario a matrix of sums. */
  double[][][] sum(Batches<Frame> points, String task, int height, int width, Tally tally) {
    return points.run(task, new Summing(this, height, width, tally));
  }

  private record Summing(Mixture mixture, int height, int width, Tally tally)
      implements Pass<Frame, double[][][]> {
    @Override
    public double[][][] over(int partition, Iterator<Frame> frames) {
      double[][][] sums = new double[mixture.scenarios.size()][height][width];
      frames.forEachRemaining(
          raw ->
              mixture.visit(
                  mixture.complete(raw), point -> tally.add(point, sums[point.scenario])));
      return sums;
    }

    @Override
    public long resultBytes() {
      return (long) Double.BYTES * mixture.scenarios.size() * height * width;
    }

    @Override
    public double[][][] merge(double[][][] left, double[][][] right) {
      IntStream.range(0, left.length).forEach(s -> Arithmetic.add(left[s], right[s]));
      return left;
    }
  }
}
