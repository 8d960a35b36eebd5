package dev.qrp.balancing;

import dev.qrp.common.InputException;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.conditioning.Encoder;
import dev.qrp.covariance.influence.Equation;
import dev.qrp.data.Batches;
import dev.qrp.data.Field;
import dev.qrp.data.Pass;
import dev.qrp.data.Sum;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import dev.qrp.numeric.Hashing;
import dev.qrp.numeric.IntList;
import dev.qrp.numeric.Runs;
import dev.qrp.numeric.Selection;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Plane;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The estimating equations of the arms' quantiles, with the weights' own estimation. With e =
 * exp(z′λ) and β the least squares of ψ on z under the weights e, a row adds ψ + e(ψ − z′β) to its
 * own arm's equation, and z′β to each other's. A row outside the population adds only the middle
 * part.
 *
 * @param directions by arm, its row of the working design; empty for one that has no rows
 * @param leverages the clusters' totals, by a hash of the cluster and the arm; empty without
 *     clusters
 */
public record BalancedScores(Tilt tilt, double[][] directions, double[] leverages)
    implements Serializable {
  /** The user's weight times e, and that weight alone if the row is in the population. */
  private static final Field EXTRA = Field.derived("extra weight");

  private static final Field OWN = Field.derived("own weight");
  private static final Field LEVERAGE = Field.derived("leverage");

  private static final double MOST_LEVERAGE = 0.75;

  /** The clusters that share a slot add a negligible leverage to one another. */
  private static final int SLOTS = 1 << 15;

  /** The design is that of the response on the arms. */
  public static BalancedScores of(Tilt tilt, Encoder encoder) {
    List<String> present = encoder.design().categories(tilt.covariates().arm());
    return new BalancedScores(
        tilt,
        tilt.covariates().arms().stream()
            .mapToInt(present::indexOf)
            .mapToObj(
                column -> {
                  if (column < 0) {
                    return new double[0];
                  }
                  double[] row = new double[present.size()];
                  row[0] = 1;
                  row[column] = 1;
                  return encoder.coordinates().apply(RowMatrix.ofRow(row)).row(0);
                })
            .toArray(double[][]::new),
        new double[0]);
  }

  /** A cluster's rows pull β together, so each has their total leverage. The rows are balanced. */
  public BalancedScores ofClusters(Batches<Block> rows) {
    return new BalancedScores(
        tilt,
        directions,
        rows.run(
                "summing the clusters' leverages",
                new Sum<Block>(
                    1,
                    SLOTS,
                    (block, sums) -> {
                      double[] own = marked(block).carried(LEVERAGE);
                      for (int arm = 0; arm < directions.length; arm++) {
                        for (int i : Covariates.rowsOf(arm, block)) {
                          sums[0][slot(block, i, arm)] += own[i];
                        }
                      }
                    }))[0]);
  }

  private static int slot(Block block, int row, int arm) {
    return (int) (SLOTS * Hashing.uniform((long) block.clusters()[row], arm));
  }

  /**
   * Splits the weights of balanced rows. A row with a large one pulls β towards itself, so its
   * residual is inflated as the jackknife would.
   */
  public Block marked(Block block) {
    RowMatrix all = tilt.covariates().of(block);
    double[] extra = new double[block.rows()];
    double[] own = new double[block.rows()];
    double[] leverage = new double[block.rows()];
    for (int arm = 0; arm < directions.length; arm++) {
      int[] places = Covariates.rowsOf(arm, block);
      RowMatrix z = all.select(places);
      double[] extras = tilt.extras(arm, z);
      double[] reaches = isTilted(arm) ? z.quadraticForms(tilt.inverses()[arm]) : extras;
      for (int at = 0; at < places.length; at++) {
        int i = places[at];
        double given = block.weights()[i] / (tilt.own(arm) + extras[at]);
        extra[i] = given * extras[at];
        own[i] = given * tilt.own(arm);
        leverage[i] =
            leverages.length > 0 ? leverages[slot(block, i, arm)] : extra[i] * reaches[at];
      }
    }
    return block.with(EXTRA, extra).with(OWN, own).with(LEVERAGE, leverage);
  }

  private boolean isTilted(int arm) {
    return tilt.lambdas()[arm].length > 0;
  }

  private static double[] psi(double[] residuals, double tau) {
    return Arrays.stream(residuals)
        .map(residual -> (residual < 0 ? 1 : residual > 0 ? 0 : 0.5) - tau)
        .toArray();
  }

  /** By level and arm, β. The rows are {@link #marked}. */
  public double[][][] slopes(Conditioned rows, double[] taus, List<Plane> planes) {
    Geometry geometry = rows.geometry();
    int arms = directions.length;
    double[][] moments =
        rows.run(
            "regressing the scores on the covariates",
            new Sum<Block>(
                taus.length * arms,
                tilt.covariates().width(),
                (block, sums) -> {
                  RowMatrix all = tilt.covariates().of(block);
                  double[][] scores = new double[taus.length][];
                  Arrays.setAll(
                      scores,
                      k ->
                          Arithmetic.multiply(
                              block.carried(EXTRA),
                              psi(planes.get(k).residuals(block, geometry), taus[k])));
                  for (int arm = 0; arm < arms; arm++) {
                    int[] places = Covariates.rowsOf(arm, block);
                    RowMatrix z = all.select(places);
                    for (int k = 0; k < taus.length; k++) {
                      z.addTransposeTimes(
                          Arithmetic.gather(scores[k], places, places.length),
                          sums[k * arms + arm]);
                    }
                  }
                }));
    double[][][] slopes = new double[taus.length][arms][tilt.covariates().width()];
    for (int at = 0; at < moments.length; at++) {
      if (isTilted(at % arms)) {
        slopes[at / arms][at % arms] = Arithmetic.times(tilt.inverses()[at % arms], moments[at]);
      }
    }
    return slopes;
  }

  /** For {@link #marked} rows, given one level's β by arm. */
  public Equation equation(
      double tau, Plane plane, Geometry geometry, double window, double[][] slopes) {
    return (block, sums) -> {
      double[] residuals = sums.residuals(block, plane, geometry);
      double[] psi = psi(residuals, tau);
      double[] own = block.carried(OWN);
      double[] extra = block.carried(EXTRA);
      double[] leverage = block.carried(LEVERAGE);
      RowMatrix z = tilt.covariates().of(block);
      for (int arm = 0; arm < directions.length; arm++) {
        double[] explained = z.times(slopes[arm]);
        double[] scores = Arithmetic.multiply(own, explained);
        for (int i : Covariates.rowsOf(arm, block)) {
          scores[i] =
              own[i] * psi[i]
                  + extra[i] * (psi[i] - explained[i]) / (1 - Math.min(MOST_LEVERAGE, leverage[i]));
        }
        for (int i = 0; i < scores.length && directions[arm].length > 0; i++) {
          sums.addScore(i, scores[i], directions[arm]);
        }
      }
      sums.addBread(block, Equation.densities(block, residuals, window));
    };
  }

  /**
   * The coefficients by τ for rows in memory, whose weights are found again; nothing if there are
   * none.
   */
  public Map<Double, double[]> replicate(Block rows, double[] taus) {
    Block weighted;
    try {
      weighted =
          Tilt.of(
                  new Batches<>() {
                    @Override
                    public <R> R run(String task, Pass<Block, R> pass) {
                      return pass.over(0, List.of(rows).iterator());
                    }
                  },
                  tilt.covariates())
              .apply(rows);
    } catch (InputException cannotBeBalanced) {
      return Map.of();
    }
    int[] present = IntList.where(directions.length, arm -> directions[arm].length > 0);
    double[][] quantiles =
        Arithmetic.transpose(
            Arrays.stream(present)
                .mapToObj(arm -> quantiles(weighted.select(Covariates.rowsOf(arm, weighted)), taus))
                .toArray(double[][]::new));
    double[][] inverse =
        Factorisations.generalInverse(
                Arrays.stream(present).mapToObj(arm -> directions[arm]).toArray(double[][]::new))
            .orElseThrow();
    return IntStream.range(0, taus.length)
        .boxed()
        .collect(Collectors.toMap(k -> taus[k], k -> Arithmetic.times(inverse, quantiles[k])));
  }

  private static double[] quantiles(Block rows, double[] taus) {
    Runs runs = Runs.of(rows.response(), rows.weights(), 0);
    double[] passed = runs.weights().clone();
    Arrays.parallelPrefix(passed, Double::sum);
    return Arrays.stream(taus)
        .map(tau -> runs.values()[Selection.countUpTo(passed, tau * passed[passed.length - 1])])
        .toArray();
  }
}
