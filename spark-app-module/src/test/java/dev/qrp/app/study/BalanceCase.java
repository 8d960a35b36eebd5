package dev.qrp.app.study;

import dev.qrp.numeric.Hashing;
import dev.qrp.numeric.Logits;
import dev.qrp.numeric.Normal;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;

/**
 * Users whose earlier latency x tells much of their next ones. The treatment adds the same to every
 * latency, which is then its effect on each quantile.
 *
 * @param chance of the treatment, given log x
 */
record BalanceCase(
    String name,
    boolean aside,
    int users,
    int requests,
    DoubleUnaryOperator chance,
    String population) {
  static final double EFFECT = 2;

  static final List<BalanceCase> ALL =
      List.of(
          new BalanceCase(
              "An experiment on 3,000 users with 8 requests each", false, 3000, 8, x -> 0.5, "all"),
          new BalanceCase(
              "A treatment chosen by a logit, 4,000 rows",
              false,
              4000,
              1,
              x -> Logits.probability(x),
              "all"),
          new BalanceCase(
              "Little overlap, on the treated, 2,500 rows",
              false,
              2500,
              1,
              x -> Logits.probability(4 * x - 3),
              "treated"),
          new BalanceCase(
              "An experiment on 600 users with 4 requests each", true, 600, 4, x -> 0.5, "all"),
          new BalanceCase(
              "A tenth of 30,000 rows treated at random", true, 30_000, 1, x -> 0.1, "all"),
          new BalanceCase(
              "A treatment chosen by no logit, 4,000 rows",
              true,
              4000,
              1,
              x -> 0.2 + 0.6 * Normal.cdf(3 * x - 1),
              "all"),
          new BalanceCase(
              "Little overlap, on everyone, 25,000 rows",
              true,
              25_000,
              1,
              x -> Logits.probability(3 * x),
              "all"));

  Map<String, double[]> rows(long seed) {
    SplittableRandom random = new SplittableRandom(Hashing.mix(seed, name.hashCode()));
    double[] levels = BiasCase.column(users, user -> 0.6 * random.nextGaussian());
    double[] earlier = BiasCase.column(users, user -> levels[user] + 0.08 * random.nextGaussian());
    double[] arms =
        BiasCase.column(
            users, user -> random.nextDouble() < chance.applyAsDouble(earlier[user]) ? 1 : 0);
    int rows = users * requests;
    double noise = requests > 1 ? 0.3 : 0.12;
    return new TreeMap<>(
        Map.of(
            "cluster",
            BiasCase.column(rows, i -> i % users),
            "arm",
            BiasCase.column(rows, i -> arms[i % users]),
            "x",
            BiasCase.column(rows, i -> 20 * Math.exp(earlier[i % users])),
            "y",
            BiasCase.column(
                rows,
                i ->
                    20 * Math.exp(levels[i % users] + noise * random.nextGaussian())
                        + EFFECT * arms[i % users])));
  }

  Settings settings() {
    return Settings.of(0.1, 0.5, 0.9)
        .with(Options.FORMULA, "y ~ arm")
        .with(Options.CLUSTER, requests > 1 ? "cluster" : "")
        .with(Options.DRAWS, 100);
  }

  Settings balanced() {
    return settings()
        .with(Options.BALANCE, "ns(log(x), df = 5)")
        .with(Options.POPULATION, population);
  }
}
