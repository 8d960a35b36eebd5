package dev.qrp.questions;

import com.google.auto.service.AutoService;
import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.inference.Kernel;
import dev.qrp.ml.CovarianceEntry;
import dev.qrp.ml.Result;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Checks;
import dev.qrp.service.NumberList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@AutoService(Question.class)
@Command(
    name = "vcov",
    description = "The covariance of the coefficients, within and between levels.",
    footer = {"%nExample:", "  qrp vcov --model out/engel --term income --taus 0.1,0.9"})
public final class VcovQuestion extends Question {
  private static final long MOST_ENTRIES = 5_000_000;

  @Option(
      names = "--term",
      paramLabel = "NAME",
      order = 5,
      description = "Only this coefficient, factor or spline. Repeat it for more.")
  List<String> terms = new ArrayList<>();

  @Option(
      names = "--taus",
      paramLabel = "LIST",
      order = 18,
      description = "Only these of the fitted levels.")
  NumberList taus = NumberList.NONE;

  @Override
  public Answer answer(Asked asked) {
    return Answer.of(of(asked.model().fit(), terms, taus.values()));
  }

  /** Without any terms or levels, all. A coefficient that has no standard error has NaN. */
  public static Result<CovarianceEntry> of(Fit whole, List<String> terms, double[] taus) {
    Choice choice =
        new Choice(terms, List.of(), taus.length == 0 ? taus : Checks.levels(taus), new double[0]);
    Fit fit = choice.of(whole);
    int[] columns =
        choice.hasTerms()
            ? choice.columns(fit.design())
            : IntStream.range(0, fit.design().shownWidth()).toArray();
    int levels = fit.grid().size();
    Limits.check(
        (long) Math.pow((double) columns.length * levels, 2),
        MOST_ENTRIES,
        "covariances, so choose some terms or levels");
    IntPredicate hasErrors = column -> !fit.isDropped(column) && fit.allowsErrors(column);
    Kernel kernel = new Kernel(fit.about(Arrays.stream(columns).filter(hasErrors).toArray()));
    kernel.requireErrors();
    Progress progress = Progress.silent();
    kernel.warnOfMissingErrors(progress);
    List<String> lacking =
        Arrays.stream(columns)
            .filter(hasErrors.negate())
            .mapToObj(fit.design().names()::get)
            .toList();
    if (!lacking.isEmpty()) {
      progress.warn(
          Warning.Kind.NO_ERRORS,
          "the covariances of %s are empty, as their standard errors are.",
          Text.quoted(lacking));
    }
    double[][] loadings =
        Arrays.stream(columns)
            .mapToObj(
                column ->
                    Arithmetic.scaled(
                        hasErrors.test(column) ? 1 : Double.NaN, fit.loadingsOf(column)))
            .toArray(double[][]::new);
    double[][] joint = kernel.joint(loadings);
    List<String> names = fit.design().names();
    return new Result<>(
        CovarianceEntry.class,
        IntStream.range(0, joint.length)
            .boxed()
            .flatMap(
                i ->
                    IntStream.range(0, joint.length)
                        .mapToObj(
                            j ->
                                new CovarianceEntry(
                                    names.get(columns[i / levels]),
                                    fit.taus()[i % levels],
                                    names.get(columns[j / levels]),
                                    fit.taus()[j % levels],
                                    joint[i][j])))
            .toList(),
        progress.warnings());
  }
}
