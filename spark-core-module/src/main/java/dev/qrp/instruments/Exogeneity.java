package dev.qrp.instruments;

import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Normal;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/**
 * Compares one endogenous coefficient with that of the ordinary fit.
 *
 * @param byLevel p-values, by τ
 * @param overall the p-value of the largest t of all levels; NaN if none could be compared
 * @param isBound whether no simulated t was as large, so that the p-value may be smaller
 */
record Exogeneity(Map<Double, Double> byLevel, double overall, boolean isBound) {
  static final Exogeneity NONE = new Exogeneity(Map.of(), Double.NaN, false);

  /** The difference between the two at a level, and its weights on independent standard normals. */
  record Gap(double tau, double value, double[] noise) {
    double error() {
      return Math.sqrt(Arithmetic.dot(noise, noise));
    }

    double t() {
      return Math.abs(value) / error();
    }
  }

  static Exogeneity of(List<Gap> all, double degrees, Settings settings) {
    List<Gap> gaps = all.stream().filter(gap -> gap.error() > 0).toList();
    if (gaps.isEmpty()) {
      return NONE;
    }
    double largest = gaps.stream().mapToDouble(Gap::t).max().orElseThrow();
    double[][] weights =
        gaps.stream()
            .map(gap -> Arithmetic.scaled(1 / gap.error(), gap.noise))
            .toArray(double[][]::new);
    SplittableRandom random = new SplittableRandom(settings.seed());
    int draws = settings.get(Options.DRAWS);
    int beyond = 1;
    for (int draw = 0; draw < draws; draw++) {
      double[] normals =
          DoubleStream.generate(random::nextGaussian).limit(weights[0].length).toArray();
      double ratio =
          Math.sqrt(
              DoubleStream.generate(random::nextGaussian)
                  .limit((long) degrees)
                  .map(z -> z * z)
                  .average()
                  .orElse(1));
      beyond +=
          Arrays.stream(Arithmetic.times(weights, normals)).map(Math::abs).max().orElseThrow()
                  >= largest * ratio
              ? 1
              : 0;
    }
    return new Exogeneity(
        gaps.stream()
            .collect(Collectors.toMap(Gap::tau, gap -> Normal.studentPValue(gap.t(), degrees))),
        beyond / (draws + 1.0),
        beyond == 1);
  }
}
