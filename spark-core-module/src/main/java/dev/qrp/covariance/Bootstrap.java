package dev.qrp.covariance;

import dev.qrp.common.Text;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import dev.qrp.numeric.Hashing;
import dev.qrp.shards.Budget;
import dev.qrp.shards.Thinning;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The weighted bootstrap: each refit gives every bundle of rows an exponential weight. Only rows
 * near a plane can change sides, and the others enter through their bundles' scores (Chernozhukov,
 * Fernández-Val and Melly, 2022). So one pass deals each level's near rows to a task, which does
 * all of that level's refits.
 */
final class Bootstrap {

  /**
   * A refit moves few rows that lie further from the plane than this many shifts, counting both
   * sides.
   */
  private static final double ZONE_SHIFTS = 6;

  private static final double MOST_ZONE_BYTES = 100e6;
  private static final double FAR_ROWS = 10_000;
  private static final double MOST_FAILURES = 0.02;

  /**
   * With fewer refits or sources of noise for each column, a regression on the gradients is itself
   * noise.
   */
  private static final int STEADYING_DRAWS = 4;

  private Bootstrap() {}

  static List<Optional<Spread>> of(
      FittedRows fitted, Bundles bundles, List<Pooled> pooled, int refits) {
    Conditioned rows = fitted.rows();

    List<Refitter.Level> levels =
        IntStream.range(0, pooled.size())
            .mapToObj(
                k ->
                    new Refitter.Level(
                        fitted.objective(k),
                        fitted.levels().get(k).plane(),
                        pooled.get(k).scores()))
            .toList();
    double mostRows =
        MOST_ZONE_BYTES / Budget.bytesPerRow(fitted.pilot().rows().design().entries());
    double[] limits =
        levels.stream()
            .mapToDouble(
                level ->
                    fitted
                        .pilot()
                        .distanceHolding(
                            Math.min(mostRows, ZONE_SHIFTS * shift(level.scores(), rows))
                                / rows.count(),
                            level.plane(),
                            rows.geometry(),
                            true))
            .toArray();
    List<Refitter.Steps> steps =
        rows.table()
            .scatter(
                "refitting " + Text.count(refits, "time"),
                new NearDealer(
                    rows.blocks(),
                    rows.geometry(),
                    fitted.planes(),
                    limits,
                    Thinning.to(Math.max(FAR_ROWS, 200.0 * rows.width()), rows),
                    Hashing.mix(fitted.seed(), 3)),
                new Refitter(
                    levels,
                    bundles,
                    rows.geometry(),
                    rows.weight(),
                    refits,
                    Hashing.mix(fitted.seed(), 4)));
    return IntStream.range(0, steps.size())
        .mapToObj(
            k ->
                steps.get(k).failures > MOST_FAILURES * refits
                    ? Optional.<Spread>empty()
                    : Optional.of(spread(steps.get(k), pooled.get(k), bundles)))
        .toList();
  }

  /** The typical length of a refit's gradient, in rows: about how many change sides. */
  private static double shift(double[][] scores, Conditioned rows) {
    return Math.sqrt(
            Arrays.stream(scores)
                .mapToDouble(score -> Math.pow(rows.geometry().scoreLength(score), 2))
                .sum())
        / rows.meanWeight();
  }

  private static Spread spread(Refitter.Steps found, Pooled pooled, Bundles bundles) {
    int refits = found.steps.length;
    double[][] factor =
        Arithmetic.scaled(Math.sqrt(bundles.refitScale() / refits), Spread.centred(found.steps));
    boolean steadies = Math.min(refits, bundles.sources()) >= STEADYING_DRAWS * factor.length;
    return new Spread(
        steadies
            ? steadied(
                    factor,
                    Arithmetic.scaled(
                        1 / bundles.shockSize() / Math.sqrt(refits),
                        Spread.centred(found.gradients)),
                    pooled.meat(bundles))
                .orElse(factor)
            : factor,
        refits - 1);
  }

  /**
   * Most of a step is linear in its gradient, whose covariance is known. That part is given its
   * exact covariance, which takes out much of the noise of a few draws.
   */
  private static Optional<double[][]> steadied(
      double[][] steps, double[][] gradients, double[][] meat) {
    return Factorisations.root(Arithmetic.product(gradients, Arithmetic.transpose(gradients)))
        .map(Factorisations::invertLower)
        .flatMap(
            whitener ->
                Factorisations.root(meat)
                    .map(
                        root -> {
                          double[][] drawn = Arithmetic.product(whitener, gradients);
                          double[][] correction =
                              Arithmetic.combine(
                                  1,
                                  Arithmetic.product(whitener, root),
                                  -1,
                                  Arithmetic.identity(root.length));
                          return Arithmetic.combine(
                              1,
                              steps,
                              1,
                              Arithmetic.product(
                                  Arithmetic.product(
                                      Arithmetic.product(steps, Arithmetic.transpose(drawn)),
                                      correction),
                                  drawn));
                        }));
  }
}
