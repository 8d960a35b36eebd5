package dev.qrp.app.study;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.ml.TreatmentEffect;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import dev.qrp.numeric.IntList;
import dev.qrp.numeric.Normal;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.service.EffectsRequest;
import dev.qrp.service.Reader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.moment.StandardDeviation;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/**
 * The false findings, power and coverage of treatment effects. The arguments are the folder of the
 * real data, the replications, and a pattern for the cases. Without a pattern, it rewrites
 * docs/evidence/experiments.md.
 */
public final class EffectStudy {
  private static final int LOOKS = 20;

  /** The shift whose power is given, in standard deviations of the effect on the median. */
  private static final double SHIFT = 4;

  private EffectStudy() {}

  public static void main(String[] arguments) throws IOException {
    int count = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 300;
    Pattern wanted = Pattern.compile(arguments.length > 2 ? arguments[2] : "");
    Map<String, MarkdownTable> tables = new LinkedHashMap<>();
    tables.put(
        "scorecards",
        new MarkdownTable(
            "Responses", "Set aside", "Effects", "Any false finding, %", "Power, %", "Empty, %"));
    tables.put(
        "looks",
        new MarkdownTable(
            "Responses",
            "Set aside",
            "Any false finding, %",
            "Without `--sequential`, %",
            "Power, %",
            "Power of one look, %"));
    tables.put(
        "balancing",
        new MarkdownTable(
            "Design",
            "Set aside",
            "Variance, against no balancing",
            "Intervals cover, %",
            "Width",
            "Effective size, %"));
    tables.forEach(
        (part, table) -> {
          BiPredicate<String, Boolean> runs =
              (name, aside) -> wanted.matcher(part + (aside ? " aside " : " tuned ") + name).find();
          if (part.equals("balancing")) {
            BalanceCase.ALL.stream()
                .filter(each -> runs.test(each.name(), each.aside()))
                .forEach(each -> balancing(table, each, count));
            return;
          }
          for (EffectCase each : EffectCase.ALL) {
            if (runs.test(each.name(), each.aside())) {
              Map<String, double[]> rows = each.read(Path.of(arguments[0]));
              table.row(
                  each.name(),
                  Stream.concat(
                      Stream.of(each.aside() ? "yes" : ""),
                      part.equals("looks") ? looks(rows, count / 2) : scorecards(rows, count)));
            }
          }
        });
    for (Map.Entry<String, MarkdownTable> table : tables.entrySet()) {
      if (arguments.length < 3) {
        table.getValue().writeTo("evidence/experiments.md", table.getKey());
      }
    }
  }

  static EffectsRequest.Estimated estimate(Map<String, double[]> rows, Settings settings) {
    return new EffectsRequest(settings).run(Reader.of(Samples.source(rows)), stage -> {});
  }

  private static Settings settings(
      Map<String, double[]> rows, String responses, long seed, double... taus) {
    return Settings.of(taus)
        .with(Options.FORMULA, responses + " ~ arm")
        .with(Options.CLUSTER, rows.containsKey("cluster") ? "cluster" : "")
        .with(Options.SEED, seed)
        .with(Options.DRAWS, 500);
  }

  static List<List<TreatmentEffect>> placebos(Map<String, double[]> rows, int count) {
    return LongStream.range(0, count)
        .parallel()
        .mapToObj(
            seed ->
                estimate(
                        EffectCase.inArms(rows, 3, seed),
                        settings(
                                rows,
                                rows.containsKey("z") ? "cbind(y, z)" : "y",
                                seed,
                                0.1,
                                0.5,
                                0.75,
                                0.9,
                                0.99)
                            .with(
                                Options.ROUNDED,
                                isWhole(rows.get("y"))
                                        && isWhole(rows.getOrDefault("z", new double[0]))
                                    ? 1.0
                                    : 0.0)
                            .with(Options.SEGMENTS, new String[] {"s"}))
                    .effects()
                    .rows())
        .toList();
  }

  static boolean finds(TreatmentEffect effect) {
    return effect.bandLower() > 0 || effect.bandUpper() < 0;
  }

  private static Stream<String> scorecards(Map<String, double[]> rows, int count) {
    List<List<TreatmentEffect>> trials = placebos(rows, count);
    List<TreatmentEffect> medians = trials.stream().map(trial -> trial.get(1)).toList();
    double shift = shift(rows, medians);
    return Stream.of(
        Integer.toString(trials.get(0).size()),
        percent(trials, trial -> trial.stream().anyMatch(EffectStudy::finds)),
        percent(medians, effect -> effect.bandLower() + shift > 0),
        percent(
            trials.stream().flatMap(List::stream).toList(),
            effect -> Double.isNaN(effect.lower())));
  }

  /** Units arrive in random order, and the last look is at the planned size. */
  private static Stream<String> looks(Map<String, double[]> rows, int count) {
    double planned = (double) Arrays.stream(EffectCase.draws(rows, 0)).distinct().count();
    List<List<List<TreatmentEffect>>> trials =
        LongStream.range(0, count)
            .parallel()
            .mapToObj(
                seed -> {
                  Map<String, double[]> all = EffectCase.inArms(rows, 2, seed);
                  double[] arrivals = EffectCase.draws(rows, Hashing.mix(seed, 2));
                  return IntStream.rangeClosed(1, LOOKS)
                      .mapToObj(
                          look ->
                              look(
                                  all,
                                  IntList.where(arrivals.length, i -> arrivals[i] * LOOKS < look),
                                  settings(rows, "y", seed, 0.5, 0.9)
                                      .with(Options.DRAWS, 100)
                                      .with(Options.REFITS, 100)
                                      .with(Options.SEQUENTIAL, planned)))
                      .toList();
                })
            .toList();
    List<TreatmentEffect> last = trials.stream().map(trial -> trial.get(LOOKS - 1).get(0)).toList();
    double shift = shift(rows, last);
    double once = Normal.quantile(1 - 0.05 / 4);
    Function<Predicate<TreatmentEffect>, String> atAnyLook =
        holds -> percent(trials, trial -> trial.stream().flatMap(List::stream).anyMatch(holds));
    return Stream.of(
        atAnyLook.apply(EffectStudy::finds),
        atAnyLook.apply(effect -> Math.abs(effect.estimate()) > once * effect.stdError()),
        atAnyLook.apply(effect -> effect.tau() == 0.5 && effect.bandLower() + shift > 0),
        percent(last, effect -> effect.estimate() + shift > once * effect.stdError()));
  }

  /** An early look may have one arm alone, and then finds nothing. */
  private static List<TreatmentEffect> look(
      Map<String, double[]> all, int[] arrived, Settings settings) {
    Map<String, double[]> rows = new TreeMap<>(all);
    rows.replaceAll((name, values) -> Arithmetic.gather(values, arrived, arrived.length));
    return Arrays.stream(rows.get("arm")).distinct().count() < 2
        ? List.of()
        : estimate(rows, settings).effects().rows();
  }

  private static void balancing(MarkdownTable table, BalanceCase design, int count) {
    List<EffectsRequest.Estimated> balanced = trials(design, design.balanced(), count);
    List<EffectsRequest.Estimated> plain =
        trials(design, design.settings().with(Options.ERRORS, "none"), count);
    BiFunction<List<EffectsRequest.Estimated>, Integer, List<TreatmentEffect>> at =
        (all, k) -> all.stream().map(found -> found.effects().rows().get(k)).toList();
    Function<IntFunction<String>, String> byLevel =
        cell -> IntStream.range(0, 3).mapToObj(cell).collect(Collectors.joining(", "));
    table.row(
        design.name(),
        design.aside() ? "yes" : "",
        byLevel.apply(
            k ->
                Text.format(
                    "%.2f",
                    Math.pow(deviation(at.apply(balanced, k)) / deviation(at.apply(plain, k)), 2))),
        byLevel.apply(
            k ->
                percent(
                    at.apply(balanced, k),
                    effect ->
                        effect.lower() <= BalanceCase.EFFECT
                            && BalanceCase.EFFECT <= effect.upper())),
        byLevel.apply(
            k ->
                Text.format(
                    "%.1f",
                    new Median()
                            .evaluate(
                                at.apply(balanced, k).stream()
                                    .mapToDouble(effect -> effect.upper() - effect.lower())
                                    .toArray())
                        / 3.92
                        / deviation(at.apply(balanced, k)))),
        Text.format(
            "%.0f",
            100
                * balanced.stream()
                    .mapToDouble(
                        found -> found.balance().rows().get(0).effectiveSize() / found.rows())
                    .average()
                    .orElseThrow()));
  }

  /** A sample whose arms do not overlap is refused, and is left out. */
  static List<EffectsRequest.Estimated> trials(BalanceCase design, Settings settings, int count) {
    return LongStream.range(0, count)
        .parallel()
        .boxed()
        .flatMap(
            seed -> {
              try {
                return Stream.of(estimate(design.rows(seed), settings.with(Options.SEED, seed)));
              } catch (InputException refused) {
                System.err.println(design.name() + ": " + refused.getMessage());
                return Stream.empty();
              }
            })
        .toList();
  }

  /** Whole numbers can only move by a whole one. */
  private static double shift(Map<String, double[]> rows, List<TreatmentEffect> medians) {
    double shift = SHIFT * deviation(medians);
    return isWhole(rows.get("y")) ? Math.max(1, Math.rint(shift)) : shift;
  }

  private static boolean isWhole(double[] values) {
    return Arrays.stream(values).noneMatch(value -> Math.abs(value % 1) > 0);
  }

  static double deviation(List<TreatmentEffect> effects) {
    return new StandardDeviation()
        .evaluate(effects.stream().mapToDouble(TreatmentEffect::estimate).toArray());
  }

  private static <T> String percent(List<T> cases, Predicate<T> holds) {
    return Text.format("%.1f", 100.0 * cases.stream().filter(holds).count() / cases.size());
  }
}
