package dev.qrp.service;

import dev.qrp.common.InputException;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Interval;
import dev.qrp.ml.Coefficient;
import dev.qrp.ml.Diagnostic;
import dev.qrp.ml.Margin;
import dev.qrp.ml.PathPoint;
import dev.qrp.ml.Penalty;
import dev.qrp.ml.Result;
import dev.qrp.model.Calibration;
import dev.qrp.model.Covariance;
import dev.qrp.model.Fit;
import dev.qrp.model.Penalties;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What a fit holds, as typed rows. */
public final class FitTables {
  private FitTables() {}

  /** A level that the data do not identify is there, and empty. */
  public static Result<Coefficient> coefficients(Fit fit, Confidence confidence) {
    return coefficients(fit, confidence, name -> true);
  }

  /** The rows of those that are not wanted are there, without their figures. */
  public static Result<Coefficient> coefficients(
      Fit fit, Confidence confidence, Predicate<String> wanted) {
    List<String> names = fit.design().names();
    double[] taus =
        DoubleStream.concat(
                Arrays.stream(fit.taus()), Arrays.stream(fit.particulars().emptyLevels()))
            .sorted()
            .toArray();
    int[] places =
        Arrays.stream(taus).mapToInt(tau -> Arrays.binarySearch(fit.taus(), tau)).toArray();
    return new Result<>(
        Coefficient.class,
        Coefficient.rows(
            names,
            taus,
            Stream.of(new Bands(fit, confidence).ofCoefficients(j -> wanted.test(names.get(j))))
                .map(
                    path ->
                        Arrays.stream(places)
                            .mapToObj(k -> k < 0 ? Interval.EMPTY : path[k])
                            .toArray(Interval[]::new))
                .toArray(Interval[][]::new)),
        List.of());
  }

  /** The coefficients without their errors. */
  public static Result<Coefficient> estimates(SingleModel model) {
    return model.with(model.fit().with(Covariance.none(model.fit().grid().size()))).coefficients();
  }

  public static Result<Diagnostic> diagnostics(Fit fit) {
    return new Result<>(
        Diagnostic.class,
        fit.particulars().measures().stream()
            .flatMap(
                measure ->
                    IntStream.range(0, measure.values().length)
                        .mapToObj(
                            k ->
                                new Diagnostic(
                                    measure.name(),
                                    measure.term(),
                                    measure.values().length == fit.grid().size()
                                        ? fit.taus()[k]
                                        : Double.NaN,
                                    measure.values()[k])))
            .toList(),
        List.of());
  }

  public static Result<Penalty> penalties(Fit fit) {
    Penalties penalties = fit.penalties();
    List<Penalty> rows = new ArrayList<>();
    Stream.concat(
            Stream.of(new Penalties.Smoothing("lasso", penalties.lasso().lambdas())),
            penalties.curves().stream())
        .forEach(
            term ->
                IntStream.range(0, term.lambdas().length)
                    .filter(k -> term.lambdas()[k] > 0)
                    .forEach(
                        k ->
                            rows.add(
                                new Penalty(
                                    term.label(),
                                    fit.taus()[k],
                                    term.lambdas()[k],
                                    penalties.objectives()[k]))));
    return new Result<>(Penalty.class, rows, List.of());
  }

  public static Result<PathPoint> path(Fit fit) {
    List<Penalties.Step> path = fit.penalties().lasso().path();
    if (path.isEmpty()) {
      throw new InputException("the model has no path. Fit it with the lasso's rule \"cv\".");
    }
    return new Result<>(
        PathPoint.class,
        path.stream()
            .map(
                step ->
                    new PathPoint(
                        step.tau(),
                        step.lambda(),
                        step.nonzero(),
                        step.loss(),
                        step.cvLoss(),
                        step.cvError()))
            .toList(),
        List.of());
  }

  public static Result<Margin> margins(Fit fit) {
    Calibration calibration = fit.calibration();
    return new Result<>(
        Margin.class,
        Arrays.stream(calibration.coverages())
            .mapToObj(coverage -> calibration.bracket(fit.grid(), coverage))
            .map(
                each ->
                    new Margin(
                        each.coverage(),
                        each.side().has(0) ? each.taus()[0] : Double.NaN,
                        each.side().has(1) ? each.taus()[1] : Double.NaN,
                        each.margin()[0],
                        calibration.rows()))
            .toList(),
        calibration.warnings());
  }
}
