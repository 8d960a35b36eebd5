package dev.qrp.ml;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.data.Field;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Curves;
import dev.qrp.inference.Dependence;
import dev.qrp.inference.DistributionFunctions;
import dev.qrp.inference.Functionals;
import dev.qrp.inference.Interval;
import dev.qrp.inference.Kernel;
import dev.qrp.inference.PartialLinearity;
import dev.qrp.inference.Points;
import dev.qrp.inference.ProcessTests;
import dev.qrp.inference.Query;
import dev.qrp.model.Fit;
import dev.qrp.options.Feature;
import dev.qrp.populations.Marginal;
import dev.qrp.spark.Binding;
import dev.qrp.spark.Input;
import dev.qrp.spark.Source;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One question to a model: reads the points, runs the inference and types its result. */
final class Inference {
  private final Fit fit;
  private final Bands bands;
  private final int depth;
  private final Progress progress = Progress.silent();

  Inference(QuantileRegressionModel model) {
    this(model.fit, Parameters.confidence(model), model.getAggregationDepth());
  }

  /** About the levels that a target chooses. */
  Inference(QuantileRegressionModel model, Target target) {
    this(target.of(model.fit), Parameters.confidence(model), model.getAggregationDepth());
  }

  Inference(Fit fit, Confidence confidence, int depth) {
    this.fit = fit;
    this.depth = depth;
    bands = new Bands(fit, confidence);
  }

  Result<Coefficient> coefficients() {
    List<String> names = fit.design().names().subList(0, fit.design().shownWidth());
    Interval[][] found = bands.ofCoefficients();
    double[] taus =
        DoubleStream.concat(
                Arrays.stream(fit.taus()), Arrays.stream(fit.particulars().emptyLevels()))
            .sorted()
            .toArray();
    int[] places =
        Arrays.stream(taus).mapToInt(tau -> Arrays.binarySearch(fit.taus(), tau)).toArray();
    return result(
        Coefficient.class,
        coefficientRows(
            names,
            taus,
            Stream.of(found)
                .map(
                    path ->
                        Arrays.stream(places)
                            .mapToObj(k -> k < 0 ? Interval.EMPTY : path[k])
                            .toArray(Interval[]::new))
                .toArray(Interval[][]::new)));
  }

  static List<Coefficient> coefficientRows(
      List<String> names, double[] taus, Interval[][] intervals) {
    return flatten(
        intervals,
        (row, k, at) ->
            new Coefficient(
                names.get(row),
                taus[k],
                at.estimate(),
                at.error(),
                at.lower(),
                at.upper(),
                at.bandLower(),
                at.bandUpper(),
                at.pValue()));
  }

  Result<CurvePoint> curve(Target target, Uniform uniform, boolean rearrange) {
    if (rearrange && (target.choice.hasTerms() || target.choice.between().length > 0)) {
      throw new InputException("only quantiles can be rearranged.");
    }
    Interval[][] curves =
        target.choice.hasTerms()
            ? ofTerms(target.choice.columns(fit.design()), uniform)
            : ask(
                target,
                (points, query) ->
                    Curves.estimate(
                        about(query),
                        points,
                        query,
                        Bands.Uniformity.valueOf(uniform.name()),
                        rearrange,
                        progress));
    return result(
        CurvePoint.class,
        flatten(
            curves,
            (row, k, at) ->
                new CurvePoint(
                    row + 1,
                    fit.taus()[k],
                    at.estimate(),
                    at.error(),
                    at.lower(),
                    at.upper(),
                    at.bandLower(),
                    at.bandUpper())));
  }

  private Interval[][] ofTerms(int[] columns, Uniform uniform) {
    Interval[][] curves = bands.ofColumns(columns, Bands.Uniformity.valueOf(uniform.name()));
    IntStream.range(0, columns.length)
        .filter(at -> fit.isDropped(columns[at]))
        .forEach(at -> Arrays.fill(curves[at], Interval.EMPTY));
    return curves;
  }

  /** A distribution needs all levels, and a point. */
  private void checkDistribution(Target target) {
    fit.kind().require(Feature.DISTRIBUTIONS);
    checkWhole(target);
  }

  private static void checkWhole(Target target) {
    if (target.choice.hasTerms() || target.choice.hasLevels()) {
      throw new InputException("only a curve or a test can be of terms, or of some levels.");
    }
  }

  Result<CdfPoint> cdf(Target target, double[] ys) {
    checkDistribution(target);
    Interval[][] functions =
        ask(
            target,
            (points, query) -> DistributionFunctions.estimate(bands, points, query, ys, progress));
    return result(
        CdfPoint.class,
        flatten(
            functions,
            (row, k, at) ->
                new CdfPoint(
                    row + 1,
                    ys[k],
                    at.estimate(),
                    at.error(),
                    at.lower(),
                    at.upper(),
                    at.bandLower(),
                    at.bandUpper())));
  }

  Result<MarginalQuantile> marginal(Target target, double[] taus) {
    checkDistribution(target);
    if (target.points == null) {
      throw new InputException("a population needs points, not the typical row.");
    }
    String weights =
        target.query.weights().isEmpty()
            ? Assessment.weights(fit.design().spec(), target.points, "the points", progress)
            : target.query.weights();
    Interval[][] quantiles = {
      ask(
          target.average(weights),
          true,
          (points, query) -> Marginal.estimate(bands, points, query, taus, progress))
    };
    return result(
        MarginalQuantile.class,
        flatten(
            quantiles,
            (row, k, at) ->
                new MarginalQuantile(
                    taus[k],
                    at.estimate(),
                    at.error(),
                    at.lower(),
                    at.upper(),
                    at.bandLower(),
                    at.bandUpper())));
  }

  Result<FunctionalValue> functional(Target target, Functional functional) {
    Functionals.Name name = Functionals.Name.valueOf(functional.name());
    checkWhole(target);
    if (functional != Functional.TRIMMED_MEAN || target.query.order() == 0) {
      fit.kind().require(Feature.DISTRIBUTIONS);
    }
    Interval[][] values = {
      ask(target, (points, query) -> Functionals.estimate(bands, points, query, name, progress))
          .toArray(Interval[]::new)
    };
    return result(
        FunctionalValue.class,
        flatten(
            values,
            (row, point, at) ->
                new FunctionalValue(
                    point + 1,
                    Names.word(functional),
                    at.estimate(),
                    at.error(),
                    at.lower(),
                    at.upper())));
  }

  Result<TestResult> test(String term, Hypothesis hypothesis) {
    fit.design().warnIfPart(term, progress);
    return outcome(
        hypothesis,
        tests(bands.about(fit.design().columnsOf(term)), hypothesis).ofTerm(term, progress),
        false);
  }

  Result<TestResult> test(Target target, Hypothesis hypothesis) {
    Choice choice = target.choice;
    if (!choice.hasTerms()) {
      return outcome(
          hypothesis,
          ask(
              target,
              (points, query) -> tests(about(query), hypothesis).ofTarget(points, query, progress)),
          choice.hasLevels());
    }
    if (choice.terms().size() == 1 && choice.variables().isEmpty()) {
      fit.design().warnIfPart(choice.name(), progress);
    }
    int[] columns = choice.columns(fit.design());
    return outcome(
        hypothesis,
        tests(bands.about(columns), hypothesis).ofColumns(choice.name(), columns, progress),
        true);
  }

  PartiallyLinear partiallyLinear(Source points) {
    return new PartiallyLinear(
        ask(
            new Target(points, Query.QUANTILE).smoothPart(),
            (rows, query) -> new PartialLinearity(bands, rows, progress)),
        fit.taus(),
        progress.messages());
  }

  Result<KernelEntry> kernel(double[] given) {
    double[] loadings =
        given.length == fit.design().shownWidth()
            ? Arrays.copyOf(given, fit.design().names().size())
            : given;
    double[][] kernel =
        new Kernel(
                fit.about(
                    IntStream.range(0, loadings.length).filter(j -> loadings[j] != 0).toArray()))
            .normalised(loadings);
    double[] taus = fit.taus();
    return result(
        KernelEntry.class,
        IntStream.range(0, taus.length)
            .boxed()
            .flatMap(
                k ->
                    IntStream.range(0, taus.length)
                        .mapToObj(l -> new KernelEntry(taus[k], taus[l], kernel[k][l])))
            .toList());
  }

  /** The bands for a target that is linear in the coefficients. */
  private Bands about(Query query) {
    return bands.about(query.columns(fit.design()));
  }

  private static ProcessTests tests(Bands allowed, Hypothesis hypothesis) {
    return new ProcessTests(allowed, ProcessTests.Null.valueOf(hypothesis.name()));
  }

  private Result<TestResult> outcome(
      Hypothesis hypothesis, ProcessTests.Outcome outcome, boolean withWald) {
    String name = Names.word(hypothesis);
    return result(
        TestResult.class,
        Stream.concat(
                Stream.of(
                    new TestResult(name, "ks", outcome.ks(), outcome.ksP()),
                    new TestResult(name, "cvm", outcome.cvm(), outcome.cvmP())),
                withWald
                    ? outcome
                        .wald()
                        .get()
                        .map(wald -> new TestResult(name, "wald", wald.f(), wald.pValue()))
                        .stream()
                    : Stream.empty())
            .toList());
  }

  private <T> T ask(Target target, BiFunction<Table, Query, T> question) {
    // Sampled points are read twice.
    return ask(target, target.query.sampled(), question);
  }

  /** Reads a target's points, and puts a question about them. */
  private <T> T ask(Target target, boolean severalPasses, BiFunction<Table, Query, T> question) {
    List<String> variables = target.query.variables(fit.design());
    Source points = target.points;
    if (points == null) {
      if (!target.query.weights().isEmpty()) {
        throw new InputException("a weighted average needs points that have the weights.");
      }
      return question.apply(LocalTable.of(Points.typical(fit, 1), 1), target.query);
    }
    Binding.checkFeatures(points.schema(), fit.design());
    List<Input> inputs =
        new ArrayList<>(Binding.inputs(points.schema(), fit.design().spec(), variables));
    if (!target.query.weights().isEmpty()) {
      inputs.add(Input.of(points.schema(), target.query.weights(), Kind.NUMBER));
    }
    if (!severalPasses) {
      return question.apply(points.once(inputs, depth), target.query);
    } else if (!target.query.sampled()) {
      return points.read(inputs, depth, table -> question.apply(table, target.query));
    }
    List<Field> ways =
        Assessment.dependence(fit.design().spec(), points, "the points count", progress);
    ways.forEach(way -> inputs.add(Input.carried(points.schema(), way)));
    return points.read(
        inputs,
        depth,
        table -> question.apply(Dependence.asClusters(table, ways), target.query.sampled(ways)));
  }

  private <T extends Record> Result<T> result(Class<T> type, List<T> rows) {
    return new Result<>(type, rows, progress.messages());
  }

  interface RowMaker<T> {
    T make(int row, int column, Interval interval);
  }

  static <T> List<T> flatten(Interval[][] intervals, RowMaker<T> maker) {
    return IntStream.range(0, intervals.length)
        .boxed()
        .flatMap(
            row ->
                IntStream.range(0, intervals[row].length)
                    .mapToObj(column -> maker.make(row, column, intervals[row][column])))
        .toList();
  }
}
