package dev.qrp.app.study;

import dev.qrp.common.Arithmetic;
import dev.qrp.design.Cells;
import java.util.stream.Collectors;
import dev.qrp.formula.Formula;
import dev.qrp.design.Frame;
import java.util.stream.IntStream;
import dev.qrp.design.Kind;
import java.util.List;
import dev.qrp.estimation.LocalTable;
import dev.qrp.design.ModelSpec;
import dev.qrp.app.simulate.Simulation;
import dev.qrp.estimation.Table;
/** Simulated rows in memory, for the real estimator without Spark. */
final class Samples {
  private Samples() {}

  static Frame frame(Simulation simulation, double[][] rows) {
    List<String> names = simulation.columns();
    double[][] columns = Arithmetic.transpose(rows);
    return new Frame(0, rows.length, IntStream.range(0, names.size()).boxed().collect(Collectors.toMap(names::get, j -> Cells.numbers(columns[j]))));
  }

  static Table draw(Simulation simulation, int rows) {
    return LocalTable.of(frame(simulation, IntStream.range(0, rows).mapToObj(simulation::row).toArray(double[][]::new)), 1);
  }

  static ModelSpec spec(Simulation simulation, String formula) {
    return new ModelSpec(Formula.parse(formula, List.of()), simulation.columns().stream().collect(Collectors.toMap(name -> name, name -> Kind.NUMBER)), "",
        simulation.shape() == Simulation.Shape.CLUSTERED ? "cluster" : "");
  }
}
