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
import dev.qrp.formula.Expression;
import dev.qrp.formula.ModelSpec;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Curves;
import dev.qrp.inference.DistributionFunctions;
import dev.qrp.inference.Interval;
import dev.qrp.inference.Points;
import dev.qrp.inference.Query;
import dev.qrp.matrix.Coordinates;
import dev.qrp.model.Fit;
import dev.qrp.model.LevelGrid;
import dev.qrp.model.Predictor;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Feature;
import dev.qrp.terms.Atom;
import dev.qrp.terms.BasisAtom;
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
      if (partners.isEmpty() || !wanted.test(variable.name()) || !hasCurve(variable.name())) {
        continue;
      }
      Optional<String> factor =
          partners.stream().filter(name -> !fit.design().categories(name).isEmpty()).findFirst();
      for (Stretch stretch : stretches(variable)) {
        if (factor.isEmpty()) {
          figures.add(
              guarded(stretch.title(), title -> curves(title, stretch, Points.typical(fit, GRID))));
        } else {
          figures.addAll(byCategory(stretch, factor.get()));
        }
      }
    }
    return figures;
  }

  /** A variable may be in a factor as well as in a spline, as a time is with its hour. */
  private boolean hasCurve(String variable) {
    return !fit.design().isDiscrete(variable)
        || fit.design().atoms().stream()
            .filter(BasisAtom.class::isInstance)
            .flatMap(Atom::variables)
            .anyMatch(variable::equals);
  }

  private List<Figure> byCategory(Stretch stretch, String factor) {
    List<String> categories = fit.design().categories(factor);
    List<Figure> figures = new ArrayList<>();
    for (String category : categories.subList(0, Math.min(categories.size(), MOST_PANELS))) {
      figures.add(
          guarded(
              stretch.title() + ", " + factor + " = " + category,
              title ->
                  curves(
                      title,
                      stretch,
                      Points.set(spec, Points.typical(fit, GRID), factor, category))));
    }
    if (categories.size() > MOST_PANELS) {
      figures.add(
          new Figure(
              stretch.title() + ", the rest of " + factor,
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

          DoubleSummaryStatistics range =
              Arrays.stream(
                      Predictor.of(
                              fit,
                              fit.shape().isLearnt() && fit.reaches(0.01)
                                  ? new double[] {0.01, 0.99}
                                  : fit.taus(),
                              true)
                          .quantiles(Points.typical(fit, 1))[0])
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
                  new Plot(spec.formula().response().text(), "probability")
                      .curve("", ys, List.of(values), true),
              Arrays.stream(values).allMatch(value -> Double.isNaN(value.bandLower()))
                  ? List.of()
                  : List.of("The light band holds along the whole curve."),
              progress);
        });
  }

  /**
   * A grid over all times would meet the hours or the weekdays at random. So each smooth term gets
   * one of its own cycles, or all of the range, in steps of whole shorter cycles.
   */
  private List<Stretch> stretches(Description.Variable variable) {
    double range = variable.greatest() - variable.least();
    double day = requireNonNull(spec.kinds().get(variable.name())).day();
    Function<Expression, DoubleStream> cycles =
        atom -> DateParts.cycles(atom, variable.name()).map(days -> days * day);
    List<Expression> atoms =
        spec.formula().atoms().stream()
            .filter(atom -> atom.variables().anyMatch(variable.name()::equals))
            .toList();
    double[] lengths =
        atoms.stream()
            .filter(
                atom ->
                    fit.design().spans().stream()
                        .anyMatch(
                            span ->
                                span.smooth()
                                    && (":" + span.label() + ":")
                                        .contains(":" + atom.text() + ":")))
            .mapToDouble(atom -> Math.min(range, cycles.apply(atom).max().orElse(range)))
            .distinct()
            .toArray();
    return Arrays.stream(lengths.length == 0 ? new double[] {range} : lengths)
        .mapToObj(
            length ->
                new Stretch(
                    variable,
                    length < range ? variable.greatest() - length : variable.least(),
                    atoms.stream()
                        .flatMapToDouble(cycles)
                        .filter(cycle -> cycle <= length / GRID)
                        .max()
                        .orElse(0),
                    variable.name()
                        + (length < range ? ", the last " + inWords(length / day) : "")))
        .toList();
  }

  private static String inWords(double days) {
    return days < 1 ? "hour" : days == 1 ? "day" : Math.round(days) + " days";
  }

  /**
   * The values of a variable from some place on, a whole number of steps apart, if that is not 0.
   */
  private record Stretch(Description.Variable variable, double from, double step, String title) {
    double[] places() {
      double last = variable.greatest();
      return Arrays.stream(grid(from, last))
          .map(at -> step == 0 ? at : last - step * Math.floor((last - at) / step))
          .toArray();
    }
  }

  private Figure curves(String title, Stretch stretch, Frame typical) {
    Description.Variable variable = stretch.variable();
    double[] all = stretch.places();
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
          int[] levels = LevelGrid.someLevels(fit.taus());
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
        List.of(),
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
