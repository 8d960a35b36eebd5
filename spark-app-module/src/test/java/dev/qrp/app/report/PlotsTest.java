package dev.qrp.app.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.qrp.common.Progress;
import dev.qrp.data.Kind;
import dev.qrp.inference.Interval;
import dev.qrp.ml.CdfPoint;
import dev.qrp.questions.Chart;
import dev.qrp.questions.PlotArguments;
import java.io.IOException;
import java.io.StringReader;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;

/** What the plots draw, read from their SVG. */
class PlotsTest {
  private static final double[] TAUS = {0.1, 0.5, 0.9};
  private static final String CURVE = "#0072b2";
  private static final String ZERO = "#333333";
  private static final String LEAST_SQUARES = "#d55e00";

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

  /** The heights of the points of all lines in a colour, of 300 in all. */
  private static double[] heights(Figure figure, String colour) {
    return Lines.heights(figure.svg(), "stroke:" + colour)
        .flatMapToDouble(Arrays::stream)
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
        .endsWith((near ? "0.08." : ", off the scale.") + " Zero is off the scale.");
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
    List<String> names =
        IntStream.range(0, groups).mapToObj(group -> prefix + (10 + group)).toList();
    assertThat(
            texts(
                new Plot("g", "share")
                    .ofShares(names)
                    .dots("τ = 0.125", Collections.nCopies(groups, around(0.5, 0.1)), 0.5)))
        .containsSequence(names);
  }

  @Test
  void aLevelWithoutErrorsLeavesAGapAndNoBrokenNumber() {
    List<Interval> path = List.of(around(1, Double.NaN), around(2, 0.1), around(3, 0.1));
    Figure figure = CoefficientFigures.figure("x", TAUS, path, 2, List.of(), progress);
    assertThat(heights(figure, CURVE)).hasSize(3);
    assertThat(figure.svg()).doesNotContain("NaN");
    assertThat(progress.messages()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"86400, 1970-01-03", "3600, 01-01 02:00", "10, 00:00:20", "0.25, 00:00:00.500"})
  void theTimesOfSlicesAreAsShortAsTellsThemApart(double step, String last) {
    assertThat(FitCheckFigures.times(new double[] {0, step, 2 * step}))
        .doesNotHaveDuplicates()
        .endsWith(last);
  }

  @Test
  void moreFunctionsThanColoursAreRefused() {
    List<CdfPoint> rows = Collections.nCopies(8, new CdfPoint(1, 0, 0.5, 0.1, 0.4, 0.6, 0.3, 0.7));
    assertThatThrownBy(
            () ->
                ResultPlots.distributions(
                    new Chart.Distributions(
                        rows, new double[1], "y", false, Optional.empty(), new PlotArguments())))
        .hasMessageContaining("at most 7");
  }

  /** As an XML parser reads them. */
  private static List<String> texts(Plot plot) {
    try {
      NodeList nodes =
          DocumentBuilderFactory.newInstance()
              .newDocumentBuilder()
              .parse(new InputSource(new StringReader(plot.svg())))
              .getElementsByTagName("text");
      return IntStream.range(0, nodes.getLength())
          .mapToObj(at -> nodes.item(at).getTextContent())
          .toList();
    } catch (IOException | ParserConfigurationException | SAXException malformed) {
      throw new AssertionError(malformed);
    }
  }

  private static Plot line(double from, double to) {
    return new Plot("x", "y")
        .curve("", new double[] {from, to}, List.of(around(from, 0), around(to, 0)), false);
  }

  @Test
  void usersTextStaysText() {
    String markup = "</text><script>&\"%s";
    assertThat(
            texts(
                new Plot(markup, markup)
                    .curve(markup, new double[] {1}, List.of(around(1, 1)), true)))
        .filteredOn(markup::equals)
        .hasSize(3);
  }

  @ParameterizedTest
  @CsvSource({
    "0.1, 0.9, 0.2 0.4 0.6 0.8",
    "0, 3400, 0 500 1000",
    "-1e-9, 1e-9, -1e-09 -5e-10 0",
    "7, 7, 6.8 7 7.2",
    "0, 0, -0.5 0 0.5"
  })
  void ticksAreRoundNumbers(double from, double to, String some) {
    assertThat(texts(line(from, to))).containsSequence(some.split(" "));
  }

  @ParameterizedTest
  @CsvSource({
    "1981-01-01T00:00:00Z, 1990-12-31T00:00:00Z, 1982|1984|1986",
    "2024-01-05T00:00:00Z, 2024-12-20T00:00:00Z, 2024-04|2024-07",
    "2024-03-01T00:07:00Z, 2024-03-04T00:00:00Z, 03-02 00:00|03-02 12:00",
    "2024-03-01T00:07:00Z, 2024-03-01T13:00:00Z, 03-01 02:00|03-01 04:00"
  })
  void timesAreTickedByTheCalendar(Instant from, Instant to, String some) {
    Plot plot =
        line((double) from.getEpochSecond(), (double) to.getEpochSecond()).along(Kind.TIMESTAMP);
    assertThat(texts(plot)).containsSequence(some.split("\\|"));
  }
}
