package dev.qrp.app.cli;

import dev.qrp.app.questions.NumberList;
import dev.qrp.options.Option.Scope;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The columns that prediction adds. */
final class PredictionFlags {
  @Option(
      names = "--taus",
      paramLabel = "LIST",
      order = 10,
      description = "Any levels inside the fitted range. Default: the fitted ones.")
  NumberList taus = NumberList.NONE;

  @Mixin OptionFlags scoring = new OptionFlags(Scope.SCORING);

  @Option(names = "--prefix", order = 13, description = "Of the new columns' names. Default: q.")
  String prefix = "q";

  @Option(
      names = "--exceed",
      paramLabel = "LIST",
      order = 14,
      description = "Add P(Y > y) for each y, as exceed<y>.")
  NumberList thresholds = NumberList.NONE;

  @Option(
      names = "--interval",
      paramLabel = "LIST",
      order = 15,
      description = "Add lower<c> and upper<c> for each coverage c; calibrated if the model is.")
  NumberList intervals = NumberList.NONE;
}
