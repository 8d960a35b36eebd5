package dev.qrp.app.report;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.inference.Bands;
import dev.qrp.model.Fit;
import dev.qrp.service.SingleModel;
import dev.qrp.terms.Design;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.text.StringEscapeUtils;
import org.apache.commons.text.WordUtils;

/** Some of the report's figures side by side, with their captions, as one picture. */
public final class Sheet {
  private static final int MOST_COEFFICIENTS = 24;
  private static final int ACROSS = 2;
  private static final int GAP = 16;
  private static final int TITLE_HEIGHT = 24;
  private static final int LINE_HEIGHT = 15;
  private static final int TITLE_LENGTH = 50;
  private static final int LINE_LENGTH = 72;

  private Sheet() {}

  /**
   * The coefficients against τ, and the smooth terms' curves.
   *
   * @param wanted coefficients, whole terms or variables; none for all
   */
  public static String of(SingleModel model, List<String> wanted, Progress progress) {
    Fit fit = model.fit();
    Design design = fit.design();
    Set<String> names = resolved(wanted, design);
    int[] columns =
        Arrays.stream(CoefficientFigures.columns(fit))
            .filter(column -> names.isEmpty() || namesOf(design, column).anyMatch(names::contains))
            .toArray();
    if (columns.length > MOST_COEFFICIENTS) {
      progress.warn(
          Warning.Kind.PLOT,
          "only the first %d of %,d coefficients are drawn. Name those that you want.",
          MOST_COEFFICIENTS,
          columns.length);
      columns = Arrays.copyOf(columns, MOST_COEFFICIENTS);
    }
    Bands bands = new Bands(fit, model.confidence());
    List<Figure> figures =
        new ArrayList<>(
            CoefficientFigures.of(bands, model.coefficients().rows(), columns, progress));
    figures.addAll(
        new TypicalRowFigures(bands, progress)
            .smoothTerms(variable -> names.isEmpty() || isSmoothIn(design, names, variable)));
    if (figures.isEmpty()) {
      throw new InputException(
          "there is nothing to draw. A dropped coefficient has no plot, and a smooth term is drawn"
              + " by the name of its variable.");
    }
    return svg(figures);
  }

  private static Set<String> resolved(List<String> wanted, Design design) {
    List<String> known =
        Stream.of(
                design.spec().formula().predictors(),
                design.spans().stream().map(Design.Span::label).toList(),
                design.names())
            .flatMap(List::stream)
            .distinct()
            .toList();
    return wanted.stream()
        .map(name -> Names.resolve(name, known, "term"))
        .collect(Collectors.toSet());
  }

  /** A column answers to its own name, its term's and its variables'. */
  private static Stream<String> namesOf(Design design, int column) {
    return Stream.concat(
        Stream.of(design.names().get(column)),
        design.spans().stream()
            .filter(span -> column >= span.from() && column < span.to())
            .flatMap(span -> Stream.concat(Stream.of(span.label()), span.variables().stream())));
  }

  private static boolean isSmoothIn(Design design, Set<String> names, String variable) {
    return names.contains(variable)
        || design.spans().stream()
            .anyMatch(span -> names.contains(span.label()) && span.variables().contains(variable));
  }

  static String svg(List<Figure> figures) {
    StringBuilder panels = new StringBuilder();
    int top = 0;
    for (int first = 0; first < figures.size(); first += ACROSS) {
      List<Figure> row = figures.subList(first, Math.min(figures.size(), first + ACROSS));
      for (int i = 0; i < row.size(); i++) {
        panels.append(panel(row.get(i), i * (Plot.WIDTH + GAP), top));
      }
      int lines = row.stream().mapToInt(figure -> caption(figure).size()).max().orElse(0);
      top += TITLE_HEIGHT + Plot.HEIGHT + lines * LINE_HEIGHT + GAP;
    }
    return Text.format(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %d %d\" role=\"img\">"
            + "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>%s</svg>",
        Math.min(ACROSS, figures.size()) * (Plot.WIDTH + GAP), top, panels);
  }

  private static String panel(Figure figure, int left, int top) {
    StringBuilder panel =
        new StringBuilder(
            Text.format(
                "<g transform=\"translate(%d %d)\" font-family=\"sans-serif\">"
                    + "<text x=\"8\" y=\"18\" font-size=\"14\" font-weight=\"bold\">%s</text>"
                    + "<svg y=\"%d\" width=\"%d\" height=\"%d\">%s</svg>",
                left,
                top,
                escaped(StringUtils.abbreviateMiddle(figure.title(), "..", TITLE_LENGTH)),
                TITLE_HEIGHT,
                Plot.WIDTH,
                Plot.HEIGHT,
                figure.svg()));
    int baseline = TITLE_HEIGHT + Plot.HEIGHT;
    for (String line : caption(figure)) {
      baseline += LINE_HEIGHT;
      panel.append(
          Text.format(
              "<text x=\"8\" y=\"%d\" font-size=\"11\" fill=\"#444\">%s</text>",
              baseline, escaped(line)));
    }
    return panel.append("</g>").toString();
  }

  private static List<String> caption(Figure figure) {
    return figure.notes().stream()
        .flatMap(note -> WordUtils.wrap(note, LINE_LENGTH, "\n", true).lines())
        .toList();
  }

  private static String escaped(String text) {
    return StringEscapeUtils.escapeXml10(text);
  }
}
