package dev.qrp.app.questions;

import com.google.auto.service.AutoService;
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
  public Answer answer(Asker asker) {
    return Answer.of(asker.model().kernel(loadings.values()));
  }
}
