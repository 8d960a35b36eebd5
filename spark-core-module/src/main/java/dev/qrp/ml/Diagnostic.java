package dev.qrp.ml;

import dev.qrp.model.Fit;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A number that a kind of fit finds beside its coefficients. The manual's page on that kind says
 * what each name means.
 *
 * @param term what it is about, or empty
 * @param tau NaN if it is one number for all levels
 */
public record Diagnostic(String name, String term, double tau, double value) {
  static Result<Diagnostic> of(Fit fit) {
    return new Result<>(
        Diagnostic.class,
        fit.particulars().measures().stream()
            .flatMap(
                measure ->
                    IntStream.range(0, measure.values().length)
                        .mapToObj(
                            k ->
                                new Diagnostic(
                                    measure.name(),
                                    measure.term(),
                                    measure.values().length == fit.grid().size()
                                        ? fit.taus()[k]
                                        : Double.NaN,
                                    measure.values()[k])))
            .toList(),
        List.of());
  }
}
