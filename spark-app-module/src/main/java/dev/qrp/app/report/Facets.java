package dev.qrp.app.report;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.questions.PointNames;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.collections4.ListUtils;

/** Panels for the points that share some values, on common axes. */
final class Facets {
  private static final int MOST_PANELS = 12;

  private Facets() {}

  /**
   * One panel.
   *
   * @param title empty if it is the only one
   * @param varying the other columns in which the points differ
   */
  record Facet(
      String title, List<Integer> points, Optional<PointNames> names, List<String> varying) {
    /** Empty if nothing tells it from another point. */
    String label(int point) {
      return points.size() == 1 && (title.isEmpty() || varying.isEmpty())
          ? ""
          : varying.isEmpty() ? "point " + (point + 1) : names.orElseThrow().label(varying, point);
    }
  }

  /** The column is empty for a single panel. */
  static List<Facet> of(Optional<PointNames> names, String column, int count) {
    return of(
        names,
        column.isEmpty()
            ? List.of()
            : List.of(
                Names.resolve(
                    column,
                    names
                        .orElseThrow(
                            () ->
                                new InputException(
                                    "a facet needs points, and not terms or an average."))
                        .columns(),
                    "predictor")),
        count);
  }

  static List<Facet> of(Optional<PointNames> names, List<String> columns, int count) {
    Map<String, List<Integer>> byTitle =
        IntStream.range(0, count)
            .boxed()
            .collect(
                Collectors.groupingBy(
                    point -> names.map(known -> known.label(columns, point)).orElse(""),
                    LinkedHashMap::new,
                    Collectors.toList()));
    if (byTitle.size() > MOST_PANELS) {
      throw InputException.of(
          "the points differ in %s, which makes %,d panels. A plot has room for %d.",
          Text.quoted(columns), byTitle.size(), MOST_PANELS);
    }
    List<String> varying =
        ListUtils.removeAll(names.map(PointNames::varying).orElse(List.of()), columns);
    return byTitle.entrySet().stream()
        .map(panel -> new Facet(panel.getKey(), panel.getValue(), names, varying))
        .toList();
  }

  static String svg(List<Facet> facets, Function<Facet, Plot> drawing) {
    List<Plot> plots = facets.stream().map(drawing).toList();
    if (facets.get(0).title.isEmpty()) {
      return plots.get(0).svg();
    }
    return Sheet.svg(
        IntStream.range(0, plots.size())
            .mapToObj(
                at -> new Figure(facets.get(at).title, plots.get(at).svgAmong(plots), List.of()))
            .toList());
  }
}
