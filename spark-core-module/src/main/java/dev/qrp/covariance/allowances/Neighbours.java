package dev.qrp.covariance.allowances;

import dev.qrp.conditioning.Conditioned;
import dev.qrp.conditioning.Encoder;
import dev.qrp.covariance.EffectiveSample;
import dev.qrp.covariance.FittedRows;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Pass;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Options;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the coefficients that rows pull the same way when they follow each other in the input. Each
 * stretch of rows is first centred, so that a table that is merely sorted by some column passes.
 */
final class Neighbours {
  /** Rows in a run whose pulls are multiplied, and in a stretch that is centred. */
  private static final int[][] SCALES = {{4, 64}, {32, 1024}};

  private static final int MOST_BLOCKS = 48;
  private static final int MOST_COEFFICIENTS = 24;
  private static final int FEWEST_ROWS = 100;

  /**
   * The study of placebos set these: the share by which the variance grows, and its t statistic.
   */
  private static final double MATTERS = 0.15;

  private static final double CERTAIN = 3.6;

  /** If the response moves one way in this share of its steps, the rows were sorted by it. */
  private static final double SORTED = 0.85;

  private Neighbours() {}

  static List<EffectiveSample> alike(FittedRows fitted, List<EffectiveSample> supports) {
    Conditioned rows = fitted.rows();
    // A panel's rows are no longer in the order of the input, and the copies of a row never had
    // one.
    if (rows.count() < FEWEST_ROWS
        || !fitted.settings().isDefault(Options.COUNTS)
        || rows.encoder().design().isPanel()
        || !rows.encoder().design().spec().columns(Field.Role.TIME).isEmpty()) {
      return List.of();
    }
    // A rare category's pull is mostly zero, and tells little.
    List<EffectiveSample> checked =
        supports.stream()
            .sorted(Comparator.comparingDouble(support -> -support.rows()))
            .limit(MOST_COEFFICIENTS)
            .toList();
    int last = fitted.levels().size() - 1;
    List<MeasuredPlane> some =
        IntStream.of(last / 10, last / 2, last - last / 10)
            .distinct()
            .mapToObj(fitted.levels()::get)
            .toList();
    double[][] sums =
        rows.given()
            .glance(
                "comparing neighbouring rows",
                new Multiplying(
                    rows.encoder(),
                    some.stream()
                        .map(level -> level.plane().coefficients())
                        .toArray(double[][]::new),
                    some.stream().mapToDouble(MeasuredPlane::tau).toArray(),
                    checked.stream().map(EffectiveSample::direction).toArray(double[][]::new),
                    fitted.informative()));
    double[] steps = sums[sums.length - 1];
    if (Math.max(steps[0], steps[1]) > SORTED * (steps[0] + steps[1])) {
      return List.of();
    }
    return IntStream.range(0, sums.length - 1)
        .filter(
            at ->
                sums[at][0] / sums[at][2] > MATTERS
                    && sums[at][0] > CERTAIN * Math.sqrt(sums[at][1]))
        .mapToObj(at -> checked.get(at / SCALES.length % checked.size()))
        .toList();
  }

  /**
   * For a shift and for a change of spread, and each coefficient and scale: the sum of the products
   * of different rows in a run, the sum of its squares by run, and the rows' own variance. Last
   * come the numbers of steps in which the response rises and falls.
   */
  private record Multiplying(
      Encoder encoder,
      double[][] planes,
      double[] taus,
      double[][] directions,
      FittedRows.Informative informative)
      implements Pass<Frame, double[][]> {
    @Override
    public double[][] over(int partition, Iterator<Frame> frames) {
      double[][] sums = new double[2 * directions.length * SCALES.length + 1][3];
      for (int seen = 0; seen < MOST_BLOCKS && frames.hasNext(); seen++) {
        Block block = encoder.apply(frames.next());
        double[][] scores = new double[2][block.rows()];
        for (int k = 0; k < taus.length; k++) {
          double[] fitted = block.design().times(planes[k]);
          for (int i = 0; i < fitted.length; i++) {
            double score =
                informative.test(block, i, fitted[i])
                    ? block.weights()[i] * (taus[k] - (block.response()[i] < fitted[i] ? 1 : 0))
                    : 0;
            scores[0][i] += score;
            scores[1][i] += (2 * k + 1 - taus.length) * score;
          }
        }
        for (int i = 1; i < block.rows(); i++) {
          double step = block.response()[i] - block.response()[i - 1];
          sums[sums.length - 1][step > 0 ? 0 : step < 0 ? 1 : 2]++;
        }
        boolean[] joined = joined(block);
        double[][] loadings =
            Stream.of(directions).map(block.design()::times).toArray(double[][]::new);
        for (int j = 0; j < 2 * directions.length; j++) {
          double[] pulls =
              Arithmetic.multiply(scores[j / directions.length], loadings[j % directions.length]);
          for (int scale = 0; scale < SCALES.length; scale++) {
            for (int from = 0; from < pulls.length; from += SCALES[scale][1]) {
              add(
                  pulls,
                  joined,
                  from,
                  Math.min(pulls.length, from + SCALES[scale][1]),
                  SCALES[scale][0],
                  sums[j * SCALES.length + scale]);
            }
          }
        }
      }
      return sums;
    }

    /** Whether each row shares a cluster with the one before, which the errors allow for. */
    private static boolean[] joined(Block block) {
      boolean[] joined = new boolean[block.rows()];
      for (int way = 0; way < 2; way++) {
        double[] clusters = block.carried(Field.Role.CLUSTER, way);
        for (int i = 1; i < clusters.length; i++) {
          joined[i] |= clusters[i] == clusters[i - 1];
        }
      }
      return joined;
    }

    private static void add(
        double[] pulls, boolean[] joined, int from, int to, int run, double[] sums) {
      double mean = 0;
      for (int i = from; i < to; i++) {
        mean += pulls[i];
      }
      mean /= to - from;
      for (int start = from; start < to; start += run) {
        int end = Math.min(to, start + run);
        double total = 0;
        double part = 0;
        double squares = 0;
        for (int i = start; i < end; i++) {
          part += pulls[i] - mean;
          if (i + 1 == end || !joined[i + 1]) {
            total += part;
            squares += part * part;
            part = 0;
          }
        }
        // Centring makes independent rows' products slightly negative.
        double products =
            total * total
                - squares
                    * (squares == total * total
                        ? 1
                        : 1 - (end - start - 1.0) / Math.max(1, to - from - 1));
        sums[0] += products;
        sums[1] += products * products;
        sums[2] += squares;
      }
    }

    @Override
    public double[][] merge(double[][] left, double[][] right) {
      Arithmetic.add(left, right);
      return left;
    }
  }
}
