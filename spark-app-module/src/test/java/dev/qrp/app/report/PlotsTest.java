package dev.qrp.app.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.qrp.common.Progress;
import dev.qrp.inference.Interval;
import dev.qrp.ml.CdfPoint;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the plots draw, read from their SVG. */
class PlotsTest {
  private static final double[] TAUS = {0.1, 0.5, 0.9};
  private static final String CURVE = "rgb(0,114,178)";
  private static final String ZERO = "rgb(51,51,51)";
  private static final String LEAST_SQUARES = "rgb(213,94,0)";

  private final Progress progress = Progress.silent();

  private static Interval around(double value, double error) {
    return new Interval(
        value, error, value - 2 * error, value + 2 * error, value - 3 * error, value + 3 * error);
  }

  /** A coefficient that rises by 0.015, with errors of 0.002. */
  private Figure rising(double from, double leastSquares) {
    return CoefficientFigures.figure(
        "x",
        TAUS,
        DoubleStream.of(0, 0.01, 0.015).mapToObj(rise -> around(from + rise, 0.002)).toList(),
        leastSquares,
        List.of(),
        progress);
  }

  /** The heights of the ends of all lines in a colour, of 300 in all. */
  private static double[] heights(Figure figure, String colour) {
    return Pattern.compile("<line [^>]*>")
        .matcher(figure.svg())
        .results()
        .filter(line -> line.group().contains("stroke:" + colour))
        .flatMap(line -> Pattern.compile("y[12]=\"([^\"]*)").matcher(line.group()).results())
        .mapToDouble(height -> Double.parseDouble(height.group(1)))
        .sorted()
        .toArray();
  }

  @ParameterizedTest
  @CsvSource({"0.075, 0.08", "0.075, 5", "-1000, 0"})
  void noDistantLineFlattensACurve(double from, double leastSquares) {
    Figure figure = rising(from, leastSquares);
    double[] curve = heights(figure, CURVE);
    assertThat(curve[curve.length - 1] - curve[0]).isGreaterThan(100);
    assertThat(heights(figure, ZERO)).isEmpty();
    boolean near = leastSquares == 0.08;
    assertThat(heights(figure, LEAST_SQUARES)).hasSize(near ? 2 : 0);
    assertThat(figure.notes().get(1))
        .endsWith((near ? "0.0800." : ", off the scale.") + " Zero is off the scale.");
  }

  @Test
  void zeroIsDrawnWhereTheCurveComesNearIt() {
    Figure figure = rising(-0.01, 0.001);
    // The curve is zero at the median.
    assertThat(heights(figure, CURVE)).contains(heights(figure, ZERO)[0]);
    assertThat(figure.notes().get(1)).doesNotContain("off the scale");
  }

  @ParameterizedTest
  @CsvSource({
    "1, group",
    "2, northeast",
    "3, WWW",
    "4, northea",
    "4, west",
    "7, g",
    "10, ''",
    "15, group"
  })
  void everyGroupIsNamedOnTheAxis(int groups, String prefix) {
    Set<String> drawings = new HashSet<>();
    for (int renamed = -1; renamed < groups; renamed++) {
      List<String> names = new ArrayList<>();
      for (int group = 0; group < groups; group++) {
        names.add(prefix + (group == renamed ? 99 : 10 + group));
      }
      // Text is drawn as outlines, so a name shows only in how it changes them.
      drawings.add(
          new Plot("g", "share")
              .ofShares(names)
              .dots("τ = 0.125", Collections.nCopies(groups, around(0.5, 0.1)), 0.5)
              .svg()
              .replaceAll("clip\\d+", ""));
    }
    assertThat(drawings).hasSize(groups + 1);
  }

  @Test
  void aLevelWithoutErrorsLeavesAGapAndNoBrokenNumber() {
    List<Interval> path = List.of(around(1, Double.NaN), around(2, 0.1), around(3, 0.1));
    Figure figure = CoefficientFigures.figure("x", TAUS, path, 2, List.of(), progress);
    assertThat(heights(figure, CURVE)).hasSize(4);
    assertThat(figure.svg()).doesNotContain("NaN");
    assertThat(progress.messages()).isEmpty();
  }

  @Test
  void moreFunctionsThanColoursAreRefused() {
    List<CdfPoint> rows = Collections.nCopies(8, new CdfPoint(1, 0, 0.5, 0.1, 0.4, 0.6, 0.3, 0.7));
    assertThatThrownBy(() -> ResultPlots.distributions(rows, new double[1], "y", TAUS))
        .hasMessageContaining("at most 7");
  }
}
