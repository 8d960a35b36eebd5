package dev.qrp.app.study;

import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.numeric.Hashing;
import dev.qrp.numeric.Normal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** A known curve on [0, 1] with noise about it. */
enum CurveCase {
  SINE("Smooth: one wave", x -> Math.sin(2 * Math.PI * x)),
  GROWTH("Smooth: a logarithm, with skewed x", x -> 0.5 * Math.log(0.03 + x)),
  LINE("Smooth: a straight line", x -> x),
  BUMP(
      "Sharp: a narrow bump", x -> Math.sin(4 * x - 2) + 2 * Math.exp(-480 * Math.pow(x - 0.5, 2))),
  DOPPLER(
      "Sharp: waves that shorten",
      x -> 3 * Math.sqrt(x * (1 - x)) * Math.sin(2.4 * Math.PI / (x + 0.2))),
  RISE("Smooth: an exponential", x -> Math.exp(3 * x) / 8),
  HILL(
      "Smooth: a hill, with growing, skewed noise",
      x -> 1.5 * Math.exp(-12 * Math.pow(x - 0.4, 2))),
  WAVES("Smooth: three waves, beside a second curve", x -> 0.7 * Math.sin(6 * Math.PI * x)),
  STEP("Sharp: a steep step", x -> 2 / (1 + Math.exp(-60 * (x - 0.6)))),
  KINK("Sharp: a kink, with skewed x", x -> 5 * Math.abs(x - 0.3)),
  PEAKS(
      "Sharp: two peaks, with growing, skewed noise",
      x ->
          2 * Math.exp(-400 * Math.pow(x - 0.25, 2)) + 1.5 * Math.exp(-100 * Math.pow(x - 0.7, 2))),
  PLATEAU("Sharp: a ramp that levels off", x -> 4 * Math.min(x, 0.45)),
  DIP("Sharp: a dip in a slope", x -> 2 * x - 1.2 * Math.exp(-200 * Math.pow(x - 0.65, 2)));

  private static final double NOISE = 0.4;

  final String label;

  @SuppressWarnings("ImmutableEnumChecker") // Each is a pure function.
  private final DoubleUnaryOperator curve;

  CurveCase(String label, DoubleUnaryOperator curve) {
    this.label = label;
    this.curve = curve;
  }

  boolean isSetAside() {
    return compareTo(HILL) >= 0 && this != STEP && this != KINK;
  }

  private boolean hasSkewedNoise() {
    return this == HILL || this == PEAKS;
  }

  /** The formula, given a term in which %s stands for the variable. */
  String formula(String term) {
    return "y ~ " + term.formatted("x") + (this == WAVES ? " + " + term.formatted("z") : "");
  }

  /** The row at the given places in the laws of x and z. */
  private Map<String, Cells> predictors(double[] first, double[] second) {
    return new HashMap<>(
        Map.of(
            "x",
            Cells.numbers(
                Arrays.stream(first)
                    .map(
                        u ->
                            this == GROWTH || this == KINK
                                ? -Math.log1p(-u * (1 - Math.exp(-4))) / 4
                                : u)
                    .toArray()),
            "z",
            Cells.numbers(second)));
  }

  Frame draw(int rows, long seed) {
    SplittableRandom random =
        new SplittableRandom(Hashing.mix(seed, List.of(values()).indexOf(this)));
    Map<String, Cells> columns =
        predictors(random.doubles(rows).toArray(), random.doubles(rows).toArray());
    Frame frame = Frame.of(0, rows, columns);
    return frame.with(
        "y",
        Cells.numbers(
            IntStream.range(0, rows)
                .mapToDouble(i -> quantile(frame, i, random.nextDouble()))
                .toArray()));
  }

  /** 100 points that are spread as the rows are. */
  Frame grid() {
    return Frame.of(
        0,
        100,
        predictors(
            IntStream.range(0, 100).mapToDouble(i -> (i + 0.5) / 100).toArray(),
            IntStream.range(0, 100).mapToDouble(i -> (i * 37 % 100 + 0.5) / 100).toArray()));
  }

  double quantile(Frame frame, int row, double tau) {
    double x = frame.numbers("x")[row];
    return curve.applyAsDouble(x)
        + (this == WAVES ? Math.cos(3 * frame.numbers("z")[row]) : 0)
        + NOISE * (hasSkewedNoise() ? -(0.5 + x) * Math.log1p(-tau) : Normal.quantile(tau));
  }
}
