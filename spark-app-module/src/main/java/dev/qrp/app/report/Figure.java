package dev.qrp.app.report;

import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** A plot with its caption, as the report's template reads it. Only the svg is markup. */
record Figure(String title, String svg, List<String> notes) {
  /** A figure that cannot be drawn keeps its caption, and costs the report nothing else. */
  static Figure of(String title, Supplier<Plot> plot, List<String> notes, Progress progress) {
    try {
      return new Figure(title, plot.get().svg(), notes);
    } catch (RuntimeException failure) {
      progress.warn(
          Warning.Kind.PLOT, "the report lacks a plot that could not be drawn (%s). ", failure);
      return new Figure(title, "", notes);
    }
  }

  Map<String, Object> fields() {
    return Map.of("title", title, "svg", svg, "notes", notes);
  }
}
