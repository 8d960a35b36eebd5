package dev.qrp.inference;

import dev.qrp.common.InputException;
import dev.qrp.model.Covariance;
import dev.qrp.model.Fit;
import dev.qrp.model.LevelGrid;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.terms.Design;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A fit as seen by a question about some of its levels. */
public final class Levels {
  private Levels() {}

  public static Fit only(Fit fit, double[] taus) {
    int[] places = places(fit, taus);
    Covariance all = fit.estimatedCovariance();
    return fit.at(
        new LevelGrid(Arithmetic.gather(fit.taus(), places, places.length), 0),
        pick(fit.coefficients(), places),
        new Covariance(
            all.bridge(),
            pick(all.factors(), places),
            Arithmetic.gather(all.degreesOfFreedom(), places, places.length),
            all.columns(),
            pick(all.degreesByColumn(), places)));
  }

  /**
   * One level, under the first one's τ, whose coefficients are those there less those at the
   * second. An offset cancels.
   */
  public static Fit between(Fit fit, double first, double second) {
    int[] places = places(fit, first, second);
    Covariance all = fit.estimatedCovariance();
    if (places[0] == places[1]) {
      throw new InputException("name two different levels.");
    }
    double[][] own = all.degreesByColumn();
    boolean known = all.has(places[0]) && all.has(places[1]);
    return fit.on(
            new Design(fit.design().spec(), fit.design().terms(), List.of()), fit.coordinates())
        .at(
            new LevelGrid(new double[] {fit.taus()[places[0]]}, 0),
            new double[][] {
              Arithmetic.combine(
                  1, fit.coefficients()[places[0]], -1, fit.coefficients()[places[1]])
            },
            new Covariance(
                false,
                new double[][][] {
                  known
                      ? difference(
                          fit, Math.max(places[0], places[1]), Math.min(places[0], places[1]))
                      : new double[0][]
                },
                new double[] {
                  Math.min(all.degreesOfFreedom()[places[0]], all.degreesOfFreedom()[places[1]])
                },
                all.columns(),
                new double[][] {
                  IntStream.range(0, known ? own[places[0]].length : 0)
                      .mapToDouble(j -> Math.min(own[places[0]][j], own[places[1]][j]))
                      .toArray()
                }));
  }

  /** Given B(s), a bridge at t > s has the mean B(s)(1 − t)/(1 − s), and noise of its own. */
  private static double[][] difference(Fit fit, int high, int low) {
    double[][][] factors = fit.estimatedCovariance().factors();
    if (!fit.estimatedCovariance().bridge()) {
      return Arithmetic.combine(1, factors[high], -1, factors[low]);
    }
    double s = fit.taus()[low];
    double t = fit.taus()[high];
    double carried = (1 - t) / (1 - s);
    double shared = Math.sqrt(s * (1 - s));
    return IntStream.range(0, factors[high].length)
        .mapToObj(
            j ->
                Arithmetic.joined(
                    List.of(
                        Arithmetic.combine(
                            shared * carried, factors[high][j], -shared, factors[low][j]),
                        Arithmetic.scaled(Math.sqrt((t - s) * carried), factors[high][j]))))
        .toArray(double[][]::new);
  }

  private static int[] places(Fit fit, double... taus) {
    return Arrays.stream(taus).mapToInt(fit.grid()::placeOf).toArray();
  }

  private static <T> T[] pick(T[] byLevel, int[] places) {
    T[] picked = Arrays.copyOf(byLevel, places.length);
    Arrays.setAll(picked, at -> byLevel[places[at]]);
    return picked;
  }
}
