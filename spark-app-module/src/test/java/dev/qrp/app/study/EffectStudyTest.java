package dev.qrp.app.study;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.app.testing.Run;
import dev.qrp.ml.TreatmentEffect;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** A small case of the study of treatment effects, on rows that no tuning saw. */
class EffectStudyTest {
  @Test
  void placebosInRealWagesSeldomFindAnything() {
    Map<String, double[]> rows = new TreeMap<>();
    PlaceboCase.read(Run.ROOT.resolve("examples/data/cps1988.csv"), "y=wage s=education")
        .forEach((name, cells) -> rows.put(name, Arrays.copyOf(cells.values(), 3000)));
    rows.put("s", Arrays.stream(rows.get("s")).map(years -> years > 12 ? 1 : 0).toArray());
    assertThat(
            EffectStudy.placebos(rows, 100).stream()
                .filter(trial -> trial.stream().anyMatch(EffectStudy::finds))
                .count())
        .isBetween(1L, 10L);
  }

  @Test
  void balancingHalvesTheVarianceAndCovers() {
    BalanceCase design = new BalanceCase("A test", true, 1000, 3, x -> 0.4, "all");
    Function<Settings, List<TreatmentEffect>> medians =
        settings ->
            EffectStudy.trials(design, settings.with(Options.ERRORS, "window"), 100).stream()
                .map(found -> found.effects().rows().get(1))
                .toList();
    List<TreatmentEffect> balanced = medians.apply(design.balanced());
    assertThat(EffectStudy.deviation(balanced))
        .isLessThan(EffectStudy.deviation(medians.apply(design.settings())) / Math.sqrt(2));
    assertThat(
            balanced.stream()
                .filter(
                    effect ->
                        effect.lower() <= BalanceCase.EFFECT
                            && BalanceCase.EFFECT <= effect.upper())
                .count())
        .isBetween(90L, 99L);
  }
}
