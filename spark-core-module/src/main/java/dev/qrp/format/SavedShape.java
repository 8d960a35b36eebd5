package dev.qrp.format;

import dev.qrp.model.Pareto;
import dev.qrp.model.PooledShape;
import dev.qrp.numeric.Logits;
import java.util.Arrays;
import org.apache.commons.lang3.ArrayUtils;

/** A pooled shape to and from its saved form. */
final class SavedShape {
  /** What the models of formats 1 to 6 have. */
  static final Saved.Shape NONE = write(PooledShape.NONE);

  private SavedShape() {}

  static Saved.Shape write(PooledShape shape) {
    return new Saved.Shape(
        shape.logits(),
        shape.positions(),
        write(shape.lower()),
        write(shape.upper()),
        shape.rows(),
        shape.meanRow(),
        new double[] {shape.floor(), shape.cap()});
  }

  private static Saved.Tail write(Pareto law) {
    return new Saved.Tail(law.scale(), law.index(), law.rows());
  }

  static PooledShape read(Saved.Shape saved, Saved.Estimates estimates) throws Damage {
    double[] taus = estimates.levels().taus();
    Damage.unless(
        saved.logits().length == saved.positions().length
            && (saved.logits().length == 0
                || (taus.length > 1
                    && saved.rows() > 0
                    && saved.meanRow().length == estimates.leastSquares().length
                    && rises(saved.logits())
                    && rises(saved.positions())
                    && Math.max(-saved.logits()[0], saved.logits()[saved.logits().length - 1])
                        < Logits.FARTHEST
                    && Arrays.stream(taus)
                        .allMatch(
                            tau ->
                                Arrays.stream(saved.logits())
                                    .anyMatch(logit -> Math.abs(logit - Logits.of(tau)) < 1e-9)))),
        "the levels and the pooled shape");
    Damage.unless(
        saved.bounds().length == 2 && saved.bounds()[0] <= saved.bounds()[1],
        "the floor and the cap");
    return new PooledShape(
        saved.logits(),
        saved.positions(),
        read(saved.lower()),
        read(saved.upper()),
        saved.rows(),
        saved.meanRow(),
        saved.bounds()[0],
        saved.bounds()[1]);
  }

  private static boolean rises(double[] values) {
    return Arrays.stream(values).allMatch(Double::isFinite) && ArrayUtils.isSorted(values);
  }

  private static Pareto read(Saved.Tail saved) throws Damage {
    Damage.unless(
        saved.scale() >= 0
            && saved.rows() >= 0
            && Double.isFinite(saved.scale() + saved.index() + saved.rows()),
        "the numbers of a tail");
    return new Pareto(saved.scale(), saved.index(), saved.rows());
  }
}
