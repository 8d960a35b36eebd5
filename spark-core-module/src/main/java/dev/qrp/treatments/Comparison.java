package dev.qrp.treatments;

import dev.qrp.balancing.ArmMeans;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.model.Fit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;

/**
 * The fit of one response on the arms, in one segment.
 *
 * @param fit empty if it could not be made, which a warning explains
 * @param balance empty without covariates
 */
public record Comparison(
    String response,
    Segment segment,
    Optional<Fit> fit,
    List<ArmMeans> balance,
    List<Warning> warnings) {
  /** What a fit says of models in general, and means nothing for one on the arms alone. */
  private static final Set<Warning.Kind> BESIDE_THE_POINT =
      Set.of(
          Warning.Kind.CENSORED_RESPONSE,
          Warning.Kind.DROPPED_COLUMNS,
          Warning.Kind.RARE_CATEGORIES,
          Warning.Kind.EMPTY_CATEGORIES,
          Warning.Kind.SINGLE_CATEGORY);

  /** Those that it used. */
  public long rows() {
    return fit.map(own -> own.diagnostics().rows()).orElse(0L);
  }

  /** Its standard errors then need the clusters themselves, and not bundles of them. */
  boolean restsOnFewClusters() {
    return warnings.stream()
        .anyMatch(
            said ->
                said.kind() == Warning.Kind.FEW_UNITS_ALLOWED_FOR
                    || said.kind() == Warning.Kind.FEW_CLUSTERS);
  }

  /** A fit names its coefficients, where the user knows only the arms. */
  private String inWordsOfArms(Warning warning) {
    List<String> terms = fit.map(own -> own.design().names()).orElse(List.of());
    List<String> arms =
        fit.map(own -> own.design().categories(own.design().spec().formula().predictors().get(0)))
            .orElse(List.of());
    return StringUtils.replaceEach(
        warning.message(),
        terms.stream().map(Text::quote).toArray(String[]::new),
        arms.stream().map(name -> "the arm " + Text.quote(name)).toArray(String[]::new));
  }

  /** Each kind is said once, for the first comparison that has it, with the others that do. */
  static List<Warning> summarised(List<Comparison> all) {
    boolean namesResponse = all.stream().map(Comparison::response).distinct().count() > 1;
    Map<String, List<Map.Entry<String, Warning>>> byKind = new LinkedHashMap<>();
    for (Comparison one : all) {
      one.warnings.stream()
          .filter(
              warning ->
                  !BESIDE_THE_POINT.contains(warning.kind())
                      && (one.segment.isAll() || warning.kind() != Warning.Kind.DROPPED_ROWS))
          .forEach(
              warning ->
                  byKind
                      .computeIfAbsent(
                          warning.kind()
                              + (warning.kind() == Warning.Kind.DROPPED_ROWS ? one.response : ""),
                          kind -> new ArrayList<>())
                      .add(
                          Map.entry(
                              one.place(namesResponse),
                              Warning.of(warning.kind(), "%s", one.inWordsOfArms(warning)))));
    }
    return byKind.values().stream()
        .map(
            found -> {
              String first = found.get(0).getKey();
              List<String> others =
                  found.stream().map(Map.Entry::getKey).distinct().skip(1).toList();
              return Warning.of(
                  found.get(0).getValue().kind(),
                  "%s%s%s",
                  first.isEmpty() ? "" : "for " + first + ", ",
                  found.stream()
                      .filter(each -> each.getKey().equals(first))
                      .map(each -> each.getValue().message())
                      .distinct()
                      .collect(Collectors.joining(" Also, ")),
                  others.isEmpty() ? "" : " A similar message concerns " + Text.list(others) + ".");
            })
        .toList();
  }

  private String place(boolean namesResponse) {
    return !namesResponse
        ? segment.name()
        : segment.isAll() ? response : response + " in " + segment.name();
  }
}
