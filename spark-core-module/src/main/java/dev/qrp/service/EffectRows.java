package dev.qrp.service;

import dev.qrp.formula.ResponseScale;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Interval;
import dev.qrp.inference.JointBand;
import dev.qrp.inference.Kernel;
import dev.qrp.inference.Multiplicity;
import dev.qrp.ml.ArmBalance;
import dev.qrp.ml.TreatmentEffect;
import dev.qrp.model.Distribution;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Normal;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.treatments.Comparison;
import dev.qrp.treatments.Treatments;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Turns the comparisons of the arms into effects, with one band over all of them. */
final class EffectRows {
  private static final double POWER = 0.8;

  private final double[] taus;
  private final double step;
  private final JointBand joint;
  private final List<Curve> curves = new ArrayList<>();
  private final Multiplicity alone;
  private final Multiplicity together;

  /**
   * One arm's effects by level, and the variance of the control's quantile and its covariance with
   * each.
   */
  private record Curve(Comparison of, String arm, Interval[] effects, double[][] ofControl) {}

  EffectRows(Treatments.Found found, String armColumn, Settings settings) {
    taus = settings.taus();
    step = settings.get(Options.ROUNDED);
    Confidence confidence = Confidence.of(settings);
    joint = new JointBand(confidence);
    for (Comparison comparison : found.comparisons()) {
      Optional<Bands> bands = comparison.fit().map(joint::of);
      found.experiment().arms().stream()
          .skip(1)
          .forEach(arm -> curves.add(curve(comparison, bands, arm, armColumn)));
    }
    double alpha = 1 - confidence.coverage();
    double progress = found.experiment().units() / settings.get(Options.SEQUENTIAL);
    boolean once = settings.isDefault(Options.SEQUENTIAL);
    alone = once ? new Multiplicity.None(alpha) : new Multiplicity.Sequential(alpha, progress, 1);
    together = once ? joint : new Multiplicity.Sequential(alpha, progress, joint.estimates());
  }

  private Curve curve(Comparison comparison, Optional<Bands> bands, String arm, String armColumn) {
    int column =
        comparison.fit().map(fit -> fit.design().categories(armColumn).indexOf(arm)).orElse(-1);
    if (column < 0) {
      return new Curve(
          comparison,
          arm,
          Collections.nCopies(taus.length, Interval.EMPTY).toArray(Interval[]::new),
          new double[taus.length][2]);
    }
    Fit fit = comparison.fit().orElseThrow();
    Kernel kernel = new Kernel(fit);
    double[] control = fit.loadingsOf(0);
    return new Curve(
        comparison,
        arm,
        joint.add(bands.orElseThrow(), column),
        IntStream.range(0, taus.length)
            .mapToObj(
                k ->
                    new double[] {
                      kernel.covariance(control, k, control, k),
                      kernel.covariance(control, k, fit.loadingsOf(column), k)
                    })
            .toArray(double[][]::new));
  }

  List<TreatmentEffect> rows() {
    Map<Double, double[]> critical = new HashMap<>();
    return curves.stream()
        .flatMap(
            curve ->
                IntStream.range(0, taus.length)
                    .mapToObj(
                        k ->
                            row(
                                curve,
                                k,
                                critical.computeIfAbsent(
                                    curve.effects[k].degrees(),
                                    degrees ->
                                        degrees > 0
                                            ? new double[] {
                                              alone.critical(degrees), together.critical(degrees)
                                            }
                                            : Arithmetic.filled(2, Double.NaN)))))
        .toList();
  }

  /** The critical values are those of the interval and of the band. */
  private TreatmentEffect row(Curve curve, int level, double[] critical) {
    double control =
        curve
            .of
            .fit()
            .map(fit -> Arithmetic.dot(fit.loadingsOf(0), fit.coefficients()[level]))
            .orElse(Double.NaN);
    Interval found = curve.effects[level];
    // Two equal quantiles differ by rounding in the working coordinates.
    double size = Math.abs(control) + Math.abs(found.estimate());
    double estimate =
        Math.abs(found.estimate()) < Distribution.ROUNDING * size ? 0 : found.estimate();
    control = Math.abs(control) < Distribution.ROUNDING * size ? 0 : control;
    Interval effect = Interval.around(estimate, found.error(), critical[0], critical[1]);
    double[] lifts =
        lifts(
            curve.of.fit().flatMap(fit -> ResponseScale.find(fit.design().spec())),
            effect,
            control,
            curve.ofControl[level],
            critical[0]);
    boolean tested = !Double.isNaN(found.pValue());
    return new TreatmentEffect(
        curve.of.response(),
        curve.of.segment().name(),
        curve.arm,
        taus[level],
        control,
        estimate,
        effect.error(),
        effect.lower(),
        effect.upper(),
        effect.bandLower(),
        effect.bandUpper(),
        tested ? alone.adjusted(found.pValue()) : Double.NaN,
        tested ? together.adjusted(found.pValue()) : Double.NaN,
        lifts[0],
        lifts[1],
        lifts[2],
        (critical[0] + Normal.quantile(POWER)) * effect.error());
  }

  /**
   * The lift and its limits, in the units of the response's column. Fieller's limits are the ratios
   * L at which treated − L · control is within chance of zero. A lift means nothing unless the
   * control's quantile is clearly positive.
   */
  private double[] lifts(
      Optional<ResponseScale> scale,
      Interval effect,
      double control,
      double[] ofControl,
      double critical) {
    double[] quantiles = {control, control + effect.estimate()};
    double[][] own =
        scale
            .map(undoing -> undoing.undoWithSlopes(quantiles))
            .orElse(new double[][] {quantiles, {1, 1}});
    double[] reach = Arithmetic.scaled(critical, own[1]);
    double a = own[0][0] * own[0][0] - reach[0] * reach[0] * ofControl[0];
    double b = own[0][0] * own[0][1] - reach[0] * reach[1] * (ofControl[0] + ofControl[1]);
    double c =
        own[0][1] * own[0][1]
            - reach[1]
                * reach[1]
                * (ofControl[0] + 2 * ofControl[1] + effect.error() * effect.error());
    double root = Math.sqrt(b * b - a * c);
    return own[0][0] > step / 2 && !(a <= 0)
        ? new double[] {own[0][1] / own[0][0] - 1, (b - root) / a - 1, (b + root) / a - 1}
        : Arithmetic.filled(3, Double.NaN);
  }

  static List<ArmBalance> balance(Treatments.Found found) {
    return found.comparisons().stream()
        .flatMap(
            comparison ->
                IntStream.range(0, found.covariates().size())
                    .boxed()
                    .flatMap(
                        j ->
                            comparison.balance().stream()
                                .map(
                                    arm ->
                                        new ArmBalance(
                                            comparison.response(),
                                            comparison.segment().name(),
                                            found.covariates().get(j),
                                            arm.arm(),
                                            arm.before()[j],
                                            arm.after()[j],
                                            arm.effectiveSize()))))
        .toList();
  }
}
