package dev.qrp.populations;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Table;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Interval;
import dev.qrp.inference.Query;
import dev.qrp.model.Fit;
import dev.qrp.model.Predictor;
import dev.qrp.terms.Description;
import java.util.Arrays;
import java.util.List;

/** Quantiles of the response over a whole population of points. */
public final class Marginal {
  /** Of a variable's range. */
  private static final double SHIFT = 0.005;

  private Marginal() {}

  /** By level. With a contrast, those with everyone at its first value less those at its second. */
  public static Interval[] estimate(
      Bands bands, Table points, Query asked, double[] taus, Progress progress) {
    Fit fit = bands.fit();
    Arrays.stream(taus).forEach(fit::checkReach);
    Query query = asked.resolved(fit.design());
    if (query.order() > 1
        || query.smoothOnly()
        || (query.order() > 0 && !query.contrast().isEmpty())) {
      throw new InputException(
          "a population has a contrast or a first derivative, but not both, and no smooth part.");
    } else if (query.order() > 0) {
      return derivative(bands, points, query, taus, progress);
    }
    List<String> contrast = query.contrast();
    Mixture mixture =
        contrast.isEmpty()
            ? mixture(fit, query, "", List.of(new Mixture.Scenario("", "")))
            : mixture(
                fit,
                query,
                contrast.get(0),
                List.of(
                    new Mixture.Scenario("", contrast.get(1)),
                    new Mixture.Scenario("", contrast.get(2))));
    if (contrast.contains("")) {
      throw new InputException("a value of the contrast is empty.");
    }
    PointCounts counts = PointCounts.of(mixture, points);
    check(counts, progress);
    double[][] parts = {contrast.isEmpty() ? new double[] {1} : new double[] {1, -1}};
    return new MixtureBands(bands, mixture, points, counts.points, taus)
        .of(parts, query, progress)[0];
  }

  /**
   * The effect of a small shift for everyone (Firpo, Fortin and Lemieux, 2009), as a difference
   * quotient. A shift does not cross zero, where a logarithm or a root would end.
   */
  private static Interval[] derivative(
      Bands bands, Table points, Query query, double[] taus, Progress progress) {
    Description.Variable variable =
        bands.fit().variables().stream()
            .filter(each -> each.name().equals(query.derivative()))
            .findFirst()
            .orElseThrow();
    double up = SHIFT * (variable.greatest() - variable.least());
    double down = variable.least() < 0 ? up : variable.least() > up ? up : 0;
    Mixture mixture =
        mixture(
            bands.fit(),
            query,
            variable.name(),
            List.of(new Mixture.Scenario("", "", up), new Mixture.Scenario("", "", -down)));
    PointCounts counts =
        PointCounts.of(
            mixture(bands.fit(), query, "", List.of(new Mixture.Scenario("", ""))), points);
    check(counts, progress);
    return new MixtureBands(bands, mixture, points, counts.points, taus)
        .of(new double[][] {{1 / (up + down), -1 / (up + down)}}, query, progress)[0];
  }

  static Mixture mixture(Fit fit, Query query, String variable, List<Mixture.Scenario> scenarios) {
    return new Mixture(
        Predictor.of(fit, fit.taus(), true),
        fit.shapeTable(),
        variable,
        scenarios,
        query.required(fit.design()),
        query.weights());
  }

  private static void check(PointCounts counts, Progress progress) {
    if (counts.members[0] == 0) {
      throw new InputException("the population is empty: no point is complete and has weight.");
    }
    for (int s = 0; s < counts.members.length; s++) {
      if (counts.unscored[s] > 0) {
        throw InputException.of(
            "nothing can be estimated at %,d of the points. For the first, %s.",
            counts.unscored[s], counts.problems[s]);
      }
    }
    if (counts.incomplete > 0) {
      progress.warn(
          Warning.Kind.DROPPED_ROWS,
          "the population leaves out %s with missing values.",
          Text.count(counts.incomplete, "point"));
    }
    Predictor.warnBeyondKnots(Arrays.stream(counts.beyondKnots).max().orElse(0), "point", progress);
  }
}
