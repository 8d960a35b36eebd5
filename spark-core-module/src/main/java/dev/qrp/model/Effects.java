package dev.qrp.model;

import dev.qrp.data.Cells;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.formula.Computation;
import dev.qrp.formula.Labeller;
import dev.qrp.matrix.Coordinates;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Where the rows of a panel get their units' intercepts. */
public sealed interface Effects extends Serializable {
  Effects NONE = new Held(Map.of());

  /** The column in which a join has brought each row its unit's intercepts. */
  Field JOINED = Field.derived("effects");

  /**
   * One unit's intercept at each fitted level. If columns were dropped, its {@linkplain
   * Coordinates#blendedGaps blend} follows.
   */
  record Unit(String name, long rows, double[] values) implements Serializable {}

  /** By row and level; none for a row whose unit is new. */
  double[][] of(Frame frame, Computation unit);

  /** In this process, by the unit's name. */
  record Held(Map<String, Unit> units) implements Effects {
    public static Held of(Stream<Unit> units) {
      Map<String, Unit> byName = new LinkedHashMap<>();
      units.forEachOrdered(unit -> byName.put(unit.name, unit));
      return new Held(byName);
    }

    @Override
    public double[][] of(Frame frame, Computation unit) {
      Cells names = Labeller.labels(unit, frame);
      return IntStream.range(0, frame.rows())
          .mapToObj(
              row ->
                  Optional.ofNullable(Labeller.at(names, row))
                      .map(units::get)
                      .map(Unit::values)
                      .orElse(new double[0]))
          .toArray(double[][]::new);
    }
  }

  /** On executors. */
  record Joined() implements Effects {
    @Override
    public double[][] of(Frame frame, Computation unit) {
      return frame.column(JOINED).denseVectors();
    }
  }
}
