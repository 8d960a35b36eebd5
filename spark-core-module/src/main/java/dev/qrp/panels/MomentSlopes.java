package dev.qrp.panels;

import dev.qrp.common.InputException;
import dev.qrp.conditioning.Encoder;
import dev.qrp.covariance.influence.Equation;
import dev.qrp.covariance.influence.Influences;
import dev.qrp.data.Cells;
import dev.qrp.data.Conversion;
import dev.qrp.data.Frame;
import dev.qrp.data.Sum;
import dev.qrp.data.Table;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.Units;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.solver.Objective;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Machado and Santos Silva's (2019) location-scale fit, y = α + z′β + (δ + z′γ)u. Least squares
 * within units gives β, and then γ from the sizes of the residuals. The slopes at a level are β +
 * qγ, where q is that quantile of u.
 */
public final class MomentSlopes implements Slopes {
  private final Panel panel;
  private final double[] taus;
  private final Quantiles quantiles;
  private final double[][] gram;
  private final double[][] inverse;
  private final Scaled model;

  /**
   * Over the rows whose unit has others: their number and weight, Σ w · scale, the weight of the
   * positive residuals, and the number of scales that are not positive.
   */
  private final double[] totals;

  /** By level: q, and one over the density there. */
  private final double[] points;

  private final double[] sparsities;
  private final Outcome outcome;

  /** Finds the weighted quantiles of a table's column {@code u}, with the weights {@code w}. */
  public interface Quantiles {
    DoubleUnaryOperator of(Table rows, double[] taus);
  }

  private record Scaled(double[] location, double[] scale) implements Serializable {
    double[] residuals(Units units) {
      return units.centred(
          Arithmetic.combine(
              1, units.block().response(), -1, units.block().design().times(location)));
    }

    /** What the scale leaves of the residuals' sizes. */
    double[] misses(Units units, double[] residuals) {
      return units.centred(
          Arithmetic.combine(1, sizes(residuals), -1, units.block().design().times(scale)));
    }

    double[] scales(Units units, double[] residuals) {
      return Arithmetic.combine(1, sizes(residuals), -1, misses(units, residuals));
    }

    /** A row that is alone in its unit has no residual, and a scale of zero. */
    Frame standardised(Block block) {
      Units units = Units.of(block);
      double[] residuals = residuals(units);
      double[] scales = scales(units, residuals);
      double[] values = new double[block.rows()];
      double[] own = informative(units);
      Arrays.setAll(
          values, i -> own[i] > 0 && scales[i] != 0 ? residuals[i] / scales[i] : Double.NaN);
      return Frame.of(
          Double.doubleToLongBits(block.jitter()[0]),
          values.length,
          Map.of("u", Cells.numbers(values), "w", Cells.numbers(block.weights())));
    }
  }

  public MomentSlopes(Panel panel, double[] taus, Quantiles quantiles) {
    this.panel = panel;
    this.taus = taus;
    this.quantiles = quantiles;
    int width = panel.rows().width();
    gram = panel.gram();
    inverse = panel.inverse(gram).orElseThrow();
    double[] location = regress(units -> units.centred(units.block().response()));
    Scaled first = new Scaled(location, new double[width]);
    Scaled scaled =
        new Scaled(location, regress(units -> first.misses(units, first.residuals(units))));
    model = scaled;
    totals =
        panel.rows()
            .run(
                "summing the scales",
                new Sum<Block>(
                    1,
                    5,
                    (block, sums) -> {
                      Units units = Units.of(block);
                      double[] residuals = scaled.residuals(units);
                      double[] scales = scaled.scales(units, residuals);
                      double[] weights = informative(units);
                      for (int i = 0; i < weights.length; i++) {
                        if (weights[i] > 0) {
                          Arithmetic.add(
                              sums[0],
                              new double[] {
                                1,
                                weights[i],
                                weights[i] * scales[i],
                                residuals[i] >= 0 ? weights[i] : 0,
                                scales[i] > 0 ? 0 : 1
                              });
                        }
                      }
                    }))[0];
    if (!(totals[2] > 0)) {
      throw new InputException(
          "the model fits every row exactly, so there is no scale for the method \"moments\".");
    }
    double[] halves =
        Arrays.stream(taus).map(tau -> Influences.bandwidth(tau, totals[0])).toArray();
    Encoder encoder = panel.rows().encoder();
    DoubleUnaryOperator found =
        quantiles.of(
            panel.rows().table().map(frame -> scaled.standardised(encoder.apply(frame))),
            Arithmetic.joined(
                List.of(
                    taus,
                    Arithmetic.combine(1, taus, -1, halves),
                    Arithmetic.combine(1, taus, 1, halves))));
    points = Arrays.stream(taus).map(found).toArray();
    sparsities =
        IntStream.range(0, taus.length)
            .mapToDouble(
                k ->
                    (found.applyAsDouble(taus[k] + halves[k])
                            - found.applyAsDouble(taus[k] - halves[k]))
                        / 2
                        / halves[k])
            .toArray();
    outcome =
        panel
            .refinement()
            .measure(
                Arrays.stream(points)
                    .mapToObj(
                        q -> panel.plane(Arithmetic.combine(1, scaled.location, q, scaled.scale)))
                    .toList(),
                Objective.of(taus));
  }

  private double[] regress(Conversion<Units, double[]> centred) {
    return Arithmetic.times(
        inverse,
        panel.rows()
            .run(
                "least squares within units",
                new Sum<Block>(
                    1,
                    inverse.length,
                    (block, sums) -> {
                      Units units = Units.of(block);
                      units
                          .fromFirst()
                          .design()
                          .addTransposeTimes(
                              Arithmetic.multiply(block.weights(), centred.apply(units)), sums[0]);
                    }))[0]);
  }

  private static double[] sizes(double[] residuals) {
    return Arrays.stream(residuals).map(Math::abs).toArray();
  }

  /** The weights, with zero for a row that is alone in its unit. */
  private static double[] informative(Units units) {
    double[] weights = units.block().weights().clone();
    IntStream.range(0, units.count())
        .filter(unit -> units.size(unit) == 1 && !units.isLoose(unit))
        .forEach(unit -> weights[units.starts()[unit]] = 0);
    return weights;
  }

  public long scalesNotPositive() {
    return (long) totals[4];
  }

  /** The planes with the check loss that they have under their best intercepts. */
  @Override
  public Outcome outcome() {
    return outcome;
  }

  @Override
  public Slopes on(UnaryOperator<Panel> change) {
    return new MomentSlopes(change.apply(panel), taus, quantiles);
  }

  @Override
  public Panel panel() {
    return panel;
  }

  /** α + qδ is the unit's mean of y − z′(β + qγ) + q|residual|. */
  @Override
  public Intercepts intercepts() {
    Scaled scaled = model;
    double[] qs = points;
    return (units, level, plane) -> {
      double[] sums =
          units.sums(
              Arithmetic.combine(
                  1,
                  Arithmetic.combine(
                      1,
                      units.block().response(),
                      -1,
                      units.block().design().times(plane.coefficients())),
                  qs[level],
                  sizes(scaled.residuals(units))));
      double[] weights = units.weights();
      Arrays.setAll(sums, unit -> sums[unit] / weights[unit]);
      return sums;
    };
  }

  /**
   * The influence functions of the paper's Theorem 3, in which 2r(1{r ≥ 0} − P(r ≥ 0)) stands for
   * the size of a residual r.
   */
  @Override
  public List<Optional<Influences.AtLevel>> pulls(
      Influences influences, List<MeasuredPlane> levels) {
    return influences
        .sum(
            panel.rows(),
            levels.stream()
                .mapToInt(level -> Arrays.binarySearch(taus, level.tau()))
                .mapToObj(this::equation)
                .toList())
        .stream()
        .map(
            sums ->
                Optional.of(
                    new Influences.AtLevel(
                        Arithmetic.product(sums.scores, inverse), (double) panel.rows().count())))
        .toList();
  }

  private Equation equation(int level) {
    Scaled scaled = model;
    double tau = taus[level];
    double q = points[level];
    double sparsity = sparsities[level];
    double meanScale = totals[2] / totals[1];
    double positive = totals[3] / totals[1];
    // The inverse will turn this back into γ over the weight.
    double[] alongScale = Arithmetic.scaled(1 / totals[1], Arithmetic.times(gram, scaled.scale));
    return (block, sums) -> {
      Units units = Units.of(block);
      double[] residuals = scaled.residuals(units);
      double[] scales = scaled.scales(units, residuals);
      double[] weights = informative(units);
      double[] factors = new double[weights.length];
      for (int i = 0; i < factors.length; i++) {
        double linear =
            residuals[i]
                + q * (2 * residuals[i] * ((residuals[i] >= 0 ? 1 : 0) - positive) - scales[i]);
        factors[i] = weights[i] * linear;
        sums.addScore(
            i,
            weights[i]
                * (sparsity * (tau - (residuals[i] / scales[i] <= q ? 1 : 0)) - linear / meanScale),
            alongScale);
      }
      Panel.addScores(units, factors, sums);
    };
  }
}
