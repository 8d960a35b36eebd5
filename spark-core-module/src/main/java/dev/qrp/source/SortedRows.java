package dev.qrp.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.qrp.data.Frame;
import dev.qrp.spark.Input;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A table in memory whose rows can be taken by group, in their own order.
 *
 * @param values those of each group's columns, in Spark's order
 * @param places by group, those of its rows in the frame
 */
record SortedRows(List<List<@Nullable Object>> values, List<int[]> places, Frame all) {

  /** The number of each row's group, in the order in which the groups were met. */
  private record Numbered(Frame rows, int[] groups) {}

  static SortedRows of(LocalSource source, int[] columns, List<Input> inputs) {
    Map<List<@Nullable Object>, Integer> numbers = new ConcurrentHashMap<>();
    AtomicInteger count = new AtomicInteger();
    List<Numbered> parts =
        source.pieces().parallelStream()
            .flatMap(
                piece -> {
                  List<Numbered> own = new ArrayList<>();
                  piece.accept(
                      batch -> {
                        int[] groups = new int[batch.rows()];
                        Arrays.setAll(
                            groups,
                            row ->
                                numbers.computeIfAbsent(
                                    values(batch, columns, row),
                                    unseen -> count.getAndIncrement()));
                        own.add(new Numbered(source.frame(0, batch, inputs), groups));
                      });
                  return own.stream();
                })
            .toList();

    int[] left = new int[count.get()];
    parts.forEach(part -> Arrays.stream(part.groups).forEach(group -> left[group]++));
    int[][] places = Arrays.stream(left).mapToObj(int[]::new).toArray(int[][]::new);
    int place = 0;
    for (Numbered part : parts) {
      for (int group : part.groups) {
        places[group][places[group].length - left[group]--] = place++;
      }
    }
    List<List<@Nullable Object>> sorted =
        numbers.keySet().stream()
            .sorted(
                (first, second) ->
                    Arrays.compare(
                        first.toArray(),
                        second.toArray(),
                        Comparator.nullsFirst(SortedRows::compare)))
            .toList();
    return new SortedRows(
        sorted,
        sorted.stream().map(values -> places[requireNonNull(numbers.get(values))]).toList(),
        parts.isEmpty()
            ? Frame.of(0, 0, Map.of())
            : Frame.stack(parts.stream().map(Numbered::rows).toList()));
  }

  /** NaN is missing, and zero has no sign. */
  private static List<@Nullable Object> values(Batch batch, int[] columns, int row) {
    @Nullable Object[] values = new Object[columns.length];
    for (int j = 0; j < values.length; j++) {
      Object value = batch.get(columns[j], row);
      if (value instanceof Double number) {
        value = number.isNaN() ? null : (Object) (number + 0.0);
      } else if (value instanceof Float number) {
        value = number.isNaN() ? null : (Object) (number + 0.0f);
      }
      values[j] = value;
    }
    return Arrays.asList(values);
  }

  @SuppressWarnings("unchecked") // The values of one column have one type.
  private static int compare(Object left, Object right) {
    return left instanceof String text
        ? Arrays.compareUnsigned(text.getBytes(UTF_8), right.toString().getBytes(UTF_8))
        : ((Comparable<Object>) left).compareTo(right);
  }

  /** Stacking leaves only the group's own labels. */
  Frame frame(int group) {
    return Frame.stack(List.of(all.select(places.get(group))));
  }
}
