package dev.qrp.panels;

import dev.qrp.covariance.Influences;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.matrix.Units;
import dev.qrp.solver.Plane;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;

/** A panel's slopes by one method. */
public interface Slopes {
  Outcome outcome();

  /** The same method on the same rows, with other weights, responses or units. */
  Slopes on(Panel changed);

  /** By level. */
  List<Optional<Influences.Pulls>> pulls(Influences influences, List<MeasuredPlane> levels);

  Intercepts intercepts();

  /** Finds each unit's intercept at given slopes. It travels to executors. */
  interface Intercepts extends Serializable {
    double[] of(Units units, int level, Plane plane);
  }
}
