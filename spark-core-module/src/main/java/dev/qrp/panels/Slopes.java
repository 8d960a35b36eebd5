package dev.qrp.panels;

import dev.qrp.covariance.influence.Influences;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.matrix.Units;
import dev.qrp.solver.Plane;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** A panel's slopes by one method. */
public interface Slopes {
  Panel panel();

  Outcome outcome();

  /** Whether the method's equations have a root at a level. */
  default boolean isSolved(double tau) {
    return true;
  }

  /** The slopes of the mean, towards which short units pull those of every level. */
  default double[] leastSquares() {
    return panel().pairs().leastSquares();
  }

  /** The same method on the same rows, with other weights, responses or units. */
  Slopes on(UnaryOperator<Panel> change);

  /** By level. */
  List<Optional<Influences.AtLevel>> pulls(Influences influences, List<MeasuredPlane> levels);

  Intercepts intercepts();

  /** Finds each unit's intercept at given slopes. It travels to executors. */
  interface Intercepts extends Serializable {
    double[] of(Units units, int level, Plane plane);
  }
}
