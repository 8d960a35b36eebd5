package dev.qrp.app.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.Text;
import dev.qrp.inference.Interval;
import dev.qrp.numeric.Arithmetic;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.font.FontRenderContext;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYChartBuilder;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.style.XYStyler;
import org.knowm.xchart.style.markers.SeriesMarkers;

/**
 * Curves with shaded bands, drawn as SVG by XChart in Okabe and Ito's colour-blind-safe palette.
 */
public final class Plot {
  private static final int[] PALETTE = {
    0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x000000
  };
  static final int WIDTH = 440;
  static final int HEIGHT = 300;

  /** What the labels of a plot of shares can fill, beside its legend and their gaps. */
  private static final int SHARES_WIDTH = 220;

  private static final int LONGEST_LABEL = 40;
  private static final int LONGEST_TICK = 16;
  private static final Pattern LONG_DECIMAL = Pattern.compile("(\\.\\d{2})\\d+(?=[ ,\"])");

  /** The most curves that one plot tells apart. */
  public static final int MOST_CURVES = PALETTE.length;

  private final XYChart chart;
  private int curves;
  private int series;

  public Plot(String across, String up) {
    chart =
        new XYChartBuilder()
            .width(WIDTH)
            .height(HEIGHT)
            .xAxisTitle(shortened(across))
            .yAxisTitle(shortened(up))
            .build();
    XYStyler style = chart.getStyler();
    Font font = new Font(Font.SANS_SERIF, Font.PLAIN, 12);
    style
        .setChartBackgroundColor(Color.WHITE)
        .setPlotBorderVisible(false)
        .setChartPadding(6)
        .setLegendVisible(false)
        .setLegendBorderColor(Color.WHITE)
        .setLegendFont(font)
        .setLegendPadding(4)
        .setLegendSeriesLineLength(16);
    style
        .setAxisTitleFont(font)
        .setAxisTickLabelsFont(font)
        .setLocale(Locale.ROOT)
        .setPlotGridLinesColor(new Color(0xE8E8E8))
        .setPlotGridLinesStroke(new BasicStroke(1));
    style.setXAxisTickMarkSpacingHint(70);
    style.setxAxisTickLabelsFormattingFunction(Plot::tick);
    style.setyAxisTickLabelsFormattingFunction(Plot::tick);
  }

  /** Labels the horizontal axis with dates. */
  @CanIgnoreReturnValue
  Plot withDates(double secondsPerUnit) {
    chart.getStyler().setXAxisTickMarkSpacingHint(130);
    chart
        .getStyler()
        .setxAxisTickLabelsFormattingFunction(
            value ->
                Instant.ofEpochSecond(Math.round(value * secondsPerUnit))
                    .toString()
                    .substring(0, 16)
                    .replace("T00:00", "")
                    .replace('T', ' '));
    return this;
  }

  /** A curve in the next colour, inside its band and, darker, its pointwise interval. */
  @CanIgnoreReturnValue
  public Plot curve(String label, double[] at, List<Interval> values, boolean pointwise) {
    int colour = PALETTE[curves++ % PALETTE.length];
    shade(
        at, values, Interval::bandLower, Interval::bandUpper, new Color(colour | 0x30000000, true));
    if (pointwise) {
      shade(at, values, Interval::lower, Interval::upper, new Color(colour | 0x40000000, true));
    }
    XYSeries line =
        add(
            label,
            at,
            values.stream().mapToDouble(Interval::estimate).toArray(),
            new Color(colour),
            new BasicStroke(2));
    line.setMarker(at.length == 1 ? SeriesMarkers.CIRCLE : SeriesMarkers.NONE)
        .setMarkerColor(new Color(colour));
    // XChart puts ticks on the data where they are evenly spaced. One unseen point restores round
    // ones.
    add(
        "",
        new double[] {at[0] + (at[at.length - 1] - at[0]) / Math.PI},
        new double[] {values.get(0).estimate()},
        new Color(0, true),
        new BasicStroke(0));
    if (!label.isEmpty()) {
      line.setShowInLegend(true).setLabel(shortened(label));
      chart.getStyler().setLegendVisible(true);
    }
    return this;
  }

  /** A dashed vertical line across all that is drawn so far. */
  Plot marker(double place) {
    double[] heights =
        chart.getSeriesMap().values().stream()
            .flatMapToDouble(each -> DoubleStream.of(each.getYMin(), each.getYMax()))
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    add(
        "",
        new double[] {place, place},
        new double[] {heights[0], heights[heights.length - 1]},
        Color.DARK_GRAY,
        dashed(1, 5, 4));
    return this;
  }

  /** What a horizontal line stands for. */
  enum Rule {
    ZERO,
    RIVAL,
    LIMIT
  }

  /** A horizontal line: solid for zero, dashed for a rival estimate, and dotted for a limit. */
  @CanIgnoreReturnValue
  Plot rule(double height, double from, double to, Rule rule) {
    add(
        "",
        new double[] {from, to},
        new double[] {height, height},
        new Color(rule == Rule.RIVAL ? PALETTE[1] : 0x333333),
        switch (rule) {
          case ZERO -> new BasicStroke(1);
          case RIVAL -> dashed(1.5f, 6, 4);
          case LIMIT -> dashed(1, 2, 3);
        });
    return this;
  }

  /** Names the places 1, 2, … of the horizontal axis, and lets the other run from 0 to 1. */
  @CanIgnoreReturnValue
  Plot ofShares(List<String> names) {
    XYStyler style = chart.getStyler();
    style.setYAxisMin(0.0).setYAxisMax(1.0);
    style.setXAxisTickMarkSpacingHint(1).setPlotGridVerticalLinesVisible(false);
    // XChart drops labels that do not fit side by side.
    FontRenderContext plain = new FontRenderContext(null, true, false);
    double room = SHARES_WIDTH / (names.size() + 2.0);
    if (names.stream()
        .anyMatch(
            name -> style.getAxisTickLabelsFont().getStringBounds(name, plain).getWidth() > room)) {
      style.setXAxisLabelRotation(90);
    }
    style.setxAxisTickLabelsFormattingFunction(
        place ->
            place >= 1 && place <= names.size()
                ? StringUtils.abbreviate(names.get(place.intValue() - 1), "…", LONGEST_TICK)
                : place < 1 ? " " : "  ");
    return this;
  }

  /** Dots with their intervals at the places 1, 2, …, about a dashed line where they belong. */
  @CanIgnoreReturnValue
  Plot dots(String label, List<Interval> values, double target) {
    Color colour = new Color(PALETTE[curves++ % PALETTE.length]);
    double[] places = IntStream.rangeClosed(1, values.size()).asDoubleStream().toArray();
    // The line has a point at every place, since XChart puts ticks on evenly spaced data.
    double[] across = IntStream.rangeClosed(0, places.length + 1).asDoubleStream().toArray();
    add("", across, Arithmetic.filled(across.length, target), colour, dashed(1, 6, 4));
    for (int i = 0; i < places.length; i++) {
      Interval value = values.get(i);
      if (Double.isFinite(value.lower())) {
        add(
            "",
            new double[] {places[i], places[i]},
            new double[] {value.lower(), value.upper()},
            colour,
            new BasicStroke(1.5f));
      }
    }
    double[] heights = values.stream().mapToDouble(Interval::estimate).toArray();
    add(label, places, heights, colour, new BasicStroke(0))
        .setXYSeriesRenderStyle(XYSeries.XYSeriesRenderStyle.Scatter)
        .setMarker(SeriesMarkers.CIRCLE)
        .setMarkerColor(colour)
        .setShowInLegend(true)
        .setLabel(label);
    chart.getStyler().setMarkerSize(6).setLegendVisible(true);
    return this;
  }

  private static BasicStroke dashed(float width, float dash, float gap) {
    return new BasicStroke(
        width, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, new float[] {dash, gap}, 0);
  }

  /** A scalable svg element. Text is drawn as outlines, so none of it is markup. */
  public String svg() {
    de.erichseifert.vectorgraphics2d.VectorGraphics2D graphics =
        new de.erichseifert.vectorgraphics2d.VectorGraphics2D();
    chart.paint(graphics, WIDTH, HEIGHT);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      new de.erichseifert.vectorgraphics2d.svg.SVGProcessor()
          .getDocument(
              graphics.getCommands(),
              new de.erichseifert.vectorgraphics2d.util.PageSize(0, 0, WIDTH, HEIGHT))
          .writeTo(bytes);
    } catch (IOException unreachable) {
      throw new UncheckedIOException(unreachable);
    }
    String document = bytes.toString(UTF_8);
    String body = document.substring(document.indexOf('>', document.indexOf("<svg")) + 1);
    return Text.format(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %d %d\" role=\"img\">",
            WIDTH, HEIGHT)
        + LONG_DECIMAL.matcher(body).replaceAll("$1").replaceAll("\\n\\s*", "");
  }

  /** One polygon for each run of cells that have limits; a lone cell is drawn as a narrow bar. */
  private void shade(
      double[] at,
      List<Interval> values,
      ToDoubleFunction<Interval> lower,
      ToDoubleFunction<Interval> upper,
      Color colour) {
    for (int from = 0; from < at.length; from++) {
      int to = from;
      while (to < at.length && Double.isFinite(lower.applyAsDouble(values.get(to)))) {
        to++;
      }
      int count = to - from;
      double[] across = new double[2 * count];
      double[] up = new double[2 * count];
      for (int i = 0; i < count; i++) {
        across[i] = at[from + i];
        across[2 * count - 1 - i] = at[from + i];
        up[i] = lower.applyAsDouble(values.get(from + i));
        up[2 * count - 1 - i] = upper.applyAsDouble(values.get(from + i));
      }
      if (count == 1) {
        add(
            "",
            across,
            up,
            colour,
            new BasicStroke(12, BasicStroke.CAP_BUTT, BasicStroke.JOIN_BEVEL));
      } else if (count > 1) {
        add("", across, up, new Color(0, true), new BasicStroke(0))
            .setXYSeriesRenderStyle(XYSeries.XYSeriesRenderStyle.PolygonArea)
            .setFillColor(colour);
      }
      from = to;
    }
  }

  @CanIgnoreReturnValue
  private XYSeries add(
      String label, double[] across, double[] up, Color colour, BasicStroke stroke) {
    XYSeries added = chart.addSeries(series++ + label, across, up);
    added
        .setMarker(SeriesMarkers.NONE)
        .setLineColor(colour)
        .setLineStyle(stroke)
        .setShowInLegend(false);
    return added;
  }

  private static String tick(double value) {
    return Text.number(new BigDecimal(value, new MathContext(10)).doubleValue());
  }

  private static String shortened(String label) {
    return label.length() > LONGEST_LABEL ? label.substring(0, LONGEST_LABEL) + "…" : label;
  }
}
