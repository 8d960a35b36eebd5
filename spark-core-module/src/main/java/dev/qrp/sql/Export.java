package dev.qrp.sql;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.data.Kind;
import dev.qrp.formula.Clock;
import dev.qrp.formula.Computation;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.ResponseScale;
import dev.qrp.matrix.Recoding;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.model.Bracket;
import dev.qrp.model.Effects;
import dev.qrp.model.Fit;
import dev.qrp.model.Outputs;
import dev.qrp.model.Side;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import dev.qrp.terms.Design;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One SELECT that gives the numbers of a {@link Predictor}. */
public final class Export {
  public static final int MOST_UNITS = 2000;

  private final Fit fit;
  private final Steps steps;
  private final @Nullable ResponseScale scale;
  private final Map<String, String> outputs = new LinkedHashMap<>();

  /**
   * What the coefficients multiply: the design's columns about their centres, and last the offset.
   */
  private final List<String> columns = new ArrayList<>();

  /** By level, on those columns. */
  private final double[][] coefficients;

  /** Null where the row cannot be scored, and otherwise 0. */
  private final String gate;

  private final Values values;

  /** The working columns, as weights on the design's. */
  private final RowMatrix working;

  private String with = "";

  /** The scale is null for that of the formula. */
  public Export(Fit fit, Dialect dialect, @Nullable ResponseScale scale) {
    this.fit = fit;
    this.scale = scale;
    steps = new Steps(dialect);
    Design design = fit.design();
    values =
        new Values(steps, design.spec().kinds(), design.spec().declarations().clock(), Map.of());
    DesignColumns written = new DesignColumns(design, values);
    List<String> conditions =
        new ArrayList<>(
            written.required().distinct().map(value -> value + " IS NOT NULL").toList());
    List<Recoding> recodings = fit.coordinates().steps();
    Recoding first = recodings.get(0);
    int width = first.sources().length;
    IntStream.range(0, width)
        .forEach(
            j ->
                columns.add(
                    first.centres()[j] == 0
                        ? written.column(first.sources()[j])
                        : "("
                            + written.column(first.sources()[j])
                            + " - "
                            + dialect.number(first.centres()[j])
                            + ")"));
    RowMatrix recoded =
        RowMatrix.ofColumns(
            Stream.of(Arithmetic.identity(width))
                .map(unit -> Arithmetic.multiply(unit, first.scales()))
                .toArray(double[][]::new));
    String blend =
        design.isPanel() && fit.coordinates().hasRelations()
            ? sum(fit.coordinates().blendedAfterFirstStep(recoded))
            : "";
    for (Recoding step : recodings.subList(1, recodings.size())) {
      for (double[] relation : design.isPanel() ? new double[0][] : step.relations()) {
        conditions.add("abs(" + sum(recoded.times(relation)) + ") <= 1");
      }
      recoded = step.apply(recoded);
    }
    working = recoded;
    double[][] slopes = Stream.of(fit.coefficients()).map(recoded::times).toArray(double[][]::new);
    List<double[]> more = new ArrayList<>();
    design
        .offsets()
        .forEach(
            offset -> {
              columns.add(values.number(offset.value()));
              more.add(Arithmetic.filled(slopes.length, 1));
            });
    if (design.isPanel()) {
      addEffects(blend, more, conditions);
    }
    coefficients =
        IntStream.range(0, slopes.length)
            .mapToObj(
                k ->
                    DoubleStream.concat(
                            Arrays.stream(slopes[k]),
                            more.stream().mapToDouble(byLevel -> byLevel[k]))
                        .toArray())
            .toArray(double[][]::new);
    gate =
        steps.let(
            "CASE WHEN "
                + Steps.joined(conditions, " AND ", "1 = 1")
                + " THEN "
                + dialect.number(0)
                + " END");
  }

  /** Each level's intercepts are a column that only that level uses. */
  private void addEffects(String blend, List<double[]> more, List<String> conditions) {
    if (!(fit.particulars().effects() instanceof Effects.Held held)
        || held.units().size() > MOST_UNITS) {
      throw InputException.of(
          "a panel of more than %,d units cannot be written as SQL. Join its effects to the rows,"
              + " or use prediction.",
          MOST_UNITS);
    }
    ModelSpec spec = fit.design().spec();
    List<Effects.Unit> units = List.copyOf(held.units().values());
    String place =
        values.place(
            spec.text(spec.formula().parts().unit()),
            units.stream().map(unit -> new Computation.Literal(unit.name())).toList(),
            true);
    conditions.add(place + " IS NOT NULL");
    int levels = fit.grid().size();
    IntFunction<String> byUnit =
        k ->
            steps.let(
                "CASE "
                    + place
                    + IntStream.range(0, units.size())
                        .filter(at -> k < units.get(at).values().length)
                        .mapToObj(
                            at ->
                                " WHEN "
                                    + (at + 1)
                                    + " THEN "
                                    + steps.dialect.number(units.get(at).values()[k]))
                        .collect(Collectors.joining())
                    + " END");
    if (units.stream().anyMatch(unit -> unit.values().length > levels)) {
      conditions.add("coalesce(abs(" + blend + " - " + byUnit.apply(levels) + "), 0) <= 1");
    }
    for (int k = 0; k < levels; k++) {
      columns.add(byUnit.apply(k));
      more.add(Arithmetic.identity(levels)[k]);
    }
  }

  private String sum(double[] weights) {
    return sum(weights, columns::get);
  }

  private String sum(double[] weights, IntFunction<String> value) {
    return Steps.joined(
        IntStream.range(0, weights.length)
            .filter(j -> weights[j] != 0)
            .mapToObj(
                j ->
                    weights[j] == 1
                        ? value.apply(j)
                        : steps.dialect.number(weights[j]) + " * " + value.apply(j))
            .toList(),
        " + ",
        steps.dialect.number(0));
  }

  private String fitted(int level) {
    return steps.let(gate + " + " + sum(coefficients[level]));
  }

  /**
   * The fitted value that has a place once they are sorted. SQLite sorts a table of the
   * coefficients.
   */
  private String sorted(int place) {
    if (coefficients.length == 1) {
      return fitted(0);
    } else if (steps.dialect != Dialect.SQLITE) {
      return steps.dialect.element(
          steps.let(
              steps.dialect.sorted(
                  IntStream.range(0, coefficients.length).mapToObj(this::fitted).toList())),
          place);
    }
    with =
        Stream.of(coefficients)
            .map(
                level ->
                    Arrays.stream(level)
                        .mapToObj(steps.dialect::number)
                        .collect(Collectors.joining(", ", "(", ")")))
            .collect(Collectors.joining(",\n  ", "WITH qrp_levels AS (VALUES\n  ", ")\n"));
    return steps.let(
        "(SELECT "
            + gate
            + " + "
            + Steps.joined(
                IntStream.range(0, columns.size())
                    .mapToObj(j -> "column" + (j + 1) + " * " + columns.get(j))
                    .toList(),
                " + ",
                "")
            + " FROM qrp_levels ORDER BY 1 LIMIT 1 OFFSET "
            + place
            + ")");
  }

  /** As {@link Distribution} bounds a tail. */
  private String bounded(double tau, String value, boolean rearrange) {
    if (!fit.shape().isLearnt() || !fit.shapeTable().isInTail(tau)) {
      return steps.let(value);
    }
    IntFunction<String> quantile = rearrange ? this::sorted : this::fitted;
    Ranks ranks = new Ranks(steps);
    return ranks.within(
        steps.let(value),
        ranks.floor(fit.shapeTable(), quantile),
        ranks.cap(fit.shapeTable(), quantile));
  }

  private String quantile(double tau, boolean rearrange) {
    return bounded(tau, unbounded(tau, rearrange), rearrange);
  }

  private String unbounded(double tau, boolean rearrange) {
    return steps.let(sum(fit.weights(tau), rearrange ? this::sorted : this::fitted));
  }

  private String scaled(String value) {
    return scale == null
        ? value
        : new Values(steps, Map.of(), Clock.UTC, Map.of(scale.column(), steps.let(value)))
            .number(scale.inverse());
  }

  /** A row's outputs, in their order. The forms are those of {@link Predictor#limits}. */
  public List<String> values(Outputs asked, double[][][] forms) {
    List<String> all =
        new ArrayList<>(
            Arrays.stream(asked.taus()).mapToObj(tau -> quantile(tau, asked.rearrange())).toList());
    Arrays.stream(asked.coverages())
        .mapToObj(fit::bracket)
        .forEach(bracket -> all.addAll(List.of(end(bracket, 0), end(bracket, 1))));
    for (Outputs.Threshold threshold : asked.thresholds()) {
      Ranks ranks = new Ranks(steps);
      double most = threshold.most(fit.shape());
      String value =
          Double.isFinite(most)
              ? ranks.within(
                  threshold(threshold),
                  steps.dialect.number(Double.NEGATIVE_INFINITY),
                  steps.dialect.number(most))
              : threshold(threshold);
      all.add(steps.let(gate + " + " + ranks.logit(fit.shapeTable(), this::sorted, value)));
    }
    for (int t = 0; t < forms.length; t++) {
      String half = halfWidth(forms[t]);
      double tau = asked.taus()[t];
      String middle = unbounded(tau, asked.rearrange());
      if (fit.shape().isLearnt() && fit.shapeTable().isInTail(tau)) {
        int inner = fit.shapeTable().inner(tau > fit.taus()[0]);
        middle =
            new Ranks(steps)
                .skewed(middle, asked.rearrange() ? sorted(inner) : fitted(inner), half);
      }
      for (String sign : List.of(" - ", " + ")) {
        all.add(bounded(tau, middle + sign + half, asked.rearrange()));
      }
    }
    return all;
  }

  /** A value that the response's column cannot take is beyond every quantile. */
  private String threshold(Outputs.Threshold threshold) {
    Map<String, Kind> kinds = new HashMap<>(values.kinds());
    threshold.value().columns().forEach(name -> kinds.putIfAbsent(name, Kind.NUMBER));
    String given =
        steps.let(new Values(steps, kinds, values.clock(), Map.of()).number(threshold.value()));
    ResponseScale own = threshold.scale();
    return own == null
        ? given
        : steps.let(
            Text.format(
                "coalesce(%1$s, CASE WHEN %2$s > %3$s THEN 1E200 WHEN %2$s <= %3$s THEN -1E200"
                    + " END)",
                new Values(steps, Map.of(), Clock.UTC, Map.of(own.column(), given))
                    .number(own.forward()),
                given,
                steps.dialect.number(own.undo(new double[1])[0])));
  }

  /** The root of a quadratic form, as that of a sum of squares. */
  private String halfWidth(double[][] form) {
    if (form.length == 0) {
      return steps.dialect.number(Double.NaN);
    }
    Factorisations.Spectrum spectrum = Factorisations.spectrum(form);
    return steps.let(
        "sqrt("
            + Steps.joined(
                IntStream.range(0, form.length)
                    .filter(j -> spectrum.values()[j] > 0)
                    .mapToObj(
                        j ->
                            "power("
                                + sum(
                                    working.times(
                                        Arithmetic.scaled(
                                            Math.sqrt(spectrum.values()[j]),
                                            spectrum.vectors()[j])))
                                + ", 2)")
                    .toList(),
                " + ",
                "0E0")
            + ")");
  }

  /** As {@link Bracket#ends}. */
  private String end(Bracket bracket, int end) {
    String lower = quantile(bracket.taus()[0], true);
    String upper = quantile(bracket.taus()[1], true);
    if (!bracket.isCalibrated()) {
      return end == 0 ? lower : upper;
    }
    String moved =
        steps.let(
            Text.format(
                "%s %s (%s + %s * (abs(%s) + abs(%s)))",
                end == 0 ? lower : upper,
                end == 0 ? "-" : "+",
                steps.dialect.number(bracket.margin()[0] + 4 * Math.ulp(bracket.margin()[0])),
                steps.dialect.number(Math.ulp(4.0)),
                lower,
                upper));
    return bracket.side() != Side.BOTH
        ? moved
        : Text.format(
            "CASE WHEN %1$s %2$s (%3$s + %4$s) / 2 THEN (%3$s + %4$s) / 2 ELSE %1$s END",
            moved, end == 0 ? ">" : "<", lower, upper);
  }

  public void addQuantile(String name, String value) {
    outputs.put(name, scaled(value));
  }

  /** The probability below a threshold, or else above it. */
  public void addProbability(String name, String logit, boolean below) {
    outputs.put(name, new Ranks(steps).probability(below ? logit : steps.let("- " + logit)));
  }

  public void addScore(String name, String logit) {
    outputs.put(name, new Ranks(steps).normalScore(logit));
  }

  public String from(String table) {
    return steps.select(outputs, table, with);
  }
}
