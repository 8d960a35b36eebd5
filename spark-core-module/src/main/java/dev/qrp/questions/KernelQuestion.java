package dev.qrp.questions;

import com.google.auto.service.AutoService;
import dev.qrp.inference.Kernel;
import dev.qrp.ml.KernelEntry;
import dev.qrp.ml.Result;
import dev.qrp.model.Fit;
import dev.qrp.service.NumberList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@AutoService(Question.class)
@Command(
    name = "kernel",
    description = "The covariance kernel H(tau1, tau2; u) for loadings of your own.",
    footer = {"%nExample:", "  qrp kernel --model out/engel --loadings 1,1000"})
public final class KernelQuestion extends Question {
  @Option(
      names = "--loadings",
      paramLabel = "LIST",
      required = true,
      order = 10,
      description = "One number for each term of coefficients.csv.")
  NumberList loadings = NumberList.NONE;

  @Override
  public Answer answer(Asked asked) {
    return Answer.of(of(asked.model().fit(), loadings.values()));
  }

  public static Result<KernelEntry> of(Fit fit, double[] given) {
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
    return new Result<>(
        KernelEntry.class,
        IntStream.range(0, taus.length)
            .boxed()
            .flatMap(
                k ->
                    IntStream.range(0, taus.length)
                        .mapToObj(l -> new KernelEntry(taus[k], taus[l], kernel[k][l])))
            .toList(),
        List.of());
  }
}
