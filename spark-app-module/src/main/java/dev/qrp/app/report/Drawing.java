package dev.qrp.app.report;

import com.google.errorprone.annotations.FormatMethod;
import dev.qrp.common.Text;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.text.StringEscapeUtils;

/** Lays out the axes, the key and the marks of a {@link Plot}, and writes them as SVG. */
final class Drawing {
  /**
   * A line or an area through some points, or a dot at each. The style is SVG's, and never a user's
   * text.
   */
  record Mark(double[] across, double[] up, String style, boolean dots) {}

  /** An entry of the key. */
  record Key(String label, String colour) {}

  /** Words at the right end of a curve, which has the given height there. */
  record Label(String words, String colour, double height) {}

  /** About the width of a letter, and the height of a line of text. */
  private static final double LETTER = 6.8;

  private static final int LINE = 16;
  private static final double LABEL_HEIGHT = 11;

  private final StringBuilder svg = new StringBuilder();
  private final Scale across;
  private final Scale up;
  private final boolean slanted;
  private final double left;
  private final List<Label> labels;
  private final double right;
  private final double bottom;
  private double top = 8;

  Drawing(Scale across, Scale up, List<Label> labels) {
    this.labels = labels.stream().filter(label -> Double.isFinite(label.height)).toList();
    right =
        Plot.WIDTH
            - Math.max(
                14,
                6
                    + LETTER
                        * labels.stream().mapToInt(label -> label.words.length()).max().orElse(0));
    this.across = across;
    this.up = up;
    left = LINE + 10 + LETTER * up.longestLabel();
    slanted = LETTER * (across.longestLabel() + 0.5) * across.ticks().size() > right - left;
    bottom = Plot.HEIGHT - 2 * LINE - 6 - (slanted ? 0.7 * LETTER * across.longestLabel() : 0);
  }

  String svg(String acrossTitle, String upTitle, List<Key> keys, List<Mark> marks) {
    write(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %d %d\" role=\"img\""
            + " font-family=\"sans-serif\" font-size=\"12\"><rect width=\"%1$d\" height=\"%2$d\""
            + " fill=\"white\"/>",
        Plot.WIDTH, Plot.HEIGHT);
    key(keys);
    up.ticks()
        .forEach(
            (value, label) -> {
              grid(left, y(value), right, y(value));
              text(label, left - 5, y(value) + 4, "end", 0);
            });
    across
        .ticks()
        .forEach(
            (value, label) -> {
              grid(x(value), top, x(value), bottom);
              text(
                  label,
                  x(value),
                  bottom + LINE - (slanted ? 4 : 0),
                  slanted ? "end" : "middle",
                  slanted ? -45 : 0);
            });
    text(acrossTitle, (left + right) / 2, Plot.HEIGHT - 5, "middle", 0);
    text(upTitle, LINE - 2, (top + bottom) / 2, "middle", -90);
    marks.forEach(this::draw);
    label();
    return svg + "</svg>";
  }

  /** Above the plot, on as many lines as it takes. */
  private void key(List<Key> keys) {
    double at = Double.POSITIVE_INFINITY;
    for (Key key : keys) {
      double width = 30 + LETTER * key.label.length();
      if (at + width > Plot.WIDTH) {
        at = Math.max(0, Math.min(left, Plot.WIDTH - width));
        top += LINE;
      }
      write(
          "<rect x=\"%.1f\" y=\"%.1f\" width=\"14\" height=\"3\" fill=\"%s\"/>",
          at, top - 14, key.colour);
      text(key.label, at + 18, top - 8, "start", 0);
      at += width;
    }
  }

  /**
   * Labels that would overlap are moved apart, as little as may be: isotonic regression by its
   * min-max formula.
   */
  private void label() {
    double step = Math.min(LABEL_HEIGHT, (bottom - top) / labels.size());
    // Where curves cross, their labels keep the order of the levels, as predictions do.
    double[] heights = labels.stream().mapToDouble(Label::height).sorted().toArray();
    double[] wanted =
        IntStream.range(0, heights.length).mapToDouble(i -> y(heights[i]) + i * step).toArray();
    for (int i = 0; i < wanted.length; i++) {
      int own = i;
      double fitted =
          IntStream.rangeClosed(0, own)
              .mapToDouble(
                  from ->
                      IntStream.range(own, wanted.length)
                          .mapToDouble(
                              to -> Arrays.stream(wanted, from, to + 1).average().orElseThrow())
                          .max()
                          .orElseThrow())
              .min()
              .orElseThrow();
      write(
          "<text x=\"%.1f\" y=\"%.1f\" font-size=\"%.1f\" fill=\"%s\">%s</text>",
          right + 2,
          Math.min(bottom, Math.max(fitted, top + (wanted.length - 1) * step)) - i * step + 4,
          step,
          labels.get(i).colour,
          StringEscapeUtils.escapeXml10(labels.get(i).words));
    }
  }

  /** A point that is not finite leaves a gap. */
  private void draw(Mark mark) {
    StringBuilder path = new StringBuilder();
    for (int i = 0; i < mark.up.length; i++) {
      if (Double.isFinite(mark.up[i])) {
        boolean starts = mark.dots || i == 0 || !Double.isFinite(mark.up[i - 1]);
        path.append(starts ? 'M' : 'L')
            .append(Math.round(10 * x(mark.across[i])) / 10.0)
            .append(' ')
            .append(Math.round(10 * Math.max(top, Math.min(bottom, y(mark.up[i])))) / 10.0)
            .append(mark.dots ? "h0" : "");
      }
    }
    write("<path d=\"%s\" style=\"%s\"/>", path, mark.style);
  }

  private void grid(double fromX, double fromY, double toX, double toY) {
    write("<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"#e8e8e8\"/>", fromX, fromY, toX, toY);
  }

  private void text(String words, double x, double y, String anchor, int degrees) {
    write(
        "<text transform=\"translate(%.1f %.1f)rotate(%d)\" text-anchor=\"%s\">%s</text>",
        x, y, degrees, anchor, StringEscapeUtils.escapeXml10(words));
  }

  private double x(double value) {
    return left + (right - left) * across.share(value);
  }

  private double y(double value) {
    return bottom - (bottom - top) * up.share(value);
  }

  @FormatMethod
  private void write(String format, Object... values) {
    svg.append(Text.format(format, values));
  }
}
