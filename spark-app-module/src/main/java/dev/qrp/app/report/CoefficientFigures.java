package dev.qrp.app.report;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Interval;
import dev.qrp.inference.ProcessTests;
import dev.qrp.ml.Coefficient;
import dev.qrp.model.Fit;
import dev.qrp.model.LevelGrid;
import dev.qrp.model.Penalties;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Feature;
import dev.qrp.service.FitRequest;
import dev.qrp.terms.Design;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Each coefficient against τ, with its tests. A smooth term is shown by its curves instead. */
final class CoefficientFigures {
  /** A reference line may stretch a plot by this share of the band's height. */
  private static final double STRETCH = 0.5;

  private CoefficientFigures() {}

  /**
   * All columns in order, or under the lasso the focus, and then the others that some level keeps.
   */
  static IntStream worthShowing(Fit fit) {
    Penalties.Lasso lasso = fit.penalties().lasso();
    return fit.supports(Feature.WIDE)
        ? IntStream.concat(
                Arrays.stream(lasso.focus()), Arrays.stream(fit.coordinates().origins()).sorted())
            .distinct()
        : IntStream.range(0, fit.design().shownWidth());
  }

  /** One column's rows among those of all, without the levels that were left empty. */
  static List<Coefficient> path(Fit fit, List<Coefficient> coefficients, int column) {
    int levels = coefficients.size() / fit.design().shownWidth();
    return coefficients.subList(column * levels, (column + 1) * levels).stream()
        .filter(row -> fit.grid().indexOf(row.tau()) >= 0)
        .toList();
  }

  /** The columns that have a figure. Those that may have errors come first. */
  static int[] columns(Fit fit) {
    return worthShowing(fit)
        .filter(
            column ->
                !fit.isDropped(column)
                    && fit.design().spans().stream()
                        .noneMatch(
                            span -> span.smooth() && column >= span.from() && column < span.to()))
        .boxed()
        .sorted(Comparator.comparing(fit::lacksErrors))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  static List<Figure> of(
      Bands bands, List<Coefficient> coefficients, int[] columns, Progress progress) {
    Fit fit = bands.fit();
    int[] tested = Arrays.stream(columns).takeWhile(fit::allowsErrors).toArray();
    Bands allowed = bands.about(tested);
    long usable =
        IntStream.range(0, fit.grid().size()).filter(allowed.fit().covariance()::has).count();
    List<ProcessTests.Outcome> zero =
        usable < 1 ? List.of() : tests(allowed, ProcessTests.Null.ZERO, tested, progress);
    List<ProcessTests.Outcome> constant =
        usable < 2 ? List.of() : tests(allowed, ProcessTests.Null.CONSTANT, tested, progress);

    List<Figure> figures = new ArrayList<>();
    Map<String, String> ofVariables = new HashMap<>();
    for (int i = 0; i < columns.length; i++) {
      String name = fit.design().names().get(columns[i]);
      List<String> verdicts = new ArrayList<>();
      // An intercept is no effect, and it rises with the level in every model.
      boolean effect = !(fit.design().hasIntercept() && columns[i] == 0);
      int column = columns[i];
      int[] whole = withInteractions(fit, column);
      if (whole.length > 0) {
        verdicts.add("This is only the effect where the columns that it is crossed with are 0.");
        if (i < zero.size() && Arrays.stream(whole).allMatch(fit::allowsErrors)) {
          String variables = String.join(", ", span(fit, column).orElseThrow().variables());
          verdicts.add(
              ofVariables.computeIfAbsent(
                  variables,
                  unseen ->
                      FitRequest.guarded(
                          "its tests",
                          () ->
                              Verdicts.of(
                                  "No effect of " + variables + " in any term",
                                  new ProcessTests(bands.about(whole), ProcessTests.Null.ZERO)
                                      .ofColumns(variables, whole, Progress.silent()),
                                  bands.confidence()),
                          "",
                          progress)));
        }
      } else if (effect && i < zero.size()) {
        verdicts.add(Verdicts.of("No effect", zero.get(i), bands.confidence()));
        if (i < constant.size()) {
          verdicts.add(Verdicts.of("Constant effect", constant.get(i), bands.confidence()));
        }
      }
      List<Interval> path =
          path(fit, coefficients, columns[i]).stream().map(ResultPlots::interval).toList();
      double leastSquares =
          fit.supports(Feature.LEAST_SQUARES)
              ? Arithmetic.dot(fit.loadingsOf(columns[i]), fit.leastSquares())
              : Double.NaN;
      fit.particulars().measures().stream()
          .filter(
              measure ->
                  measure.name().equals("bias")
                      && measure.term().equals(name)
                      && !Double.isNaN(measure.values()[0]))
          .forEach(
              bias ->
                  verdicts.add(0, "Estimated bias: " + change(fit.taus(), k -> bias.values()[k])));
      figures.add(figure(name, fit.taus(), path, leastSquares, verdicts, progress));
    }
    return figures;
  }

  private static Optional<Design.Span> span(Fit fit, int column) {
    return fit.design().spans().stream()
        .filter(span -> span.from() <= column && column < span.to())
        .findFirst();
  }

  /**
   * The columns of a column's term and of all that cross it with other variables; none if no term
   * does.
   */
  private static int[] withInteractions(Fit fit, int column) {
    List<String> own = span(fit, column).map(Design.Span::variables).orElse(List.of());
    List<Design.Span> using =
        fit.design().spans().stream()
            .filter(
                span ->
                    !own.isEmpty()
                        && span.variables().containsAll(own)
                        && span.to() <= fit.design().shownWidth())
            .toList();
    return using.stream().anyMatch(span -> span.variables().size() > own.size())
        ? using.stream()
            .flatMapToInt(Design.Span::columns)
            .filter(other -> !fit.isDropped(other))
            .toArray()
        : new int[0];
  }

  private static List<ProcessTests.Outcome> tests(
      Bands bands, ProcessTests.Null hypothesis, int[] columns, Progress progress) {
    return FitRequest.guarded(
        "its tests",
        () -> new ProcessTests(bands, hypothesis).ofCoefficients(columns),
        List.of(),
        progress);
  }

  /** The band sets the scale. A line that would flatten it is named in the caption instead. */
  static Figure figure(
      String name,
      double[] taus,
      List<Interval> path,
      double leastSquares,
      List<String> verdicts,
      Progress progress) {
    boolean showsZero = isNear(0, path);
    boolean showsLeastSquares = isNear(leastSquares, path);
    List<String> notes = new ArrayList<>(List.of(change(taus, k -> path.get(k).estimate())));
    String scale =
        (Double.isNaN(leastSquares)
                ? ""
                : Text.format(
                    "Least squares: %s%s.",
                    Text.rounded(leastSquares, 3), showsLeastSquares ? "" : ", off the scale"))
            + (showsZero ? "" : " Zero is off the scale.");
    if (!scale.isEmpty()) {
      notes.add(scale.strip());
    }
    notes.addAll(verdicts);
    return Figure.of(
        name,
        () -> {
          Plot plot = new Plot("quantile level", "").curve("", taus, path, true);
          double from = taus.length > 1 ? taus[0] : 0;
          double to = taus.length > 1 ? taus[taus.length - 1] : 1;
          if (showsZero) {
            plot.rule(0, from, to, Plot.Rule.ZERO);
          }
          return showsLeastSquares ? plot.rule(leastSquares, from, to, Plot.Rule.RIVAL) : plot;
        },
        notes,
        progress);
  }

  private static boolean isNear(double height, List<Interval> path) {
    DoubleSummaryStatistics drawn =
        path.stream()
            .flatMapToDouble(at -> DoubleStream.of(at.estimate(), at.bandLower(), at.bandUpper()))
            .filter(Double::isFinite)
            .summaryStatistics();
    double margin = STRETCH * (drawn.getMax() - drawn.getMin());
    return height >= drawn.getMin() - margin && height <= drawn.getMax() + margin;
  }

  private static String change(double[] taus, IntToDoubleFunction value) {
    return Arrays.stream(LevelGrid.someLevels(taus))
        .mapToObj(
            k ->
                Text.format(
                    "%s at %s",
                    Text.rounded(value.applyAsDouble(k), 3), ResultPlots.levelLabel(taus[k])))
        .collect(Collectors.joining(", ", "", "."));
  }
}
