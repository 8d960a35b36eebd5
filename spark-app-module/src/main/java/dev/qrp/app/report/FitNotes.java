package dev.qrp.app.report;

import dev.qrp.common.Text;
import dev.qrp.formula.Rounding;
import dev.qrp.model.Fit;
import dev.qrp.model.Penalties;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** What a fit's rounding and penalties were, and what they mean for its errors, in sentences. */
final class FitNotes {
  private FitNotes() {}

  static List<String> of(Fit fit) {
    List<String> notes = new ArrayList<>(fit.particulars().notes());
    Penalties.Lasso lasso = fit.penalties().lasso();
    Rounding rounding = fit.design().spec().rounding();
    if (rounding.applies()) {
      notes.add(
          Text.format(
              "Rounding: %s is spread over its steps of %s, so the quantiles are those before"
                  + " rounding.",
              rounding.column(), Text.plain(rounding.step())));
    }
    if (!lasso.rule().isEmpty()) {
      notes.add(
          Text.format(
              "Lasso: lambda %s%s keeps %s of %s.",
              range("%.3g", lasso.lambdas()),
              lasso.rule().equals("given") ? "" : " (chosen by " + lasso.rule() + ")",
              range("%,.0f", Arrays.stream(lasso.nonzero()).asDoubleStream().toArray()),
              Text.count(
                  fit.design().names().size() - (long) lasso.free().length, "penalised column")));
    }
    if (lasso.focus().length > 0) {
      notes.add(
          Text.format(
              "Focus: the model is a refit without the penalty, on the %s that predict the response"
                  + " or the focus. Only the focus has standard errors.",
              Text.count(
                  Arrays.stream(fit.coordinates().origins()).filter(lasso::shrinks).count(),
                  "selected column")));
    }
    List<Penalties.Smoothing> curves = fit.penalties().curves();
    if (!curves.isEmpty()
        && IntStream.range(0, fit.grid().size()).anyMatch(fit.covariance()::has)) {
      notes.add(
          Text.format(
              "Curves: the standard errors are those of a rougher fit with no shape, widened by its"
                  + " distance from this one, so they allow for bias in %s.",
              Text.list(curves.stream().map(Penalties.Smoothing::label).toList())));
    }
    return notes;
  }

  /** The least and the greatest over the levels. */
  private static String range(String format, double[] values) {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    return DoubleStream.of(sorted[0], sorted[sorted.length - 1])
        .mapToObj(value -> String.format(Locale.ROOT, format, value))
        .distinct()
        .collect(Collectors.joining(" to "));
  }
}
