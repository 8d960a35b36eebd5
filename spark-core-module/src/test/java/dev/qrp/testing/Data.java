package dev.qrp.testing;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.Progress;
import dev.qrp.data.Cells;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.estimators.Estimator;
import dev.qrp.estimators.FitJob;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.Rounding;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Settings;
import dev.qrp.terms.Description;
import dev.qrp.terms.Design;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A table in memory, fitted by the real estimator without Spark. */
public final class Data {
  private final Map<String, Cells> columns = new LinkedHashMap<>();
  private final Map<String, Kind> kinds = new HashMap<>();
  private final Map<Field, String> limits = new HashMap<>();
  private int rows;
  private String weights = "";
  private List<Field> dependence = List.of();
  private Rounding rounding = Rounding.NONE;

  @CanIgnoreReturnValue
  public Data with(String name, double... values) {
    return with(name, Kind.NUMBER, Cells.numbers(values), values.length);
  }

  @CanIgnoreReturnValue
  public Data with(String name, List<String> values) {
    return with(name, Kind.TEXT, Cells.text(values), values.size());
  }

  /** Sparse vectors, from their dense rows. */
  @CanIgnoreReturnValue
  public Data withVectors(String name, double[][] vectors) {
    int[] starts = new int[vectors.length + 1];
    IntStream.Builder indices = IntStream.builder();
    DoubleStream.Builder entries = DoubleStream.builder();
    for (int i = 0; i < vectors.length; i++) {
      starts[i + 1] = starts[i];
      for (int j = 0; j < vectors[i].length; j++) {
        if (vectors[i][j] != 0) {
          indices.add(j);
          entries.add(vectors[i][j]);
          starts[i + 1]++;
        }
      }
    }
    return with(
        name,
        Kind.VECTOR,
        Cells.vectors(
            column(vectors.length, i -> vectors[0].length),
            starts,
            indices.build().toArray(),
            entries.build().toArray()),
        vectors.length);
  }

  /** Columns x1, x2, …, from their rows. */
  @CanIgnoreReturnValue
  public Data withColumns(double[][] design) {
    double[][] transposed = Arithmetic.transpose(design);
    IntStream.range(0, transposed.length).forEach(j -> with("x" + (j + 1), transposed[j]));
    return this;
  }

  @CanIgnoreReturnValue
  private Data with(String name, Kind kind, Cells cells, int count) {
    columns.put(name, cells);
    kinds.put(name, kind);
    rows = count;
    return this;
  }

  @CanIgnoreReturnValue
  public Data weightedBy(String name) {
    weights = name;
    return this;
  }

  @CanIgnoreReturnValue
  public Data clusteredBy(String... names) {
    dependence = Stream.of(names).filter(name -> !name.isEmpty()).map(Field::cluster).toList();
    return this;
  }

  @CanIgnoreReturnValue
  public Data inTime(String name) {
    dependence = List.of(new Field(Field.Role.TIME, name));
    return this;
  }

  @CanIgnoreReturnValue
  public Data roundedTo(String name, double step) {
    rounding = new Rounding(name, step, 0, List.of());
    return this;
  }

  @CanIgnoreReturnValue
  public Data limited(Field side, String limit) {
    limits.put(side, limit);
    return this;
  }

  public static double[] column(int rows, IntToDoubleFunction value) {
    return IntStream.range(0, rows).mapToDouble(value).toArray();
  }

  public Frame frame() {
    Map<Field, Cells> fields = new HashMap<>();
    // Any column may serve as the cluster or the time.
    columns.forEach(
        (name, cells) -> {
          fields.put(Field.variable(name), cells);
          fields.put(Field.cluster(name), cells);
          fields.put(new Field(Field.Role.TIME, name), cells);
        });
    return new Frame(0, rows, fields);
  }

  public ModelSpec spec(String formula) {
    Formula parsed = Formula.parse(formula, List.copyOf(columns.keySet()));
    for (Map.Entry<Field, String> limit : limits.entrySet()) {
      parsed =
          parsed.with(
              parsed
                  .parts()
                  .with(
                      limit.getKey(),
                      Formula.value(limit.getValue(), List.copyOf(columns.keySet()))));
    }
    return new ModelSpec(parsed, kinds, weights, dependence, rounding);
  }

  public FitJob job(String formula, Settings settings) {
    return Estimator.prepare(
        LocalTable.of(frame(), 3), spec(formula), Map.of(), settings, Progress.silent());
  }

  /** A panel holds its effects. */
  public Fit fit(String formula, Settings settings) {
    return Estimator.fitted(job(formula, settings)).whole();
  }

  public Fit fit(String formula, double... taus) {
    return fit(formula, Settings.of(taus));
  }

  public Design design(String formula) {
    return Description.of(
            LocalTable.of(frame(), 3), spec(formula), true, Map.of(), Progress.silent())
        .design();
  }

  public static Settings exact(int shards, double... taus) {
    return Settings.of(taus).with(FitMethod.EXACT, shards, ErrorMethod.AUTO);
  }

  /** R's coefficients at one level. */
  public static double[] coefficients(Fit fit, int level) {
    return column(
        fit.design().names().size(),
        j -> Arithmetic.dot(fit.loadingsOf(j), fit.coefficients()[level]));
  }

  /** The estimated variance of one of R's coefficients. */
  public static double variance(Fit fit, int column, int level) {
    double[] path =
        Arithmetic.weightedSum(fit.loadingsOf(column), fit.covariance().factors()[level]);
    double tau = fit.taus()[level];
    return Arithmetic.dot(path, path) * (fit.covariance().bridge() ? tau * (1 - tau) : 1);
  }

  public double[] fitted(Fit fit, int level) {
    return fit.coordinates().apply(fit.design().rows(frame())).times(fit.coefficients()[level]);
  }
}
