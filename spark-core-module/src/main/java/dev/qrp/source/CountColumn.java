package dev.qrp.source;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.data.Counts;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.Sum;
import dev.qrp.data.Table;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.spark.Input;
import dev.qrp.summary.Repeats;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.spark.sql.types.MetadataBuilder;

/**
 * A user's column of frequency weights, checked.
 *
 * @param rows those whose count is not zero
 * @param total of the counts
 */
public record CountColumn(Source source, String name, double rows, double total) {
  /** In the column's metadata, once its rows have been repeated. */
  private static final String EXPANDED = "qrp.expanded";

  /**
   * Nothing if there is no such column, or its rows have been repeated already. It reads the
   * column.
   */
  public static Optional<CountColumn> find(Source source, Settings settings) {
    return Names.find(settings.get(Options.COUNTS), source.columns())
        .filter(
            name -> !name.isEmpty() && !source.schema().apply(name).metadata().contains(EXPANDED))
        .map(name -> read(source, name, settings.get(Options.DEPTH)));
  }

  /** Each row as often as the settings' column of counts says, if the rows have that column. */
  public static Source expanded(Source source, Settings settings) {
    return expanded(source, settings, stage -> {});
  }

  public static Source expanded(Source source, Settings settings, Consumer<String> listener) {
    return find(source, settings).map(column -> column.expanded(listener)).orElse(source);
  }

  private static CountColumn read(Source source, String name, int depth) {
    double[] sums =
        source.once(List.of(Input.of(source.schema(), name, Kind.NUMBER)), depth)
            .run(
                "adding up the counts",
                new Sum<Frame>(1, 2, (frame, own) -> add(name, frame.numbers(name), own[0])))[0];
    if (sums[1] == 0) {
      throw InputException.of("no row has a count above 0 in column %s.", Text.quote(name));
    } else if (sums[1] > Limits.COUNTED_ROWS) {
      throw InputException.of(
          "the counts in column %s add up to %s, and the limit is %,d.",
          Text.quote(name), Text.number(sums[1]), Limits.COUNTED_ROWS);
    }
    return new CountColumn(source, name, sums[0], sums[1]);
  }

  private static void add(String name, double[] counts, double[] sums) {
    for (double count : counts) {
      if (Double.isNaN(count)) {
        throw InputException.of(
            "a count is missing in column %s. Fill it in, with 0 to leave the row out.",
            Text.quote(name));
      } else if (count < 0 || count % 1 != 0) {
        throw InputException.of(
            "the counts in column %s must be whole numbers that are not negative, but one is %s.%s",
            Text.quote(name),
            Text.number(count),
            count > 0 && Double.isFinite(count)
                ? " For weights that are not numbers of rows, use --weights."
                : "");
      }
      sums[0] += Math.signum(count);
      sums[1] += count;
    }
  }

  /** Whether the rows repeat so often that a fit should keep their counts. */
  public boolean pays() {
    return Repeats.pay(total, rows);
  }

  /** The column as a frame's {@link Counts}. */
  public Input input() {
    return new Input(Counts.COUNT, source.schema().apply(name), Kind.NUMBER);
  }

  /** A random sample of about so many copies. */
  public Table sample(List<Input> inputs, int copies, int depth) {
    double chance = copies / total;
    return source
        .once(Stream.concat(inputs.stream(), Stream.of(input())).toList(), depth)
        .map(frame -> Counts.sample(frame, row -> chance));
  }

  public Source expanded(Consumer<String> listener) {
    if (total > Limits.EXPANDED_ROWS) {
      throw InputException.of(
          "the counts in column %s add up to %,.0f rows, and this job, which reads each copy, takes"
              + " at most %,d. Only a plain fit by the exact method, with the standard errors auto,"
              + " boot, window or none, takes more.",
          Text.quote(name), total, Limits.EXPANDED_ROWS);
    }
    listener.accept(Text.format("repeating each row by its count, to make %,.0f", total));
    return source
        .repeated(name, (long) total)
        .noting(Map.of(name, new MetadataBuilder().putBoolean(EXPANDED, true).build()));
  }
}
