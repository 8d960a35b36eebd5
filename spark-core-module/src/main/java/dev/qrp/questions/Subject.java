package dev.qrp.questions;

import dev.qrp.common.InputException;
import dev.qrp.inference.Query;
import dev.qrp.source.Source;
import org.jspecify.annotations.Nullable;

/**
 * What a question is about.
 *
 * @param points null for the typical row
 */
public record Subject(@Nullable Source points, Query query, Choice choice) {
  public Subject {
    if (choice.hasTerms() && (points != null || !query.equals(Query.QUANTILE))) {
      throw new InputException("a target is either some terms, or something at points.");
    }
  }

  public Subject(@Nullable Source points, Query query) {
    this(points, query, Choice.NONE);
  }

  public Subject with(Query newQuery) {
    return new Subject(points, newQuery, choice);
  }

  /** Refuses a choice of terms or levels. */
  void checkWhole() {
    if (choice.hasTerms() || choice.hasLevels()) {
      throw new InputException("only a curve or a test can be of terms, or of some levels.");
    }
  }
}
