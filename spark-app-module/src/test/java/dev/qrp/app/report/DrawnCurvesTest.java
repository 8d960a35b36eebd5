package dev.qrp.app.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.app.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The shapes of the curves that commands draw. */
class DrawnCurvesTest {
  @TempDir Path folder;
  private final SplittableRandom random = new SplittableRandom(4);

  private Path table(String name, String header, int rows, IntFunction<String> row)
      throws IOException {
    return Files.write(
        folder.resolve(name),
        Stream.concat(Stream.of(header), IntStream.range(0, rows).mapToObj(row)).toList());
  }

  private Path median(Path rows, String formula) {
    Path fit = folder.resolve("fit");
    Run.ok(
        "fit", "--input", rows, "--formula", formula, "--taus=0.5", "--se=none", "--output", fit);
    return fit;
  }

  private static List<double[]> curves(String svg, int points) {
    return Lines.heights(svg, "").filter(line -> line.length == points).toList();
  }

  /**
   * How often each of the report's curves along the time turns, for 500 days with one wave in each.
   */
  private List<Long> turns(String formula) throws IOException {
    Path rows =
        table(
            "hours.csv",
            "at,y",
            12_000,
            i ->
                Instant.parse("2024-01-01T00:00:00Z").plusSeconds(3600L * i)
                    + ","
                    + (i / 6000.0 + Math.sin(i * Math.PI / 12) + random.nextGaussian() / 100));
    return Stream.of(Files.readString(median(rows, formula).resolve("report.html")).split("<svg"))
        .flatMap(svg -> curves(svg, 60).stream().limit(1))
        .map(DrawnCurvesTest::turns)
        .toList();
  }

  private static long turns(double[] heights) {
    double[] steps =
        IntStream.range(1, heights.length)
            .mapToDouble(i -> heights[i] - heights[i - 1])
            .filter(step -> Math.abs(step) > 0.5)
            .map(Math::signum)
            .toArray();
    return IntStream.range(1, steps.length).filter(i -> steps[i] != steps[i - 1]).count();
  }

  @Test
  void aDailyWaveIsDrawnOverOneDay() throws IOException {
    assertThat(turns("y ~ at + fourier(hour(at), 1, period = 24)")).containsExactly(2L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"hour(at)", "factor(hour(at))"})
  void aTrendIsDrawnAtOneHourOfTheDay(String hours) throws IOException {
    assertThat(turns("y ~ bs(at, df = 4) + " + hours)).containsExactly(0L);
  }

  @Test
  void aTrendAndAWaveGetAFigureEach() throws IOException {
    assertThat(turns("y ~ bs(at, df = 4) + fourier(hour(at), 1, period = 24)"))
        .containsExactly(0L, 2L);
  }

  @Test
  void anOutlierDoesNotFlattenAChart() throws IOException {
    Path rows =
        table("rows.csv", "x,y", 500, i -> i + "," + (i == 7 ? 1e6 : i + random.nextGaussian()));
    Path points = table("points.csv", "x", 20, i -> String.valueOf(25 * i));
    Path plot = folder.resolve("chart.svg");

    Run.ok(
        "curve", "--model", median(rows, "y ~ x"), "--at", points, "--data", rows, "--plot", plot);

    String svg = Files.readString(plot);
    assertThat(svg).contains("1 dot off the scale");
    double[] heights = curves(svg, 20).get(0);
    assertThat(heights[0] - heights[19]).isGreaterThan(150);
  }
}
