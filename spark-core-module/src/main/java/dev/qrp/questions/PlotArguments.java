package dev.qrp.questions;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import picocli.CommandLine.Option;

/** How curves are drawn. */
@JsonAutoDetect(fieldVisibility = JsonAutoDetect.Visibility.ANY)
public final class PlotArguments {
  @Option(names = "--no-bands", order = 33, description = "Draw the curves alone.")
  public boolean noBands;

  @Option(
      names = "--facet",
      paramLabel = "COL",
      order = 34,
      description = "Draw a panel for each value that the points have in COL.")
  public String facet = "";
}
