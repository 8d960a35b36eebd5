package dev.qrp.covariance.influence;

import dev.qrp.conditioning.Conditioned;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Refinement;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Reweighting;
import java.util.Optional;

/**
 * The rows of an ordinary quantile regression, with or without an intercept for each unit. An
 * estimator that is built from such fits serves both.
 */
public interface Regression {
  Conditioned rows();

  /** What tells of the coefficients: the rows themselves, or their differences within units. */
  Conditioned varying();

  /** A sample of {@link #varying}. */
  Pilot pilot();

  Refinement refinement();

  Plane plane(double[] coefficients);

  /** That of a fitted quantile, with a window of the given half-width for its density. */
  Equation equation(double tau, Plane plane, double window);

  Equation leastSquares(double[] coefficients);

  Optional<double[][]> inverse(double[][] bread);

  /** The equation of a fit to changed rows, with Hall and Sheather's window times a factor. */
  default Equation equation(MeasuredPlane fit, Reweighting change, double widening) {
    Equation own =
        equation(
            fit.tau(),
            fit.plane(),
            widening * Influences.window(fit.tau(), fit.plane(), varying(), pilot().with(change)));
    return (block, sums) -> own.add(change.apply(block), sums);
  }

  default Optional<double[][]> pulls(EquationSums sums) {
    return inverse(sums.bread()).map(sums::pulls);
  }
}
