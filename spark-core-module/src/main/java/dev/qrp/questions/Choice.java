package dev.qrp.questions;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.inference.Levels;
import dev.qrp.model.Fit;
import dev.qrp.terms.Design;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The coefficients and the levels that a {@link Subject} is about. What is not chosen is empty.
 *
 * @param variables each stands for every term that uses it
 * @param between two levels
 */
public record Choice(List<String> terms, List<String> variables, double[] taus, double[] between) {
  static final Choice NONE = new Choice(List.of(), List.of(), new double[0], new double[0]);

  boolean hasTerms() {
    return !terms.isEmpty() || !variables.isEmpty();
  }

  boolean hasLevels() {
    return taus.length + between.length > 0;
  }

  String name() {
    return Stream.concat(terms.stream(), variables.stream()).collect(Collectors.joining(", "));
  }

  /** R's, rising. */
  int[] columns(Design design) {
    return Stream.concat(
            terms.stream().map(design::columnsOf),
            variables.stream()
                .map(
                    name ->
                        design.columnsUsing(
                            Names.resolve(
                                name, design.spec().formula().predictors(), "predictor"))))
        .flatMapToInt(Arrays::stream)
        .sorted()
        .distinct()
        .toArray();
  }

  Fit of(Fit fit) {
    if (taus.length > 0 && between.length > 0) {
      throw new InputException("choose some levels or the difference between two, not both.");
    }
    return between.length > 0
        ? Levels.between(fit, between[0], between[1])
        : taus.length > 0 ? Levels.only(fit, taus) : fit;
  }
}
