package dev.qrp.service;

import dev.qrp.assessment.FitCheck;
import dev.qrp.assessment.SliceScores;
import dev.qrp.data.Kind;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A check of fit in a form that JSON holds. A client keeps it for the model's report. */
public record CarriedCheck(long rows, List<Scores> predictors, int unchecked) {
  public static final CarriedCheck NONE = new CarriedCheck(0, List.of(), 0);

  record Scores(
      String column,
      Kind kind,
      List<SliceScores.Slice> slices,
      double greatestDistance,
      @Nullable String finding,
      @Nullable String shapeFinding) {

    static Scores of(SliceScores scores) {
      return new Scores(
          scores.column(),
          scores.kind(),
          scores.slices(),
          scores.greatestDistance(),
          scores.finding().orElse(null),
          scores.shapeFinding().orElse(null));
    }

    SliceScores restored() {
      return new SliceScores(
          column,
          kind,
          slices,
          greatestDistance,
          Optional.ofNullable(finding),
          Optional.ofNullable(shapeFinding));
    }
  }

  public static CarriedCheck of(FitRequest.Fitted fitted) {
    FitCheck check = fitted.check();
    return new CarriedCheck(
        check.rows(), check.predictors().stream().map(Scores::of).toList(), check.unchecked());
  }

  public FitRequest.Fitted with(SingleModel model) {
    return new FitRequest.Fitted(
        model, new FitCheck(rows, predictors.stream().map(Scores::restored).toList(), unchecked));
  }
}
