package dev.qrp.app.report;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.service.FitRequest;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** A plot with its caption, as the report's template reads it. Only the svg is markup. */
record Figure(String title, String svg, List<String> notes) {
  /** A figure that cannot be drawn keeps its caption, and costs the report nothing else. */
  static Figure of(String title, Supplier<Plot> plot, List<String> notes, Progress progress) {
    return new Figure(
        title,
        FitRequest.guarded(
            "the plot of " + Text.quote(title), () -> plot.get().svg(), "", progress),
        notes);
  }

  Map<String, Object> fields() {
    return Map.of("title", title, "svg", svg, "notes", notes);
  }
}
