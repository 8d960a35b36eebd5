package dev.qrp.app.report;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.inference.Interval;
import dev.qrp.ml.ArmBalance;
import dev.qrp.ml.TreatmentEffect;
import dev.qrp.options.Options;
import dev.qrp.service.EffectsRequest;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.commons.collections4.ListUtils;

/**
 * The report of treatment effects: the scorecard, the effects against the level, the arms'
 * distributions and the balance.
 */
public final class EffectsReport {
  private static final int MOST_FIGURES = 60;

  private EffectsReport() {}

  public static String html(
      EffectsRequest.Estimated found, List<String> warnings, String call, Progress progress) {
    Scorecard card = new Scorecard(found);
    double[] taus = found.settings().taus();
    // The comparisons in all rows come first, so that no response loses its plot to the segments.
    List<List<List<TreatmentEffect>>> comparisons =
        card.curves().values().stream()
            .flatMap(
                curves ->
                    curves.stream()
                        .collect(
                            Collectors.groupingBy(
                                curve -> curve.get(0).segment(),
                                LinkedHashMap::new,
                                Collectors.toList()))
                        .values()
                        .stream())
            .flatMap(arms -> ListUtils.partition(arms, Plot.MOST_CURVES - 1).stream())
            .filter(arms -> !Double.isNaN(arms.get(0).get(0).control()))
            .sorted(Comparator.comparing(arms -> !arms.get(0).get(0).segment().isEmpty()))
            .toList();
    Map<String, Object> fields = new HashMap<>();
    fields.put("formula", found.settings().get(Options.FORMULA));
    fields.put("scope", card.scope());
    fields.put("control", found.control());
    fields.put("headlines", card.headlines());
    fields.put("heading", card.heading());
    fields.put(
        "cards",
        card.curves().entrySet().stream()
            .map(
                response ->
                    Map.of(
                        "response",
                        response.getKey(),
                        "rows",
                        response.getValue().stream().map(curve -> row(card, curve)).toList()))
            .toList());
    fields.put(
        "effects",
        comparisons.stream()
            .limit(MOST_FIGURES)
            .map(
                arms ->
                    Figure.of(title(arms), () -> effects(arms, taus), List.of(), progress).fields())
            .toList());
    fields.put(
        "omitted",
        comparisons.size() > MOST_FIGURES ? List.of(comparisons.size() - MOST_FIGURES) : List.of());
    fields.put(
        "distributions",
        comparisons.stream()
            .filter(arms -> arms.get(0).get(0).segment().isEmpty())
            .limit(MOST_FIGURES)
            .map(
                arms ->
                    Figure.of(
                            title(arms),
                            () -> quantiles(found.control(), arms, taus),
                            List.of(),
                            progress)
                        .fields())
            .toList());
    fields.put("balance", balance(found));
    fields.put("warnings", warnings);
    fields.put("has-warnings", !warnings.isEmpty());
    fields.put("call", call);
    return Report.filled("effects", fields);
  }

  private static Map<String, Object> row(Scorecard card, List<TreatmentEffect> curve) {
    return Map.of(
        "segment",
        Scorecard.segment(curve.get(0)),
        "arm",
        curve.get(0).arm(),
        "verdict",
        Scorecard.verdict(curve),
        "cells",
        card.shown(curve).stream()
            .map(
                effect ->
                    Map.of(
                        "way",
                        List.of("lower", "same", "higher").get(Scorecard.sign(effect) + 1),
                        "change",
                        Scorecard.change(effect),
                        "lift",
                        Scorecard.lift(effect),
                        "range",
                        Scorecard.range(effect),
                        "from",
                        Double.isNaN(effect.estimate())
                            ? ""
                            : "from " + Text.rounded(effect.control(), 4)))
            .toList());
  }

  private static String title(List<List<TreatmentEffect>> arms) {
    TreatmentEffect first = arms.get(0).get(0);
    return first.response() + (first.segment().isEmpty() ? "" : " in " + first.segment());
  }

  private static Plot effects(List<List<TreatmentEffect>> arms, double[] taus) {
    Plot plot =
        new Plot("quantile level", "change in " + arms.get(0).get(0).response())
            .rule(0, taus[0], taus[taus.length - 1], Plot.Rule.ZERO);
    arms.forEach(
        curve ->
            plot.curve(
                curve.get(0).arm(),
                taus,
                curve.stream()
                    .map(
                        at ->
                            new Interval(
                                at.estimate(),
                                at.stdError(),
                                at.lower(),
                                at.upper(),
                                at.bandLower(),
                                at.bandUpper()))
                    .toList(),
                arms.size() == 1));
    return plot;
  }

  /** The control comes last, so that each other arm has its colour in every plot. */
  private static Plot quantiles(String control, List<List<TreatmentEffect>> arms, double[] taus) {
    Plot plot = new Plot("quantile level", arms.get(0).get(0).response());
    arms.forEach(
        curve ->
            plot.curve(
                curve.get(0).arm(),
                taus,
                curve.stream()
                    .map(at -> Interval.around(at.control() + at.estimate(), Double.NaN, 0, 0))
                    .toList(),
                false));
    return plot.curve(
        control,
        taus,
        arms.get(0).stream().map(at -> Interval.around(at.control(), Double.NaN, 0, 0)).toList(),
        false);
  }

  /** That of the first response, in all rows; no table without covariates. */
  private static List<Map<String, Object>> balance(EffectsRequest.Estimated found) {
    List<ArmBalance> all = found.balance().rows();
    List<List<ArmBalance>> covariates =
        List.copyOf(
            all.stream()
                .filter(
                    row -> row.segment().isEmpty() && row.response().equals(all.get(0).response()))
                .collect(
                    Collectors.groupingBy(
                        ArmBalance::covariate, LinkedHashMap::new, Collectors.toList()))
                .values());
    return covariates.stream()
        .limit(1)
        .map(
            arms ->
                Map.<String, Object>of(
                    "arms", arms.stream().map(ArmBalance::arm).toList(),
                    "sizes",
                        arms.stream()
                            .map(arm -> Text.format("%,.0f", arm.effectiveSize()))
                            .toList(),
                    "rows",
                        covariates.stream()
                            .map(
                                own ->
                                    Map.of(
                                        "covariate",
                                        own.get(0).covariate(),
                                        "before",
                                        own.stream()
                                            .map(arm -> Text.rounded(arm.before(), 4))
                                            .toList(),
                                        "after",
                                        Text.rounded(own.get(0).after(), 4)))
                            .toList()))
        .toList();
  }
}
