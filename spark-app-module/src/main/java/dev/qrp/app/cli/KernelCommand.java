package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.common.Limits;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Result;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "kernel",
    description = "The covariance kernel H(tau1, tau2; u) for loadings of your own.",
    footer = {"%nExample:", "  qrp kernel --model out/engel --loadings 1,1000"})
final class KernelCommand extends ResultCommand {
  @Option(
      names = "--loadings",
      paramLabel = "LIST",
      required = true,
      order = 10,
      description = "One number for each term of coefficients.csv.")
  String loadings = "";

  @Override
  Result<?> answer(Engine engine, QuantileRegressionModel model) {
    return model.kernel(NumberList.parse("--loadings", loadings, Limits.WIDE_COLUMNS));
  }
}
