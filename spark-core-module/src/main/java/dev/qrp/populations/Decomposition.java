package dev.qrp.populations;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.data.Table;
import dev.qrp.estimators.Estimator;
import dev.qrp.formula.Expression;
import dev.qrp.formula.Formula;
import dev.qrp.formula.Labeller;
import dev.qrp.formula.ModelSpec;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Dependence;
import dev.qrp.inference.Interval;
import dev.qrp.inference.Query;
import dev.qrp.model.Fit;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Splits the gap between two groups' quantiles into a part from who is in them, and a part from how
 * their responses depend on that. One fit serves both groups, with every term crossed with the
 * group. Its coefficients are those of two fits, and its covariance allows for clusters that span
 * both.
 *
 * @param column the group's column, which holds text
 */
public record Decomposition(String column, String first, String second) {
  public static final List<String> PARTS = List.of("total", "composition", "structure");

  /** On Q(first, first), Q(first, second) and Q(second, second), where Q(model, population). */
  private static final double[][] WEIGHTS = {{1, 0, -1}, {1, -1, 0}, {0, 1, -1}};

  private static final int CENTRAL_LEVELS = 100;
  private static final double[] TAIL_LEVELS = {0.002, 0.001, 0.0005, 0.0002, 0.0001};
  private static final int FEWEST_IN_TAIL = 100;
  private static final int FEWEST_ROWS = 100;
  private static final int FEWEST_PER_COLUMN = 20;

  /** The levels (j − ½)/100, and as many further ones as the smaller group's rows allow. */
  public static double[] grid(long rows) {
    return DoubleStream.concat(
            IntStream.range(0, CENTRAL_LEVELS).mapToDouble(j -> (j + 0.5) / CENTRAL_LEVELS),
            Arrays.stream(TAIL_LEVELS)
                .filter(tau -> tau * rows >= FEWEST_IN_TAIL)
                .flatMap(tau -> DoubleStream.of(tau, 1 - tau)))
        .sorted()
        .toArray();
  }

  /**
   * The formula with each term once for each group. The second argument says whether its columns
   * span a constant.
   */
  public String crossed(Formula formula, boolean spansConstant) {
    if (formula.variables().stream().anyMatch(column::equalsIgnoreCase)) {
      throw InputException.of(
          "each group gets its own coefficients, so leave column %s out of the formula.",
          Text.quote(column));
    }
    String group = new Expression.Name(column).text();
    return formula.response().text()
        + " ~ "
        + Stream.of(
                Stream.of(spansConstant ? group : "0"),
                formula.terms().stream()
                    .map(
                        term ->
                            term.stream()
                                .map(atom -> formula.atoms().get(atom).text())
                                .collect(Collectors.joining(":", group + ":", ""))),
                formula.offsets().stream().map(Expression::text))
            .flatMap(part -> part)
            .collect(Collectors.joining(" + "));
  }

  /** By part and level. The rows are those of the fit, and count as samples of their groups. */
  public Interval[][] estimate(Bands bands, Table rows, double[] taus, Progress progress) {
    Fit fit = bands.fit();
    ModelSpec spec = fit.design().spec();
    if (!fit.design().categories(column).containsAll(List.of(first, second))) {
      throw InputException.of(
          "one of the groups %s and %s has no row that is complete and has weight.",
          Text.quote(first), Text.quote(second));
    }
    Table fitted = Dependence.asClusters(rows.map(spec::complete), spec.dependence());
    Query query = Query.QUANTILE.averaged(spec.weights()).sampled(spec.dependence());
    List<Mixture.Scenario> scenarios =
        List.of(
            new Mixture.Scenario(first, first),
            new Mixture.Scenario(second, first),
            new Mixture.Scenario(second, second),
            new Mixture.Scenario(first, second));
    PointCounts counts = PointCounts.of(Marginal.mixture(fit, query, column, scenarios), fitted);
    checkCategories(counts, progress);
    long fewest = Math.min(counts.members[0], counts.members[2]);
    int columns = (fit.coordinates().width() + 1) / 2;
    if (fewest < Math.max(FEWEST_ROWS, (long) FEWEST_PER_COLUMN * columns)) {
      progress.warn(
          Warning.Kind.FEW_ROWS,
          "one group has only %s for %s, so the bands may cover too seldom. Use fewer terms, or"
              + " more rows.",
          Text.count(fewest, "row"),
          Text.count(columns, "coefficient"));
    }
    Mixture mixture = Marginal.mixture(fit, query, column, List.copyOf(scenarios.subList(0, 3)));
    Overlap.warn(mixture, fitted, progress);
    return new MixtureBands(bands, mixture, fitted, counts.points, taus)
        .of(WEIGHTS, query, progress);
  }

  /** The gap between the groups' weighted quantiles, on the rows of a fit. */
  public double[] observed(ModelSpec spec, Table rows, double[] taus) {
    List<DoubleUnaryOperator> quantiles =
        Stream.of(first, second)
            .map(
                group -> {
                  String name = column;
                  return Estimator.quantiles(
                      rows.map(
                          raw -> {
                            Frame all = spec.rowsToFit(raw);
                            Frame own =
                                all.select(
                                    IntStream.range(0, all.rows())
                                        .filter(i -> group.equals(Labeller.at(all.column(name), i)))
                                        .toArray());
                            return Frame.of(
                                raw.id(),
                                own.rows(),
                                Map.of(
                                    "y",
                                    Cells.numbers(spec.response(own)),
                                    "w",
                                    Cells.numbers(spec.weightsOf(own))));
                          }),
                      "y",
                      "w",
                      taus);
                })
            .toList();
    return Arrays.stream(taus)
        .map(tau -> quantiles.get(0).applyAsDouble(tau) - quantiles.get(1).applyAsDouble(tau))
        .toArray();
  }

  private void checkCategories(PointCounts counts, Progress progress) {
    if (counts.unscored[1] == counts.members[1]) {
      throw InputException.of(
          "no row of the group %s is like any in %s, so the two cannot be compared. Leave out the"
              + " terms that tell them apart.",
          Text.quote(second), Text.quote(first));
    } else if (counts.unscored[1] > 0) {
      progress.warn(
          Warning.Kind.POOR_OVERLAP,
          "%,d of the %s in the group %s have categories or combinations that %s lacks. The"
              + " counterfactual leaves them out, which blurs composition and structure.",
          counts.unscored[1],
          Text.count(counts.members[1], "row"),
          Text.quote(second),
          Text.quote(first));
    }
    if (counts.unscored[3] > 0) {
      progress.warn(
          Warning.Kind.POOR_OVERLAP,
          "%,d of the %s in the group %s have categories or combinations that %s lacks. Their"
              + " effect counts as composition.",
          counts.unscored[3],
          Text.count(counts.members[3], "row"),
          Text.quote(first),
          Text.quote(second));
    }
  }
}
