package dev.qrp.app.report;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.Text;
import dev.qrp.data.Kind;
import dev.qrp.inference.Interval;
import dev.qrp.numeric.Normal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/** Curves with shaded bands, in Okabe and Ito's colour-blind-safe palette. */
public final class Plot {
  private static final List<String> PALETTE =
      List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000");
  static final int WIDTH = 440;
  static final int HEIGHT = 300;

  private static final int LONGEST_LABEL = 40;
  private static final int LONGEST_TICK = 16;
  private static final int MOST_TICKS = 8;

  /** The most curves that one plot tells apart. */
  public static final int MOST_CURVES = PALETTE.size();

  /**
   * Where levels are drawn together, their bands may stretch the axis by this share of the curves'
   * range.
   */
  private static final double BAND_ROOM = 0.15;

  private final String acrossTitle;
  private final String upTitle;
  private final List<Drawing.Mark> marks = new ArrayList<>();
  private final List<Drawing.Key> keys = new ArrayList<>();
  private Function<DoubleSummaryStatistics, Scale> acrossScale =
      data -> Scale.ofNumbers(data, MOST_TICKS);
  private final List<Drawing.Label> labels = new ArrayList<>();
  private int curves;
  private boolean banded = true;

  public Plot(String across, String up) {
    acrossTitle = shortened(across, LONGEST_LABEL);
    upTitle = shortened(up, LONGEST_LABEL);
  }

  /** Labels the horizontal axis with dates or times, if that is its kind. */
  @CanIgnoreReturnValue
  Plot along(Kind kind) {
    if (kind == Kind.DATE || kind == Kind.TIMESTAMP) {
      acrossScale = data -> Scale.ofTimes(data, kind.secondsPerUnit(), MOST_TICKS);
    }
    return this;
  }

  /** Names the places 1, 2, … of the horizontal axis. */
  @CanIgnoreReturnValue
  Plot withNames(List<String> names) {
    acrossScale =
        data -> Scale.ofNames(names.stream().map(name -> shortened(name, LONGEST_TICK)).toList());
    return this;
  }

  /** An entry of the key that has no colour. */
  @CanIgnoreReturnValue
  Plot note(String words) {
    keys.add(new Drawing.Key(words, "none"));
    return this;
  }

  /** Small grey dots. */
  @CanIgnoreReturnValue
  Plot scatter(double[] across, double[] up) {
    marks.add(
        new Drawing.Mark(
            across, up, "stroke-linecap:round;stroke-width:2.5;stroke:#555555;opacity:0.3", true));
    return this;
  }

  /** With or without the shading about its curves. */
  Plot banded(boolean shaded) {
    banded = shaded;
    return this;
  }

  /**
   * One level's curve, labelled at its end. Without a colour, it goes from blue in the lower tail
   * through black to vermilion.
   */
  void level(double tau, String given, double[] at, List<Interval> values, boolean hasBand) {
    double depth = Math.min(1, Math.abs(Normal.quantile(tau)) / 2);
    int end = Integer.parseInt(PALETTE.get(tau < 0.5 ? 0 : 1).substring(1), 16);
    String colour =
        given.isEmpty()
            ? Text.format(
                "#%02x%02x%02x",
                Math.round(Math.sqrt(depth) * (end >> 16)),
                Math.round(Math.sqrt(depth) * (end >> 8 & 255)),
                Math.round(Math.sqrt(depth) * (end & 255)))
            : given;
    if (hasBand) {
      shade(at, values, Interval::bandLower, Interval::bandUpper, colour, 0.15);
    }
    if (at.length == 1) {
      dots(at, values, colour);
    } else {
      line(at, estimates(values), colour, tau == 0.5 ? 2 : 1.2, "");
    }
    if (curves <= 1) {
      labels.add(
          new Drawing.Label(Text.plain(tau), colour, values.get(values.size() - 1).estimate()));
    }
  }

  /** Black dots, with a label. */
  @CanIgnoreReturnValue
  Plot facts(String label, double[] across, double[] up) {
    keys.add(new Drawing.Key(label, "#000000"));
    marks.add(
        new Drawing.Mark(across, up, "stroke-linecap:round;stroke-width:5;stroke:#000000", true));
    return this;
  }

  /** Names the places 1, 2, … of the horizontal axis, and lets the other run from 0 to 1. */
  @CanIgnoreReturnValue
  Plot ofShares(List<String> names) {
    return withNames(names).line(new double[] {1, 1}, new double[] {0, 1}, "none", 0, "");
  }

  /** A curve in the next colour, inside its band and, darker, its pointwise interval. */
  @CanIgnoreReturnValue
  public Plot curve(String label, double[] at, List<Interval> values, boolean pointwise) {
    String colour = nextColour(label);
    shade(at, values, Interval::bandLower, Interval::bandUpper, colour, 0.19);
    if (pointwise) {
      shade(at, values, Interval::lower, Interval::upper, colour, 0.25);
    }
    return at.length == 1 ? dots(at, values, colour) : line(at, estimates(values), colour, 2, "");
  }

  /**
   * Dots with their intervals at the places 1, 2, …, about a dashed line where they belong, unless
   * that is NaN.
   */
  @CanIgnoreReturnValue
  Plot dots(String label, List<Interval> values, double target) {
    String colour = nextColour(label);
    line(new double[] {0.5, values.size() + 0.5}, new double[] {target, target}, colour, 1, "6 4");
    for (int i = 0; i < values.size() && banded; i++) {
      line(
          new double[] {i + 1, i + 1},
          new double[] {values.get(i).lower(), values.get(i).upper()},
          colour,
          1.5,
          "");
    }
    return dots(IntStream.rangeClosed(1, values.size()).asDoubleStream().toArray(), values, colour);
  }

  /** A dashed vertical line across all that is drawn so far. */
  Plot marker(double place) {
    DoubleSummaryStatistics heights = range(Drawing.Mark::up);
    return line(
        new double[] {place, place},
        new double[] {heights.getMin(), heights.getMax()},
        "#404040",
        1,
        "5 4");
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
    double[] across = {from, to};
    double[] up = {height, height};
    return rule == Rule.RIVAL
        ? line(across, up, PALETTE.get(1), 1.5, "6 4")
        : line(across, up, "#333333", 1, rule == Rule.LIMIT ? "2 3" : "");
  }

  /** A scalable svg element, in which users' text stays text. */
  public String svg() {
    return svgAmong(List.of(this));
  }

  /** On axes that suit all of some plots. */
  String svgAmong(List<Plot> plots) {
    DoubleSummaryStatistics across = new DoubleSummaryStatistics();
    DoubleSummaryStatistics up = new DoubleSummaryStatistics();
    for (Plot plot : plots) {
      across.combine(plot.range(Drawing.Mark::across));
      up.combine(plot.heights());
    }
    return new Drawing(acrossScale.apply(across), Scale.ofNumbers(up, MOST_TICKS), labels)
        .svg(acrossTitle, upTitle, keys, marks);
  }

  /** A wide band is cut off where it would flatten the levels' curves. */
  private DoubleSummaryStatistics heights() {
    DoubleSummaryStatistics all = range(Drawing.Mark::up);
    DoubleSummaryStatistics drawn =
        range(mark -> mark.style().startsWith("fill:#") ? new double[0] : mark.up());
    double room = BAND_ROOM * (drawn.getMax() - drawn.getMin());
    return labels.isEmpty() || !(room > 0)
        ? all
        : DoubleStream.of(
                Math.max(all.getMin(), drawn.getMin() - room),
                Math.min(all.getMax(), drawn.getMax() + room))
            .summaryStatistics();
  }

  String nextColour(String label) {
    String colour = PALETTE.get(curves++ % PALETTE.size());
    if (!label.isEmpty()) {
      keys.add(new Drawing.Key(shortened(label, LONGEST_LABEL), colour));
    }
    return colour;
  }

  /** One area for each run of cells that have limits; a lone cell is drawn as a narrow bar. */
  private void shade(
      double[] at,
      List<Interval> values,
      ToDoubleFunction<Interval> lower,
      ToDoubleFunction<Interval> upper,
      String colour,
      double opacity) {
    for (int from = 0; from < at.length && banded; from++) {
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
      if (count > 0) {
        marks.add(
            new Drawing.Mark(
                across,
                up,
                (count == 1 ? "stroke-width:12;stroke:" : "fill:") + colour + ";opacity:" + opacity,
                false));
      }
      from = to;
    }
  }

  @CanIgnoreReturnValue
  private Plot line(double[] across, double[] up, String colour, double width, String dashes) {
    marks.add(
        new Drawing.Mark(
            across,
            up,
            "fill:none;stroke-linejoin:round;stroke:"
                + colour
                + ";stroke-width:"
                + width
                + (dashes.isEmpty() ? "" : ";stroke-dasharray:" + dashes),
            false));
    return this;
  }

  @CanIgnoreReturnValue
  private Plot dots(double[] at, List<Interval> values, String colour) {
    marks.add(
        new Drawing.Mark(
            at, estimates(values), "stroke-linecap:round;stroke-width:7;stroke:" + colour, true));
    return this;
  }

  private static double[] estimates(List<Interval> values) {
    return values.stream().mapToDouble(Interval::estimate).toArray();
  }

  private DoubleSummaryStatistics range(Function<Drawing.Mark, double[]> side) {
    return marks.stream()
        .map(side)
        .flatMapToDouble(Arrays::stream)
        .filter(Double::isFinite)
        .summaryStatistics();
  }

  private static String shortened(String label, int longest) {
    return StringUtils.abbreviate(label, "…", longest);
  }
}
