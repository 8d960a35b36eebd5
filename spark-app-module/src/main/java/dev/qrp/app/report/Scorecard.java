package dev.qrp.app.report;

import dev.qrp.common.Text;
import dev.qrp.ml.TreatmentEffect;
import dev.qrp.model.LevelGrid;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.service.EffectsRequest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;

/**
 * Treatment effects in words, and as a table that has a row for each segment and arm. A change
 * counts only if the band over all effects excludes zero.
 */
public record Scorecard(EffectsRequest.Estimated found) {
  private static final int MOST_LEVELS = 5;

  /** Each arm's effects by level, for one response after another. */
  Map<String, List<List<TreatmentEffect>>> curves() {
    List<TreatmentEffect> rows = found.effects().rows();
    return ListUtils.partition(rows, found.settings().taus().length).stream()
        .collect(
            Collectors.groupingBy(
                curve -> curve.get(0).response(), LinkedHashMap::new, Collectors.toList()));
  }

  private int[] shownLevels() {
    double[] taus = found.settings().taus();
    return taus.length <= MOST_LEVELS
        ? IntStream.range(0, taus.length).toArray()
        : LevelGrid.someLevels(taus);
  }

  /** What was compared, and what the ranges mean. */
  String scope() {
    Settings settings = found.settings();
    return Text.format(
        "Each arm is compared with %s, in %s%s.%s The ranges hold all at once with %s%%"
            + " confidence%s.",
        Text.quote(found.control()),
        Text.count(found.rows(), "row"),
        found.clusters() > 0 ? " of " + Text.count(found.clusters(), "cluster") : "",
        settings.isDefault(Options.BALANCE)
            ? ""
            : Text.format(
                " The arms are weighted to be like %s in %s.",
                settings.get(Options.POPULATION).equals("all") ? "all rows" : "the treated",
                settings.get(Options.BALANCE)),
        Text.number(100 * settings.get(Options.CONFIDENCE)),
        settings.isDefault(Options.SEQUENTIAL) ? ", at one look" : ", however often you look");
  }

  /** A sentence for each response and arm, in all rows. */
  List<String> headlines() {
    return curves().values().stream()
        .flatMap(List::stream)
        .filter(curve -> curve.get(0).segment().isEmpty())
        .map(
            curve ->
                Text.format(
                    "%s in %s: %s.",
                    curve.get(0).response(), Text.quote(curve.get(0).arm()), verdict(curve)))
        .toList();
  }

  static int sign(TreatmentEffect effect) {
    return effect.bandLower() > 0 ? 1 : effect.bandUpper() < 0 ? -1 : 0;
  }

  static String percentile(double tau) {
    return "p" + Text.number(100 * tau);
  }

  /** Neighbouring levels that change alike are named as a stretch. */
  static String verdict(List<TreatmentEffect> curve) {
    List<String> stretches = new ArrayList<>();
    for (int from = 0, to = 0; to < curve.size(); to++) {
      int sign = sign(curve.get(to));
      if (to + 1 == curve.size() || sign(curve.get(to + 1)) != sign) {
        if (sign != 0) {
          stretches.add(
              (sign > 0 ? "higher at " : "lower at ")
                  + percentile(curve.get(from).tau())
                  + (to > from ? " to " + percentile(curve.get(to).tau()) : ""));
        }
        from = to + 1;
      }
    }
    return !stretches.isEmpty()
        ? String.join(", ", stretches)
        : curve.stream().anyMatch(effect -> effect.stdError() > 0)
            ? "no clear change"
            : "cannot be judged";
  }

  List<String> heading() {
    return Stream.of(
            Stream.of("Segment", "Arm"),
            Arrays.stream(shownLevels()).mapToObj(k -> percentile(found.settings().taus()[k])),
            Stream.of("Verdict"))
        .flatMap(cells -> cells)
        .toList();
  }

  List<TreatmentEffect> shown(List<TreatmentEffect> curve) {
    return Arrays.stream(shownLevels()).mapToObj(curve::get).toList();
  }

  static String segment(TreatmentEffect effect) {
    return effect.segment().isEmpty() ? "All rows" : effect.segment();
  }

  private static String signed(double value) {
    return (value > 0 ? "+" : "") + Text.rounded(value, 3);
  }

  static String change(TreatmentEffect effect) {
    return Double.isNaN(effect.estimate()) ? "" : signed(effect.estimate());
  }

  static String lift(TreatmentEffect effect) {
    return Double.isNaN(effect.lift()) ? "" : Text.format("%+.1f%%", 100 * effect.lift());
  }

  static String range(TreatmentEffect effect) {
    return effect.stdError() > 0
        ? signed(effect.bandLower()) + " to " + signed(effect.bandUpper())
        : Double.isNaN(effect.estimate()) ? "" : "no range";
  }

  /** As plain text. */
  public List<String> lines() {
    List<String> lines = new ArrayList<>(List.of(scope()));
    curves()
        .forEach(
            (response, curves) -> {
              List<List<String>> table = new ArrayList<>(List.of(heading()));
              curves.forEach(
                  curve ->
                      table.add(
                          Stream.of(
                                  Stream.of(segment(curve.get(0)), curve.get(0).arm()),
                                  shown(curve).stream()
                                      .map(
                                          effect ->
                                              change(effect)
                                                  + (range(effect).isEmpty()
                                                      ? ""
                                                      : " (" + range(effect) + ")")),
                                  Stream.of(verdict(curve)))
                              .flatMap(cells -> cells)
                              .toList()));
              lines.addAll(List.of("", "The change in " + response + ":"));
              lines.addAll(TextTables.lines(table));
            });
    return lines;
  }
}
