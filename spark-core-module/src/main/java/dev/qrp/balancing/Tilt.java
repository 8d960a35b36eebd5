package dev.qrp.balancing;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.data.Batches;
import dev.qrp.data.Sum;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.GramSum;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.solver.Reweighting;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The weights that give each arm the population's totals of z. An arm's rows get exp(z′λ), which
 * makes them stand for the population's rows in the other arms, plus 1 if they belong to it
 * themselves. That is the inverse probability tilting of Graham, Pinto and Egel (2012), and for the
 * treated the entropy balancing of Hainmueller (2012).
 *
 * @param lambdas by arm; empty for one that has no rows, or has no others to stand for
 * @param inverses by arm, the pseudo-inverse of Σ exp(z′λ) zz′
 */
public record Tilt(Covariates covariates, double[][] lambdas, double[][][] inverses)
    implements Reweighting {
  /** Without it, one step that is too long would overflow. */
  private static final double GREATEST_EXPONENT = 200;

  /**
   * The weights that solve it are found in about five. One of zero, for a category that only this
   * arm has, takes twenty.
   */
  private static final int MOST_PASSES = 60;

  /** The rows come with their users' weights. */
  public static Tilt of(Batches<Block> rows, Covariates covariates) {
    int arms = covariates.arms().size();
    double[][][] grams = grams(rows, covariates, new double[arms][covariates.width()]);
    TiltSearch[] searches = new TiltSearch[arms];
    for (int arm = 0; arm < arms; arm++) {
      double[] target = new double[covariates.width()];
      for (int other = 0; other < arms; other++) {
        Arithmetic.addScaled(
            target, other != arm && covariates.isInPopulation(other) ? 1 : 0, grams[other][0]);
      }
      searches[arm] = new TiltSearch(target, grams[arm]);
    }
    for (int pass = 0;
        pass < MOST_PASSES && Stream.of(searches).anyMatch(TiltSearch::isOpen);
        pass++) {
      double[][][] found = grams(rows, covariates, lambdas(searches));
      IntStream.range(0, arms).forEach(arm -> searches[arm].step(found[arm]));
    }
    for (int arm = 0; arm < arms; arm++) {
      if (!searches[arm].isSolved()) {
        throw InputException.of(
            "the arm %s cannot be balanced on %s, since no weighting of its rows gives the"
                + " population's %s. Merge rare categories, drop terms, or take a subset in which"
                + " the arms overlap.%s",
            Text.quote(covariates.arms().get(arm)),
            (covariates.width() > 2 ? "all terms at once, least of all on " : "")
                + Text.quote(covariates.design().names().get(searches[arm].furthest())),
            covariates.width() > 2 ? "means" : "mean",
            arm > 0 && !covariates.treatedOnly()
                ? " The effect on the treated, with --population treated, may need less."
                : "");
      }
    }
    return new Tilt(
        covariates,
        lambdas(searches),
        Stream.of(searches).map(TiltSearch::inverse).toArray(double[][][]::new));
  }

  private static double[][] lambdas(TiltSearch[] searches) {
    return Stream.of(searches).map(TiltSearch::lambda).toArray(double[][]::new);
  }

  /** By arm, Σ w exp(z′λ) zz′. Its first row is the total of z. */
  private static double[][][] grams(
      Batches<Block> rows, Covariates covariates, double[][] lambdas) {
    int width = covariates.width();
    double[][] stacked =
        rows.run(
            "balancing the arms",
            new Sum<Block>(
                lambdas.length * width,
                width,
                (block, sums) -> {
                  RowMatrix all = covariates.of(block);
                  for (int arm = 0; arm < lambdas.length; arm++) {
                    int[] own = Covariates.rowsOf(arm, block);
                    RowMatrix z = all.select(own);
                    Arithmetic.add(
                        Arrays.copyOfRange(sums, arm * width, (arm + 1) * width),
                        new GramSum(width)
                            .add(
                                z,
                                Arithmetic.multiply(
                                    Arithmetic.gather(block.weights(), own, own.length),
                                    extras(z, lambdas[arm])))
                            .total());
                  }
                }));
    return IntStream.range(0, lambdas.length)
        .mapToObj(arm -> Arrays.copyOfRange(stacked, arm * width, (arm + 1) * width))
        .toArray(double[][][]::new);
  }

  private static double[] extras(RowMatrix z, double[] lambda) {
    double[] extras = new double[z.rows()];
    if (lambda.length > 0) {
      double[] exponents = z.times(lambda);
      Arrays.setAll(
          extras,
          i -> Math.exp(Math.max(-GREATEST_EXPONENT, Math.min(GREATEST_EXPONENT, exponents[i]))));
    }
    return extras;
  }

  /** exp(z′λ), for some of an arm's rows. */
  double[] extras(int arm, RowMatrix z) {
    return extras(z, lambdas[arm]);
  }

  /** What a row of an arm weighs for itself. */
  double own(int arm) {
    return covariates.isInPopulation(arm) ? 1 : 0;
  }

  @Override
  public Block apply(Block rows) {
    RowMatrix z = covariates.of(rows);
    double[] weights = rows.weights().clone();
    for (int arm = 0; arm < lambdas.length; arm++) {
      int[] places = Covariates.rowsOf(arm, rows);
      double[] extras = extras(arm, z.select(places));
      for (int at = 0; at < places.length; at++) {
        weights[places[at]] *= own(arm) + extras[at];
      }
    }
    return rows.withWeights(weights);
  }
}
