package dev.qrp.data;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A table in memory, which runs the same passes as Spark does. One of several partitions uses all
 * cores.
 */
public record LocalTable(List<List<Frame>> partitions) implements Table {

  private static final int MOST_AT_ONCE = 16;

  /** Cuts one long frame into partitions of full-size frames. */
  public static LocalTable of(Frame rows, int partitionCount) {
    List<List<Frame>> partitions = new ArrayList<>();
    for (long p = 0; p < partitionCount; p++) {
      List<Frame> frames = new ArrayList<>();
      int end = (int) ((p + 1) * rows.rows() / partitionCount);
      for (int from = (int) (p * rows.rows() / partitionCount); from < end; from += Frame.ROWS) {
        frames.add(
            rows.select(IntStream.range(from, Math.min(end, from + Frame.ROWS)).toArray())
                .withId(from));
      }
      partitions.add(frames);
    }
    return new LocalTable(partitions);
  }

  /** With as many partitions as Spark would have cores, since that sets the number of shards. */
  public static LocalTable onAllCores(List<Frame> frames) {
    int cores = Runtime.getRuntime().availableProcessors();
    return new LocalTable(
        IntStream.range(0, cores)
            .mapToObj(
                p -> frames.subList(p * frames.size() / cores, (p + 1) * frames.size() / cores))
            .toList());
  }

  /** All frames of a small table, in one partition. */
  public static LocalTable collected(Table rows) {
    return new LocalTable(
        List.of(rows.run("collecting the rows", new Collecting<Frame, Frame>(List::of))));
  }

  @Override
  public int parallelism() {
    return partitions.size();
  }

  @Override
  public <R> R run(String task, Pass<Frame, R> pass) {
    return fold(partitions, pass);
  }

  @Override
  public <P, R> R scatter(String task, Dealer<P> dealer, Pass<P, R> pass) {
    return fold(deal(dealer), pass);
  }

  @Override
  public Table regrouped(
      String task, Dealer<Frame> dealer, Conversion<List<Frame>, List<Frame>> arranging) {
    List<List<Frame>> hands = deal(dealer);
    return new LocalTable(each(hands.size(), hand -> arranging.apply(hands.get(hand))));
  }

  private <P> List<List<P>> deal(Dealer<P> dealer) {
    List<List<P>> hands = Stream.<List<P>>generate(ArrayList::new).limit(dealer.hands()).toList();
    for (List<Map.Entry<Integer, P>> dealt :
        each(partitions.size(), p -> listed(dealer.deal(partitions.get(p).iterator())))) {
      dealt.forEach(piece -> hands.get(piece.getKey()).add(piece.getValue()));
    }
    return hands;
  }

  @Override
  public <R> Keyed<R> keying(List<Field> columns, String task, Pass<Frame, R> pass) {
    RowKeys keys = new RowKeys(columns, 1);
    List<RowKeys.Counted<R>> counted =
        each(partitions.size(), p -> keys.count(p, partitions.get(p).iterator(), pass));
    List<RowKeys.Tally> firsts =
        RowKeys.number(counted.stream().map(own -> own.tallies().get(0)).iterator());
    return new Keyed<>(
        new LocalTable(
            each(
                partitions.size(),
                p ->
                    partitions.get(p).stream()
                        .map(keys.assigning(List.of(firsts.get(p)).iterator())::apply)
                        .toList())),
        counted.stream().map(RowKeys.Counted::result).reduce(pass::merge).orElseThrow());
  }

  /** A few parts at a time, since each has a result that may be large. */
  private <T, R> R fold(List<List<T>> parts, Pass<T, R> pass) {
    int step = MOST_AT_ONCE * partitions.size();
    List<R> total = new ArrayList<>();
    for (int from = 0; from < parts.size(); from += step) {
      int first = from;
      total.addAll(
          each(
              Math.min(step, parts.size() - from),
              at -> pass.over(first + at, parts.get(first + at).iterator())));
      total = new ArrayList<>(List.of(total.stream().reduce(pass::merge).orElseThrow()));
    }
    return total.get(0);
  }

  private <R> List<R> each(int count, IntFunction<R> work) {
    IntStream places = IntStream.range(0, count);
    return (partitions.size() > 1 ? places.parallel() : places).mapToObj(work).toList();
  }

  private static <T> List<T> listed(Iterator<T> items) {
    List<T> list = new ArrayList<>();
    items.forEachRemaining(list::add);
    return list;
  }

  @Override
  public Table map(Conversion<Frame, Frame> conversion) {
    return new LocalTable(
        each(partitions.size(), p -> partitions.get(p).stream().map(conversion::apply).toList()));
  }
}
