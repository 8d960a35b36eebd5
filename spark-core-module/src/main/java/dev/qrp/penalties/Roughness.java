package dev.qrp.penalties;

import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.exact.Refinement;
import dev.qrp.model.Penalties;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.ExtraRow;
import dev.qrp.solver.Objective;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Chooses each curve's λ at each level, by empirical Bayes. Read the loss over φ = τ(1 − τ)/f as a
 * log-likelihood, and the penalty as a Laplace prior on the bends. The prior's rate that fits the
 * estimated bends is their number over their sum, and a refit at that rate gives new bends (Muggeo,
 * Torretta, Eilers, Sciandra and Attanasio, 2021). All curves and levels move together.
 */
public record Roughness(CurveRows curves, Refinement refinement) {
  private static final int MOST_ROUNDS = 15;

  /** A λ has settled when a round changes it by less than this factor. */
  private static final double SETTLED = 1.15;

  /** Times that rate. The study of smooth and sharp curves set it. */
  private static final double RATE = 0.8;

  /**
   * The chosen penalties and the fit under them.
   *
   * @param lambdas by level and curve
   */
  public record Choice(double[][] lambdas, Outcome optimum) {
    public List<Penalties.Smoothing> described(CurveRows rows) {
      return IntStream.range(0, rows.curves().size())
          .mapToObj(
              c ->
                  new Penalties.Smoothing(
                      rows.curves().get(c).label(),
                      Arrays.stream(lambdas).mapToDouble(level -> level[c]).toArray()))
          .toList();
    }
  }

  /** Each curve's given λ, or else a light one from which the search starts. */
  public static double[] initial(CurveRows curves) {
    return IntStream.range(0, curves.curves().size())
        .mapToDouble(
            c ->
                curves.curves().get(c).choosesLambda()
                    ? curves.lightLambda(c)
                    : curves.curves().get(c).lambda())
        .toArray();
  }

  /**
   * From the optimum under the {@linkplain #initial initial} penalties and some other rows, which
   * stay.
   */
  public Choice choose(Outcome first, List<ExtraRow> others) {
    List<MeasuredPlane> levels = new ArrayList<>(first.levels());
    double[][] lambdas = levels.stream().map(level -> initial(curves)).toArray(double[][]::new);
    long collected = first.rowsCollected();
    Pilot varied = refinement.pilot().withoutMass();
    int[] open = IntStream.range(0, levels.size()).toArray();
    for (int round = 0; round < MOST_ROUNDS && open.length > 0; round++) {
      IntList moved = new IntList();
      for (int k : open) {
        double[] next = updated(lambdas[k], levels.get(k), varied);
        double[] last = lambdas[k];
        if (IntStream.range(0, next.length)
            .anyMatch(c -> next[c] > SETTLED * last[c] || last[c] > SETTLED * next[c])) {
          lambdas[k] = next;
          moved.add(k);
        }
      }
      open = moved.toArray();
      List<Outcome> refits =
          refinement.refit(
              new Outcome(levels, 0),
              Arrays.stream(open)
                  .mapToObj(
                      k ->
                          Objective.of(levels.get(k).tau())
                              .withExtraRows(curves.all(lambdas[k]))
                              .withExtraRows(others))
                  .toList());
      for (int at = 0; at < open.length; at++) {
        levels.set(open[at], refits.get(at).levels().get(0));
        collected += refits.get(at).rowsCollected();
      }
    }
    return new Choice(lambdas, new Outcome(levels, collected));
  }

  private double[] updated(double[] lambdas, MeasuredPlane level, Pilot varied) {
    double[] next = lambdas.clone();
    double scale = likelihoodScale(level, varied) / refinement.rows().effectiveCount();
    for (int c = 0; c < next.length; c++) {
      double[] bends = curves.bends(c, level.plane().coefficients());
      if (curves.curves().get(c).choosesLambda() && bends.length > 0 && scale > 0) {
        next[c] = RATE * scale * bends.length / Arithmetic.sum(bends);
      }
    }
    return next;
  }

  /** τ(1 − τ)/f, with the density f from a wide window, since it need only be steady. */
  private double likelihoodScale(MeasuredPlane level, Pilot varied) {
    double tau = level.tau();
    double share = Math.min(tau, 1 - tau);
    return tau
        * (1 - tau)
        * 2
        * varied.distanceHolding(share, level.plane(), refinement.rows().geometry(), false)
        / share;
  }
}
