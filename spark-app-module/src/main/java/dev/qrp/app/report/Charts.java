package dev.qrp.app.report;

import dev.qrp.questions.Chart;

/** Draws the answers to questions, as SVG. */
public final class Charts {
  private Charts() {}

  public static String svg(Chart chart) {
    if (chart instanceof Chart.Curves curves) {
      return new CurvePlot(curves).draw();
    } else if (chart instanceof Chart.Distributions functions) {
      return ResultPlots.distributions(functions);
    } else if (chart instanceof Chart.Population population) {
      return PopulationPlots.marginal(
          population.rows(), population.response(), population.change(), population.confidence());
    }
    Chart.Gap gap = (Chart.Gap) chart;
    return PopulationPlots.decomposition(gap.rows(), gap.response(), gap.groups());
  }
}
