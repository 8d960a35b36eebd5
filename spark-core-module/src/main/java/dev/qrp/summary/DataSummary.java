package dev.qrp.summary;

import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Histogram;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one pass learns about the rows to fit: those that are complete and have a positive weight.
 * Its size is bounded, whatever the data.
 */
public final class DataSummary implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A response with no more distinct values than this is called discrete. */
  public static final int FEW_RESPONSES = 10;

  /** Clusters are told apart up to this number, and merged at random beyond it. */
  public static final int KNOWN_CLUSTERS = 2048;

  public long complete;
  public long incomplete;
  public final Range response = new Range();
  public final HashSet<Double> responses = new HashSet<>();
  public final LeastHashes rowHashes = new LeastHashes();
  final Repeats repeats;
  final Ends floor = new Ends();
  final Ends cap = new Ends();

  /** The keys in each of the two possible columns of clusters. */
  final ArrayList<HashSet<Double>> clusters =
      new ArrayList<>(List.of(new HashSet<>(), new HashSet<>()));

  /** The first frame with a row to fit, from which centres and scales are taken. */
  public @Nullable Frame sample;

  /** In the order of the {@link SummaryRequest} numbers and factors. */
  final Range[] ranges;

  final HashMap<Integer, Histogram> histograms = new HashMap<>();
  final ArrayList<HashMap<String, Long>> counts = new ArrayList<>();

  private final HashMap<Field, ColumnSummary> columns = new HashMap<>();

  DataSummary(int numbers, int factors, Repeats repeats) {
    this.repeats = repeats;
    ranges = Stream.generate(Range::new).limit(numbers).toArray(Range[]::new);
    for (int i = 0; i < factors; i++) {
      counts.add(new HashMap<>());
    }
  }

  public List<Pile> piles() {
    return Stream.concat(floor.pile(1, rowsToFit()).stream(), cap.pile(-1, rowsToFit()).stream())
        .toList();
  }

  public double[] clusters(int way) {
    return clusters.get(way).stream().mapToDouble(Double::doubleValue).sorted().toArray();
  }

  public long rowsToFit() {
    return response.count;
  }

  Histogram histogram(int number) {
    return histograms.computeIfAbsent(number, unseen -> new Histogram());
  }

  public ColumnSummary column(String variable) {
    return column(Field.variable(variable));
  }

  ColumnSummary column(Field field) {
    return columns.computeIfAbsent(field, unseen -> new ColumnSummary());
  }
}
