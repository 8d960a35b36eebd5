package dev.qrp.app.study;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.app.testing.Run;
import dev.qrp.options.ErrorMethod;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Small cases of the studies of shortcuts and of bands. */
class SeriesStudiesTest {
  /** The study of bands counts its seeds from 0. */
  private static final int FIRST_SEED = 900_000;

  private static ShortcutStudy.Comparison agreeing(ShortcutCase subject) {
    ShortcutStudy.Comparison found =
        ShortcutStudy.compare(subject, Run.ROOT.resolve("examples"), 100);
    assertThat(found.levels())
        .allSatisfy(
            level -> {
              assertThat(level.shareNear()).as("level %s", level.tau()).isGreaterThan(0.9);
              assertThat(Arrays.stream(level.all())).allMatch(ratio -> ratio > 0.33 && ratio < 3);
            });
    return found;
  }

  @Test
  void sampledRowsGiveThePlainBootstrapsErrorsInTheTails() {
    agreeing(
        ShortcutCase.of(
            "",
            "data/cps1988.csv",
            28_155,
            "log(wage) ~ ethnicity * ns(experience, df = 5) + education",
            0.004,
            0.996));
  }

  @Test
  void aCostlyModelIsRefittedWhereItsWindowIsThin() {
    double[] taus =
        IntStream.rangeClosed(0, 12).mapToDouble(k -> k == 0 ? 0.04 : 0.2 + 0.05 * k).toArray();
    ShortcutCase subject =
        ShortcutCase.of("", ShortcutCase.SIMULATED, 18_000, "y ~ factor(k)", taus);
    assertThat(agreeing(subject).fit().diagnostics().errors()).isEqualTo(ErrorMethod.BOOT);
  }

  /** A fit has about two rows for each column beyond the level 0.99. */
  @Test
  void aSplinesBandHoldsWithFewRowsBeyondItsOuterLevels() {
    BandCase truth = BandCase.TUNED.get(0);
    BandStudy.Score score =
        BandStudy.score(truth, truth.spline(), IntStream.range(FIRST_SEED, FIRST_SEED + 40), 0.8);
    assertThat(score.covers()).isBetween(0.65, 0.95);
    assertThat(score.outer()).isBetween(0.75, 0.92);
  }

  @Test
  void aSmoothsBandIsAboutAsWideAsASplines() {
    BandCase truth = BandCase.SET_ASIDE.get(1);
    BandStudy.Score smooth =
        BandStudy.score(truth, truth.smooth(), IntStream.range(FIRST_SEED, FIRST_SEED + 3), 0.95);
    BandStudy.Score spline =
        BandStudy.score(truth, truth.spline(), IntStream.range(FIRST_SEED, FIRST_SEED + 3), 0.95);
    assertThat(smooth.widest()).isBetween(3.5, 5.0);
    assertThat(smooth.halfWidth() / spline.halfWidth()).isBetween(0.7, 1.5);
  }
}
