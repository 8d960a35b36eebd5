package dev.qrp.app.report;

import static java.util.Objects.requireNonNull;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.formula.DateParts;
import dev.qrp.formula.ModelSpec;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Curves;
import dev.qrp.inference.Distribution;
import dev.qrp.inference.DistributionFunctions;
import dev.qrp.inference.Interval;
import dev.qrp.inference.Points;
import dev.qrp.inference.Query;
import dev.qrp.matrix.Coordinates;
import dev.qrp.model.Fit;
import dev.qrp.model.Predictor;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Feature;
import dev.qrp.terms.Description;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The smooth terms and the conditional distribution, with other variables at typical values. */
final class TypicalRowFigures {
  private static final int GRID = 60;
  private static final double SECONDS_A_DAY = 86_400;
  private static final int MOST_PANELS = 6;

  private final Bands bands;
  private final Fit fit;
  private final ModelSpec spec;
  private final Progress progress;

  TypicalRowFigures(Bands bands, Progress progress) {
    this.bands = bands;
    this.progress = progress;
    fit = bands.fit();
    spec = fit.design().spec();
  }

  String describeRow() {
    return fit.variables().stream()
        .limit(30)
        .map(variable -> variable.name() + " = " + typical(variable))
        .collect(Collectors.joining(", ", "", fit.variables().size() > 30 ? ", …" : ""));
  }

  private String typical(Description.Variable variable) {
    Kind kind = spec.kinds().get(variable.name());
    if (kind == Kind.TEXT
        || kind == Kind.VECTOR
        || !fit.design().categories(variable.name()).isEmpty()) {
      return variable.typical();
    }
    return Points.text(requireNonNull(kind), Double.parseDouble(variable.typical()), 4);
  }

  /**
   * One figure for each smooth variable, and for each category of a factor that it interacts with.
   */
  List<Figure> smoothTerms(Predicate<String> wanted) {
    List<Figure> figures = new ArrayList<>();
    for (Description.Variable variable : fit.variables()) {
      List<String> partners =
          fit.design().spans().stream()
              .filter(span -> span.smooth() && span.variables().contains(variable.name()))
              .flatMap(span -> span.variables().stream())
              .toList();
      if (partners.isEmpty()
          || !wanted.test(variable.name())
          || fit.design().isDiscrete(variable.name())) {
        continue;
      }
      Optional<String> factor =
          partners.stream().filter(name -> !fit.design().categories(name).isEmpty()).findFirst();
      if (factor.isEmpty()) {
        figures.add(
            guarded(variable.name(), title -> curves(title, variable, Points.typical(fit, GRID))));
      } else {
        figures.addAll(byCategory(variable, factor.get()));
      }
    }
    return figures;
  }

  private List<Figure> byCategory(Description.Variable variable, String factor) {
    List<String> categories = fit.design().categories(factor);
    List<Figure> figures = new ArrayList<>();
    for (String category : categories.subList(0, Math.min(categories.size(), MOST_PANELS))) {
      figures.add(
          guarded(
              variable.name() + ", " + factor + " = " + category,
              title ->
                  curves(
                      title,
                      variable,
                      Points.set(spec, Points.typical(fit, GRID), factor, category))));
    }
    if (categories.size() > MOST_PANELS) {
      figures.add(
          new Figure(
              variable.name() + ", the rest of " + factor,
              "",
              List.of(
                  Text.format(
                      "Not shown: %,d more of its %,d values. The command curve draws them.",
                      categories.size() - MOST_PANELS, categories.size()))));
    }
    return figures;
  }

  Figure distribution() {
    return guarded(
        "Distribution function",
        title -> {
          fit.kind().require(Feature.DISTRIBUTIONS);
          Table row = LocalTable.of(Points.typical(fit, 1), 1);
          Distribution.requireLevels(fit.taus(), "a distribution function");
          DoubleSummaryStatistics range =
              Arrays.stream(
                      Predictor.of(fit, fit.taus(), true).quantiles(Points.typical(fit, 1))[0])
                  .summaryStatistics();
          double[] ys = grid(range.getMin(), range.getMax());
          Interval[] values =
              DistributionFunctions.estimate(
                  bands,
                  row,
                  Query.QUANTILE,
                  range.getCount() == 0 ? new double[1] : ys,
                  Progress.silent())[0];
          return Figure.of(
              title,
              () ->
                  ResultPlots.ofDistribution(spec.formula().response().text(), ys, fit.taus())
                      .curve("", ys, List.of(values), true),
              Arrays.stream(values).allMatch(value -> Double.isNaN(value.bandLower()))
                  ? List.of()
                  : List.of(
                      "The light band holds along the whole curve. "
                          + ResultPlots.whyBandsJump(fit.taus())),
              progress);
        });
  }

  /** In the variable's units, those of its date parts in smooth terms, or in all terms. */
  private DoubleStream cycles(Description.Variable variable, boolean smooth) {
    double day = spec.kinds().get(variable.name()) == Kind.DATE ? 1 : SECONDS_A_DAY;
    return spec.formula().atoms().stream()
        .filter(
            atom ->
                !smooth
                    || fit.design().spans().stream()
                        .anyMatch(span -> span.smooth() && span.label().contains(atom.text())))
        .flatMapToDouble(atom -> DateParts.cycles(atom, variable.name()))
        .map(days -> days * day);
  }

  /**
   * A grid over all times would meet the hours or the weekdays at random. So it spans one cycle of
   * a smooth term, and steps by whole cycles of the others.
   */
  private double[] places(Description.Variable variable) {
    double range = variable.greatest() - variable.least();
    double span = Math.min(range, cycles(variable, true).max().orElse(range));
    double unit = cycles(variable, false).filter(cycle -> cycle <= span / GRID).max().orElse(0);
    double[] places =
        grid(span < range ? variable.greatest() - span : variable.least(), variable.greatest());
    return unit == 0
        ? places
        : Arrays.stream(places)
            .map(at -> variable.greatest() - unit * Math.floor((variable.greatest() - at) / unit))
            .toArray();
  }

  private Figure curves(String title, Description.Variable variable, Frame typical) {
    double[] all = places(variable);
    Frame points = typical.with(variable.name(), Cells.numbers(all));
    BitSet invalid =
        new Coordinates(fit.design().isPanel() ? List.of() : fit.coordinates().steps())
            .unsupported(fit.design().rows(points));
    double[] offsets = fit.design().offset(points, "", 0);
    IntStream.range(0, GRID).filter(i -> !Double.isFinite(offsets[i])).forEach(invalid::set);
    // A panel's curve has no level of its own.
    boolean slope = fit.design().isPanel();
    int[] valid =
        IntStream.range(0, GRID)
            .filter(i -> !invalid.get(i) || invalid.cardinality() == GRID)
            .toArray();
    Interval[][] values =
        Curves.estimate(
            bands,
            LocalTable.of(points.select(valid), 1),
            slope ? Query.QUANTILE.derivative(variable.name(), 1) : Query.QUANTILE,
            Bands.Uniformity.POINT,
            false,
            Progress.silent());
    return Figure.of(
        title,
        () -> {
          Plot plot =
              new Plot(
                  variable.name(), (slope ? "slope of " : "") + spec.formula().response().text());
          plot.along(requireNonNull(spec.kinds().get(variable.name())));
          int[] levels = ResultPlots.someLevels(fit.taus());
          for (int i = levels.length - 1; i >= 0; i--) {
            int k = levels[i];
            plot.curve(
                ResultPlots.levelLabel(fit.taus()[k]),
                Arithmetic.gather(all, valid, valid.length),
                Arrays.stream(values).map(point -> point[k]).toList(),
                false);
          }
          return plot;
        },
        cycles(variable, true).max().orElse(Double.POSITIVE_INFINITY)
                < variable.greatest() - variable.least()
            ? List.of("The last cycle in the data.")
            : List.of(),
        progress);
  }

  /** What cannot be estimated leaves its reason in the figure's place. */
  private static Figure guarded(String title, Function<String, Figure> figure) {
    try {
      return figure.apply(title);
    } catch (InputException reason) {
      return new Figure(title, "", List.of("Not shown: " + reason.getMessage()));
    }
  }

  private static double[] grid(double from, double to) {
    return IntStream.range(0, GRID)
        .mapToDouble(i -> Math.min(to, from + (to - from) * i / (GRID - 1)))
        .toArray();
  }
}
