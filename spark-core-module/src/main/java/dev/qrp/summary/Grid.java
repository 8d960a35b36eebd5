package dev.qrp.summary;

import dev.qrp.common.Text;
import dev.qrp.data.Counts;
import dev.qrp.data.Frame;
import dev.qrp.data.Pass;
import dev.qrp.data.Table;
import dev.qrp.formula.ModelSpec;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How a response's column is rounded, judged on a random sample of its values.
 *
 * @param step the largest of which the values are multiples, apart from a common shift; 0 if there
 *     is none
 * @param counts the rows of the sample that have each value
 */
public record Grid(double step, SortedMap<Double, Long> counts) {
  private static final double SAMPLE = 20_000;
  private static final int COMMONEST = 10;
  private static final int FEWEST_IN_HEAP = 5;

  /** In a coarse grid, one value has more than this share of the rows. */
  private static final double COARSE = 0.05;

  /** The share of the rows that may lie off a grid. */
  private static final double STRAYS = 0.01;

  /** Empty unless the response comes from one column. */
  public static Grid of(Table table, ModelSpec spec, long rows) {
    List<String> columns = spec.response().columns();
    SortedMap<Double, Long> counts = new TreeMap<>();
    if (columns.size() == 1) {
      counts.putAll(
          table.run(
              "sampling the response",
              new Counting(columns.get(0), SAMPLE / rows).<Frame>after(spec::rowsToFit)));
    }
    return of(counts);
  }

  /** Whether a sample lies on steps of which one moves the distribution function by much. */
  public static boolean isCoarse(double[] sample) {
    double[] sorted = sample.clone();
    Arrays.sort(sorted);
    // Most samples have no two such heaps, and that is far quicker to see than their step.
    int heap = Math.max(FEWEST_IN_HEAP - 1, (int) (COARSE * sorted.length));
    if (IntStream.range(heap, sorted.length)
            .filter(i -> sorted[i] == sorted[i - heap])
            .mapToDouble(i -> sorted[i] + 0.0)
            .distinct()
            .count()
        < 2) {
      return false;
    }
    SortedMap<Double, Long> counts = new TreeMap<>();
    Arrays.stream(sorted)
        .filter(Double::isFinite)
        .forEach(value -> counts.merge(value + 0.0, 1L, Long::sum));

    Grid grid = of(counts);
    return grid.step > 0 && grid.isEven(grid.step);
  }

  private static Grid of(SortedMap<Double, Long> counts) {
    Grid bare = new Grid(0, counts);
    return new Grid(bare.candidates().filter(bare::lieOn).findFirst().orElse(0), counts);
  }

  /** The commonest gaps between neighbours, and round numbers, from the largest. */
  private DoubleStream candidates() {
    double[] values = counts.keySet().stream().mapToDouble(Double::doubleValue).toArray();
    double[] gaps =
        IntStream.range(1, values.length)
            .mapToDouble(i -> values[i] - values[i - 1])
            .sorted()
            .toArray();
    if (gaps.length == 0) {
      return DoubleStream.empty();
    }
    double usual = gaps[gaps.length / 4];
    double power = Math.pow(10, Math.floor(Math.log10(usual)));
    return DoubleStream.concat(
            DoubleStream.of(usual, usual / 2, gaps[0]),
            IntStream.range(0, 3)
                .boxed()
                .flatMapToDouble(
                    k ->
                        DoubleStream.of(5, 2.5, 2, 1)
                            .map(factor -> factor * power / Math.pow(10, k))))
        .map(step -> new BigDecimal(step, new MathContext(8)).doubleValue())
        .filter(step -> step <= 1.001 * usual)
        .map(step -> -step)
        .sorted()
        .map(step -> -step);
  }

  /** Whether nearly all values lie whole steps from the commonest. */
  public boolean lieOn(double candidate) {
    double origin = commonest().findFirst().orElse(0.0);
    return counts.entrySet().stream()
            .filter(
                value ->
                    Math.abs(Math.IEEEremainder(value.getKey() - origin, candidate))
                        > 1e-3 * candidate)
            .mapToLong(Map.Entry::getValue)
            .sum()
        <= STRAYS * rows();
  }

  /**
   * Whether the commonest values have neighbours, a step away, that are common too. If not, they
   * are heaps.
   */
  public boolean isEven(double candidate) {
    return 2
            * heaps()
                .filter(
                    value ->
                        5
                                * Math.max(
                                    around(value - candidate, candidate),
                                    around(value + candidate, candidate))
                            >= around(value, candidate))
                .count()
        > heaps().count();
  }

  private Stream<Double> heaps() {
    return commonest().filter(value -> counts.getOrDefault(value, 0L) >= FEWEST_IN_HEAP);
  }

  /** The share of the rows that have the second commonest value, since the first may be a floor. */
  public double heapShare() {
    return commonest()
        .skip(1)
        .findFirst()
        .map(value -> counts.getOrDefault(value, 0L) / (double) rows())
        .orElse(0.0);
  }

  public List<String> someHeaps() {
    return heaps().limit(3).sorted().map(Text::number).toList();
  }

  private long around(double value, double width) {
    return counts.subMap(value - width / 2, value + width / 2).values().stream()
        .mapToLong(Long::longValue)
        .sum();
  }

  private long rows() {
    return counts.values().stream().mapToLong(Long::longValue).sum();
  }

  private Stream<Double> commonest() {
    return counts.entrySet().stream()
        .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
        .limit(COMMONEST)
        .map(Map.Entry::getKey);
  }

  private record Counting(String column, double rate)
      implements Pass<Frame, HashMap<Double, Long>> {
    @Override
    public HashMap<Double, Long> over(int partition, Iterator<Frame> frames) {
      HashMap<Double, Long> counts = new HashMap<>();
      frames.forEachRemaining(
          frame ->
              Arrays.stream(Counts.sample(frame, row -> rate).numbers(column))
                  .forEach(value -> counts.merge(value + 0.0, 1L, Long::sum)));
      return counts;
    }

    @Override
    public HashMap<Double, Long> merge(HashMap<Double, Long> left, HashMap<Double, Long> right) {
      right.forEach((value, rows) -> left.merge(value, rows, Long::sum));
      return left;
    }
  }
}
