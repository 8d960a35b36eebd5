package dev.qrp.panels;

import static java.util.Objects.requireNonNull;

import dev.qrp.conditioning.Encoder;
import dev.qrp.data.Cells;
import dev.qrp.data.Collecting;
import dev.qrp.data.Conversion;
import dev.qrp.data.Frame;
import dev.qrp.data.Table;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.format.EffectFiles;
import dev.qrp.formula.Labeller;
import dev.qrp.formula.ModelSpec;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.Units;
import dev.qrp.model.Effects;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.solver.Plane;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Each unit's intercepts, as {@linkplain EffectFiles lines} that are computed where its rows are.
 *
 * @param lines a table whose frames have them as the labels of one column
 * @param ofLargeUnits the others, which are coefficients
 */
public record UnitEffects(Table lines, List<String> ofLargeUnits) {
  private static final String COLUMN = "line";

  public static UnitEffects of(Panel panel, Slopes.Intercepts intercepts, Outcome outcome) {
    Encoder encoder = panel.rows().encoder();
    ModelSpec spec = encoder.design().spec();
    String column = spec.formula().parts().unit();
    List<Plane> planes = outcome.levels().stream().map(MeasuredPlane::plane).toList();
    Conversion<Frame, Block> blocks = panel.rows().blocks();
    Table lines =
        panel
            .rows()
            .table()
            .map(
                frame -> {
                  Units units = Units.of(blocks.apply(frame));
                  Cells names = Labeller.labels(spec.text(column), frame);
                  double[][] byUnit =
                      Arithmetic.transpose(
                          IntStream.range(0, planes.size())
                              .mapToObj(k -> intercepts.of(units, k, planes.get(k)))
                              .toArray(double[][]::new));
                  double[] blends =
                      encoder.coordinates().hasRelations()
                          ? encoder
                              .coordinates()
                              .blendedGaps(encoder.design().block(frame).design())
                          : new double[0];
                  return Frame.of(
                      frame.id(),
                      0,
                      Map.of(
                          COLUMN,
                          Cells.coded(
                              new double[0],
                              IntStream.range(0, units.count())
                                  .filter(unit -> !units.isLoose(unit))
                                  .mapToObj(
                                      unit ->
                                          EffectFiles.line(
                                              new Effects.Unit(
                                                  requireNonNull(
                                                      Labeller.at(names, units.starts()[unit])),
                                                  units.size(unit),
                                                  followedBy(
                                                      encoder.inResponseUnits(byUnit[unit]),
                                                      blends,
                                                      units.starts()[unit]))))
                                  .toArray(String[]::new))));
                });
    List<String> large = Absorbing.largeUnits(encoder.design());
    Map<String, Long> counts =
        large.isEmpty()
            ? Map.of()
            : Absorbing.count(panel.rows().table(), spec, column, 1, Set.copyOf(large));
    int first = encoder.design().names().size() - large.size();
    double[][] coefficients = planes.stream().map(Plane::coefficients).toArray(double[][]::new);
    return new UnitEffects(
        lines,
        IntStream.range(0, large.size())
            .mapToObj(
                at ->
                    EffectFiles.line(
                        new Effects.Unit(
                            large.get(at),
                            counts.getOrDefault(large.get(at), 0L),
                            encoder.inResponseUnits(
                                Arithmetic.times(
                                    coefficients, encoder.coordinates().loadingsOf(first + at))))))
            .toList());
  }

  private static double[] followedBy(double[] intercepts, double[] blends, int row) {
    return blends.length == 0
        ? intercepts
        : Arithmetic.joined(List.of(intercepts, new double[] {blends[row]}));
  }

  /** All lines, in this process. */
  public List<String> collected() {
    List<String> all =
        lines.run("collecting the effects", new Collecting<Frame, String>(UnitEffects::in));
    all.addAll(ofLargeUnits);
    return all;
  }

  public static List<String> in(Frame frame) {
    return List.of(frame.column(COLUMN).labels());
  }
}
