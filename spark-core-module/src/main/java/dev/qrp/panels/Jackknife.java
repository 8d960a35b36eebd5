package dev.qrp.panels;

import dev.qrp.conditioning.Encoder;
import dev.qrp.covariance.influence.Influences;
import dev.qrp.data.Sum;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.Units;
import dev.qrp.model.Particulars;
import dev.qrp.numeric.Arithmetic;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The bias of a short panel's slopes, which is about b/T for T rows a unit. A fit that gives each
 * half of a unit its own intercept has twice as much, so the difference between the two fits
 * estimates it (Dhaene and Jochmans, 2015).
 */
public final class Jackknife {
  /**
   * A slope differs from that of least squares beyond so many standard errors, and the jackknife of
   * an exact fit gains nothing on fewer rows a unit. The study of panels set both.
   */
  private static final double FROM_LEAST_SQUARES = 2.5;

  private static final double FEWEST_TO_CORRECT = 12;

  /** A term's variance grows by more than this in the halves only if they do not settle it. */
  private static final double MOST_INFLATION = 1e4;

  /**
   * About b, as a share of a slope's distance from that of least squares. The study of panels set
   * these.
   */
  private static final double SHRINKAGE = 1.8;

  /** In standard errors: the bias that matters, and the distance that is not chance. */
  private static final double MATTERS = 0.35;

  private static final double CERTAIN = 3.6;

  private final Panel panel;
  private final Outcome whole;
  private final double[] leastSquares;
  private final Slopes halves;
  private final Outcome ofHalves;
  private final Map<Double, double[]> biases = new HashMap<>();
  private final double[][] inverse;

  /** Keeps the directions that the halves settle. */
  private final double[][] settled;

  /** Among the units that have more than one. */
  private final double rowsForEach;

  private Jackknife(
      Panel panel, Slopes slopes, Outcome whole, double[][] gram, double[][] inverse) {
    this.panel = panel;
    this.whole = whole;
    this.inverse = inverse;
    settled = Arithmetic.product(inverse, gram);
    leastSquares = slopes.leastSquares();
    halves = slopes.on(Panel::halved);
    ofHalves = halves.outcome();
    double informative =
        panel.rows()
            .run(
                "counting the units",
                new Sum<Block>(
                    1,
                    1,
                    (block, sums) -> {
                      Units units = Units.of(block);
                      sums[0][0] +=
                          (double)
                              IntStream.range(0, units.count())
                                  .filter(unit -> units.size(unit) > 1 && !units.isLoose(unit))
                                  .count();
                    }))[0][0];
    rowsForEach = 1 + panel.pairs().count() / informative;
  }

  /** Nothing if no half has two rows that differ. */
  public static Optional<Jackknife> of(Slopes slopes, Outcome whole) {
    Panel panel = slopes.panel();
    double[][] gram = panel.halved().gram();
    return panel.inverse(gram).map(inverse -> new Jackknife(panel, slopes, whole, gram, inverse));
  }

  double[] bias(double tau) {
    return biases.computeIfAbsent(
        tau,
        unseen ->
            !halves.isSolved(tau)
                ? new double[settled.length]
                : Arithmetic.times(
                    settled,
                    Arithmetic.combine(
                        1,
                        ofHalves.at(tau).plane().coefficients(),
                        -1,
                        whole.at(tau).plane().coefficients())));
  }

  boolean settles(double[] loadings) {
    return Arithmetic.dot(loadings, Arithmetic.times(inverse, loadings)) * panel.pairs().weight()
        < MOST_INFLATION * Arithmetic.dot(loadings, panel.rows().geometry().solve(loadings));
  }

  public Outcome corrected() {
    return new Outcome(
        whole.levels().stream()
            .map(
                level ->
                    level.describing(
                        panel.plane(
                            Arithmetic.combine(
                                1, level.plane().coefficients(), -1, bias(level.tau())))))
            .toList(),
        whole.rowsCollected());
  }

  /** By level, the pulls on the bias, given those on the slopes. */
  public List<Optional<Influences.AtLevel>> pulls(
      Influences influences, List<MeasuredPlane> levels, List<Optional<Influences.AtLevel>> own) {
    List<Optional<Influences.AtLevel>> others = halves.pulls(influences, levels);
    return IntStream.range(0, own.size())
        .mapToObj(
            k ->
                own.get(k)
                    .flatMap(
                        first ->
                            others
                                .get(k)
                                .filter(second -> halves.isSolved(levels.get(k).tau()))
                                .map(
                                    second ->
                                        new Influences.AtLevel(
                                            Arithmetic.product(
                                                Arithmetic.combine(
                                                    1, second.byBundle(), -1, first.byBundle()),
                                                Arithmetic.transpose(settled)),
                                            second.inWindow()))))
        .toList();
  }

  /** By level, the pulls on the corrected slopes. */
  public List<Optional<Influences.AtLevel>> correctedPulls(
      Influences influences, List<MeasuredPlane> levels, List<Optional<Influences.AtLevel>> own) {
    List<Optional<Influences.AtLevel>> ofBias = pulls(influences, levels, own);
    return IntStream.range(0, own.size())
        .mapToObj(
            k ->
                ofBias
                    .get(k)
                    .map(
                        bias ->
                            new Influences.AtLevel(
                                Arithmetic.combine(
                                    1, own.get(k).orElseThrow().byBundle(), -1, bias.byBundle()),
                                bias.inWindow())))
        .toList();
  }

  /**
   * Each shown term's bias by level, in the response's units; NaN where the halves do not settle
   * it.
   */
  public List<Particulars.Measure> measures() {
    Encoder encoder = panel.rows().encoder();
    return Arrays.stream(encoder.coordinates().origins())
        .filter(column -> column < encoder.design().shownWidth())
        .mapToObj(
            column -> {
              double[] loadings = encoder.coordinates().loadingsOf(column);
              return new Particulars.Measure(
                  "bias",
                  encoder.design().names().get(column),
                  whole.levels().stream()
                      .mapToDouble(
                          level ->
                              settles(loadings) && halves.isSolved(level.tau())
                                  ? Arithmetic.dot(loadings, bias(level.tau()))
                                      / encoder.responseScale()
                                  : Double.NaN)
                      .toArray());
            })
        .toList();
  }

  private double[] fromLeastSquares(double tau) {
    return Arithmetic.combine(1, leastSquares, -1, whole.at(tau).plane().coefficients());
  }

  /**
   * The estimate of the bias is as noisy as the slopes, so a second sign counts too: short units
   * pull every level's slopes towards those of least squares, by a share that their length sets.
   */
  double[] expectedBias(double tau, boolean corrected) {
    double left =
        !corrected
            ? 1
            : halves instanceof MomentSlopes
                ? 2 / rowsForEach
                : Math.min(1, FEWEST_TO_CORRECT / rowsForEach);
    return Arithmetic.scaled(SHRINKAGE / rowsForEach * left, fromLeastSquares(tau));
  }

  /**
   * Whether either sign of a bias is beyond chance, and large enough to matter.
   *
   * @param error that of the slopes as they are reported
   * @param noise that of the estimated bias
   */
  boolean matters(double tau, double[] loadings, double error, double noise, boolean corrected) {
    double estimate = Math.abs(Arithmetic.dot(loadings, bias(tau)));
    double expected =
        Math.abs(Arithmetic.dot(loadings, fromLeastSquares(tau))) > FROM_LEAST_SQUARES * error
            ? Math.abs(Arithmetic.dot(loadings, expectedBias(tau, corrected)))
            : 0;
    return Math.max(
            expected, !corrected && settles(loadings) && estimate > CERTAIN * noise ? estimate : 0)
        > MATTERS * error;
  }

  public double rowsForEach() {
    return rowsForEach;
  }
}
