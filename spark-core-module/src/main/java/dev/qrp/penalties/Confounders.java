package dev.qrp.penalties;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.conditioning.Encoder;
import dev.qrp.data.Frame;
import dev.qrp.data.Pass;
import dev.qrp.data.Table;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.ColumnSums;
import dev.qrp.matrix.GramSum;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import dev.qrp.numeric.Normal;
import dev.qrp.shards.Pilot;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The second selection of Belloni, Chernozhukov and Kato (2019): the columns that predict the
 * focus. A column that the lasso missed biases a focus coefficient by the product of its own
 * coefficient and its part in that prediction, so after both selections the bias is of second
 * order.
 *
 * <p>The selection is forward, by tests (Kozbur, 2020). Each focus column is regressed on the
 * columns so far, and those whose correlation with the residual is beyond chance join them. That is
 * done with the rows' own weights, and again with the density at the fit, which is what the bias
 * depends on but which rests on fewer rows.
 */
public final class Confounders {
  private static final int MOST_ROUNDS = 20;
  private static final int WEIGHINGS = 2;

  /** The columns that one test is expected to let in by chance. */
  private static final double FALSE_COLUMNS = 0.5;

  private static final double RIDGE = 1e-9;

  private Confounders() {}

  /** The lasso's columns, and those that predict the focus. */
  public static int[] with(Selected lasso, LassoColumns columns, Progress progress) {
    int most = (int) Math.min(Limits.COLUMNS, columns.base().count() / 2) - columns.base().width();
    int[] set = lasso.selected();
    if (set.length > most) {
      throw InputException.of(
          "the lasso kept %s, too many for a refit with standard errors on %s. Raise lambda, or let"
              + " the rule \"auto\" choose it.",
          Text.count(set.length, "column"), Text.count(columns.base().count(), "row"));
    }
    Windows windows = Windows.of(lasso, columns);
    for (int round = 0; ; round++) {
      int[] found =
          predictors(
              set,
              1 + (set.length - lasso.selected().length) / 2,
              lasso.description().focus(),
              windows,
              columns);
      if (found.length == 0) {
        return set;
      } else if (round == MOST_ROUNDS || set.length + found.length > most) {
        progress.warn(
            Warning.Kind.MANY_CONTROLS,
            "more columns predict the focus than a refit can hold, so its estimates may be biased"
                + " and its intervals may cover too seldom.");
        return set;
      }
      set = IntStream.concat(Arrays.stream(set), Arrays.stream(found)).sorted().toArray();
    }
  }

  /** The columns outside a set that best predict what it leaves of each focus column. */
  private static int[] predictors(
      int[] set, int each, int[] focus, Windows windows, LassoColumns columns) {
    Encoder encoder = columns.encoder(set);
    Table table = columns.base().table();
    GramSum[] grams = table.run("regressing the focus", new Regressing(encoder, windows));
    double threshold = -Normal.quantile(Math.min(0.025, FALSE_COLUMNS / 2 / columns.width()));
    IntStream.Builder found = IntStream.builder();
    double[][][] inverses =
        Arrays.stream(grams).map(Confounders::inverse).toArray(double[][][]::new);
    int[] origins = encoder.coordinates().origins();
    int[] places =
        IntStream.range(0, origins.length)
            .filter(place -> Arrays.binarySearch(focus, origins[place]) >= 0)
            .toArray();
    int together = Math.max(1, 400_000 / columns.width());
    for (int from = 0; from < places.length; from += together) {
      int[] turn = Arrays.copyOfRange(places, from, Math.min(places.length, from + together));
      // A column of the inverse, as loadings, gives the residual of that column on the others.
      double[][][] residuals =
          Arrays.stream(inverses)
              .map(
                  inverse ->
                      Arrays.stream(turn)
                          .mapToObj(place -> inverse[place])
                          .toArray(double[][]::new))
              .toArray(double[][][]::new);
      for (Sums sums :
          table.run(
              "testing columns against the focus",
              new Testing(columns.all(), encoder, windows, residuals))) {
        Arrays.stream(columns.candidates())
            .filter(j -> Arrays.binarySearch(set, j) < 0 && sums.statistic(j) > threshold)
            .boxed()
            .sorted(Comparator.comparingDouble(j -> -sums.statistic(j)))
            .limit(each)
            .forEach(found::add);
      }
    }
    return found.build().distinct().toArray();
  }

  /** Columns may be collinear, or empty within the windows. */
  private static double[][] inverse(GramSum sum) {
    double[][] gram = sum.total();
    IntStream.range(0, gram.length)
        .forEach(j -> gram[j][j] = gram[j][j] > 0 ? gram[j][j] * (1 + RIDGE) : 1);
    return Factorisations.inverse(gram).orElseThrow();
  }

  /** Windows about the lasso's planes, whose indicators stand for the density there. */
  private record Windows(Encoder encoder, double[][] planes, double[] halfWidths)
      implements Serializable {
    static Windows of(Selected lasso, LassoColumns columns) {
      Conditioned rows = columns.rows(lasso.selected());
      Pilot pilot = Pilot.draw(rows, 5000);
      List<MeasuredPlane> levels = lasso.optimum().levels();
      return new Windows(
          lasso.encoder(),
          levels.stream().map(level -> level.plane().coefficients()).toArray(double[][]::new),
          levels.stream()
              .mapToDouble(
                  level ->
                      pilot.distanceHolding(
                          Math.min(level.tau(), 1 - level.tau()),
                          level.plane(),
                          rows.geometry(),
                          false))
              .toArray());
    }

    /** The rows' own weights, and those times the number of windows that hold each. */
    double[][] weighings(Block raw) {
      Block block = encoder.recode(raw);
      double[] weights = new double[block.rows()];
      for (int k = 0; k < planes.length; k++) {
        double[] fitted = block.design().times(planes[k]);
        for (int i = 0; i < weights.length; i++) {
          weights[i] +=
              Math.abs(block.response()[i] - fitted[i]) <= halfWidths[k] ? block.weights()[i] : 0;
        }
      }
      return new double[][] {block.weights(), weights};
    }
  }

  private record Regressing(Encoder encoder, Windows windows) implements Pass<Frame, GramSum[]> {
    @Override
    public GramSum[] over(int partition, Iterator<Frame> frames) {
      GramSum[] grams =
          Stream.generate(() -> new GramSum(encoder.coordinates().width()))
              .limit(WEIGHINGS)
              .toArray(GramSum[]::new);
      frames.forEachRemaining(
          frame -> {
            Block raw = encoder.design().block(frame);
            RowMatrix design = encoder.coordinates().apply(raw.design());
            double[][] weighings = windows.weighings(raw);
            IntStream.range(0, WEIGHINGS).forEach(w -> grams[w].add(design, weighings[w]));
          });
      return grams;
    }

    @Override
    public long resultBytes() {
      return (long) WEIGHINGS
          * encoder.coordinates().width()
          * encoder.coordinates().width()
          * Double.BYTES;
    }

    @Override
    public GramSum[] merge(GramSum[] left, GramSum[] right) {
      Arrays.setAll(left, w -> left[w].merge(right[w]));
      return left;
    }
  }

  /** With v a weighted residual: Σ vz, and the columns' spread under the weights v². */
  static final class Sums implements Serializable {
    private static final long serialVersionUID = 1L;

    private final double[] products;
    private final ColumnSums spread;

    Sums(int width) {
      products = new double[width];
      spread = new ColumnSums(width);
    }

    /** A t statistic that allows for unequal variances. */
    double statistic(int column) {
      double error = spread.deviation(column) * Math.sqrt(spread.weight());
      return error > 0 ? Math.abs(products[column]) / error : 0;
    }
  }

  /** The residuals' loadings are by weighing and focus column. */
  private record Testing(Encoder all, Encoder encoder, Windows windows, double[][][] residuals)
      implements Pass<Frame, Sums[]> {
    @Override
    public Sums[] over(int partition, Iterator<Frame> frames) {
      int count = residuals[0].length;
      Sums[] sums =
          Stream.generate(() -> new Sums(all.coordinates().width()))
              .limit((long) WEIGHINGS * count)
              .toArray(Sums[]::new);
      frames.forEachRemaining(
          frame -> {
            Block raw = all.design().block(frame);
            RowMatrix everyColumn = all.coordinates().apply(raw.design());
            RowMatrix design = encoder.coordinates().apply(raw.design());
            double[][] weighings = windows.weighings(raw);
            for (int s = 0; s < sums.length; s++) {
              double[] weighted =
                  Arithmetic.multiply(
                      weighings[s / count], design.times(residuals[s / count][s % count]));
              everyColumn.addTransposeTimes(weighted, sums[s].products);
              sums[s].spread.add(everyColumn, Arithmetic.multiply(weighted, weighted));
            }
          });
      return sums;
    }

    @Override
    public long resultBytes() {
      return 6L * WEIGHINGS * residuals[0].length * all.coordinates().width() * Double.BYTES;
    }

    @Override
    public Sums[] merge(Sums[] left, Sums[] right) {
      for (int s = 0; s < left.length; s++) {
        Arithmetic.add(left[s].products, right[s].products);
        left[s].spread.merge(right[s].spread);
      }
      return left;
    }
  }
}
