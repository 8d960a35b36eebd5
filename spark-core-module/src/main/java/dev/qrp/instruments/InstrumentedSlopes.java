package dev.qrp.instruments;

import dev.qrp.covariance.influence.Influences;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.panels.ExactSlopes;
import dev.qrp.panels.Panel;
import dev.qrp.panels.Slopes;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** A panel's slopes, where some columns are endogenous. */
public record InstrumentedSlopes(Instrumented<Panel> fit) implements Slopes {
  public static InstrumentedSlopes of(InstrumentColumns columns, ExactSlopes ordinary) {
    Panel panel = ordinary.panel();
    return new InstrumentedSlopes(
        Instrumented.of(
            columns,
            panel,
            Panel.of(columns.reduced(), panel.budget(), panel.progress()),
            ordinary.outcome()));
  }

  @Override
  public Panel panel() {
    return fit.structural();
  }

  @Override
  public Outcome outcome() {
    return fit.outcome();
  }

  @Override
  public boolean isSolved(double tau) {
    return fit.levels().stream().anyMatch(level -> level.tau() == tau && level.hasRoot());
  }

  @Override
  public double[] leastSquares() {
    return fit.twoStageLeastSquares();
  }

  @Override
  public Slopes on(UnaryOperator<Panel> change) {
    return new InstrumentedSlopes(fit.on(change));
  }

  @Override
  public List<Optional<Influences.AtLevel>> pulls(
      Influences influences, List<MeasuredPlane> levels) {
    return fit.pulls(influences, levels);
  }

  @Override
  public Intercepts intercepts() {
    Outcome outcome = outcome();
    return new ExactSlopes(
            panel(), outcome.levels().stream().mapToDouble(MeasuredPlane::tau).toArray(), outcome)
        .intercepts();
  }
}
