package dev.qrp.covariance;

import dev.qrp.data.Counts;
import dev.qrp.data.Field;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import dev.qrp.options.Options;
import dev.qrp.solver.Reweighting;
import dev.qrp.summary.DataSummary;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The bundles of rows whose scores are summed. Each row is in one bundle of each layer, and the
 * layers' variances add up. That is never indefinite (Davezies, D'Haultfœuille and Guyonvarch,
 * 2021), and is cautious where the rows are in fact independent.
 *
 * @param layers none if no scores are wanted
 * @param dependent whether the layers are clusters or time, and not random
 */
public record Bundles(List<Layer> layers, boolean dependent) implements Serializable {
  private static final int MOST_SCORES = 8_000_000;
  private static final int FEWEST_BUNDLES = 200;
  private static final int ROW_BUNDLES = 512;

  public static Bundles none() {
    return new Bundles(List.of(), false);
  }

  public static Bundles of(FittedRows fitted) {
    return of(fitted, fitted.levels().size());
  }

  /** For so many sets of scores. */
  public static Bundles of(FittedRows fitted, int sets) {
    List<Field> ways = fitted.rows().encoder().design().spec().dependence();
    int limit = most(fitted.rows().width(), sets, !ways.isEmpty());
    long salt = Hashing.mix(fitted.seed(), 2);
    List<Layer> layers = new ArrayList<>();
    for (int way = 0; way < Math.max(1, ways.size()); way++) {
      if (!ways.isEmpty() && ways.get(way).role() == Field.Role.TIME) {
        layers.add(Periods.of(fitted.pilot(), Math.min(Periods.MOST, limit)));
      } else {
        double[] keys = fitted.rows().description().clusters(way);
        layers.add(
            keys.length > 0 && keys.length <= limit
                ? new Layer.Units(way, keys, keys.length, salt)
                : new Layer.Units(way, new double[0], limit, salt + way));
      }
    }
    return new Bundles(layers, !ways.isEmpty());
  }

  static int most(int width, int levels, boolean dependent) {
    int limit = Math.max(FEWEST_BUNDLES, MOST_SCORES / width / levels);
    return dependent
        ? Math.min(DataSummary.KNOWN_CLUSTERS, limit)
        : Math.max(width + width / 4, Math.min(ROW_BUNDLES, limit));
  }

  public int count() {
    return first(layers.size());
  }

  /** The independent normals that their noise is made of. */
  public int sources() {
    return layers.stream()
        .mapToInt(layer -> layer instanceof Periods periods ? periods.cosines() : layer.count())
        .sum();
  }

  /** The place of a layer's first bundle among all. */
  private int first(int layer) {
    int count = 0;
    for (int before = 0; before < layer; before++) {
      count += layers.get(before).count();
    }
    return count;
  }

  /** By layer, each row's bundle among all. */
  public int[][] in(Block block) {
    int[][] members = new int[layers.size()][];
    for (int layer = 0; layer < members.length; layer++) {
      int[] own = layers.get(layer).in(block);
      int first = first(layer);
      Arrays.setAll(own, i -> own[i] + first);
      members[layer] = own;
    }
    return members;
  }

  /**
   * The share of its bundle's random shock that each row's weight takes. The mean shock of n
   * independent copies is that of one over √n, while the copies in a cluster move together.
   */
  public double[] shockShares(Block block) {
    double[] counts = block.carried(Counts.COUNT);
    return dependent || counts.length == 0
        ? Arithmetic.ones(block.rows())
        : Arrays.stream(counts).map(count -> 1 / Math.sqrt(count)).toArray();
  }

  public static int[][] select(int[][] members, int[] rows) {
    int[][] chosen = new int[members.length][];
    Arrays.setAll(chosen, layer -> Arrays.stream(rows).map(row -> members[layer][row]).toArray());
    return chosen;
  }

  /** One layer's part of the scores of all bundles. */
  public double[][] part(double[][] scores, int layer) {
    return Arrays.copyOfRange(scores, first(layer), first(layer + 1));
  }

  /** With the time's cosines chosen from the scores. */
  public Bundles tunedTo(List<Pooled> pooled, List<EffectiveSample> supports, FittedRows fitted) {
    int last = layers.size() - 1;
    if (!(layers.get(last) instanceof Periods periods)) {
      return this;
    }
    double[] allowed =
        supports.stream()
            .mapToDouble(
                support ->
                    periods.cosinesFor(
                        pooled.stream()
                            .map(
                                level ->
                                    Arithmetic.times(
                                        part(level.scores(), last), support.direction()))
                            .toArray(double[][]::new)))
            .toArray();
    int given = fitted.settings().get(Options.COSINES);
    // A file's order is often that of places, and a term for places would cost all others their
    // degrees of freedom.
    int fewest = (fitted.isInOrder() ? 3 : 1) * Periods.FEWEST_COSINES;
    Periods tuned =
        periods.withCosines(
            given > 0 ? given : Math.max(fewest, Arrays.stream(allowed).min().orElseThrow()));
    CoverageWarnings.warnOfFewPeriods(
        periods.count(),
        IntStream.range(0, allowed.length)
            .filter(s -> allowed[s] < Periods.FEWEST_COSINES / 2.0)
            .mapToObj(supports::get)
            .toList(),
        fitted);
    return new Bundles(
        Stream.concat(layers.stream().limit(last), Stream.of(tuned)).toList(), dependent);
  }

  /** The shocks of all layers are scaled by this, so that no row's weight falls to zero. */
  public double shockSize() {
    return 1 / layers.stream().mapToDouble(Layer::lowest).sum();
  }

  /**
   * By bundle, its part of the weight of each of its rows in one refit. A row's parts have a mean
   * sum of 1.
   */
  public double[] multipliers(long salt, int refit) {
    long key = Hashing.mix(salt, refit);
    double size = shockSize();
    double[] multipliers = new double[count()];
    for (int at = 0; at < layers.size(); at++) {
      Layer layer = layers.get(at);
      double[] shocks = layer.shocks(key + at);
      int first = first(at);
      for (int bundle = 0; bundle < shocks.length; bundle++) {
        multipliers[first + bundle] = size * (layer.lowest() + shocks[bundle]);
      }
    }
    return multipliers;
  }

  /** The rows under one refit's {@link #multipliers}. */
  public Reweighting weighting(double[] multipliers) {
    return rows -> {
      double[] weights = new double[rows.rows()];
      for (int[] members : in(rows)) {
        Arrays.setAll(weights, i -> weights[i] + multipliers[members[i]] * rows.weights()[i]);
      }
      return rows.withWeights(weights);
    };
  }

  /** How far those weights move an estimate to first order, given each bundle's pull. */
  public double[] step(double[] multipliers, double[][] pulls) {
    double[] shocks = multipliers.clone();
    for (int at = 0; at < layers.size(); at++) {
      for (int bundle = first(at); bundle < first(at + 1); bundle++) {
        shocks[bundle] -= shockSize() * layers.get(at).lowest();
      }
    }
    return Arithmetic.weightedSum(shocks, pulls);
  }

  /** What turns the variance of the refits into that of the estimate. */
  public double refitScale() {
    return 1
        / Math.pow(shockSize(), 2)
        / layers.stream().mapToDouble(Layer::shareOfVariance).min().orElseThrow();
  }
}
