package dev.qrp.summary;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Batches;
import dev.qrp.data.Conversion;
import dev.qrp.data.Doubling;
import dev.qrp.data.ExactQuantiles;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Histogram;
import dev.qrp.data.Pass;
import dev.qrp.data.Sum;
import dev.qrp.formula.Calculator;
import dev.qrp.formula.Computation;
import dev.qrp.formula.Expression;
import dev.qrp.formula.Labeller;
import dev.qrp.formula.Learner;
import dev.qrp.formula.Missingness;
import dev.qrp.formula.ModelSpec;
import dev.qrp.numeric.Arithmetic;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The rows from which terms learn: those that are complete and have a positive weight. Each counts
 * once, whatever its weight, as in R.
 */
public final class TrainingRows implements Learner, Batches<Frame> {
  private Batches<Frame> data;
  private Optional<Repeats.Found> repeats = Optional.empty();
  private final ModelSpec spec;
  private final boolean dropIncomplete;
  private final Progress progress;
  private final Map<Computation, Spread> spreads = new HashMap<>();
  private final Map<Computation, List<String>> categories = new HashMap<>();

  private final Map<Computation, Present> medians = new HashMap<>();

  public TrainingRows(
      Batches<Frame> data, ModelSpec spec, boolean dropIncomplete, Progress progress) {
    this.data = data;
    this.spec = spec;
    this.dropIncomplete = dropIncomplete;
    this.progress = progress;
  }

  /** If a summary found them, later passes read the counted rows. */
  public Optional<Repeats.Found> repeats() {
    return repeats;
  }

  @Override
  public <R> R run(String task, Pass<Frame, R> pass) {
    return data.run(task, pass.<Frame>after(spec::rowsToFit));
  }

  /** Refuses data that have no rows to fit. */
  @CanIgnoreReturnValue
  public TermStatistics summarise(SummaryRequest wanted) {
    DataSummary summary = data.run("reading the data", Summing.of(spec, wanted));
    checkRows(summary);
    if (wanted.countsRows) {
      repeats = summary.repeats.find(this, summary.rowHashes);
      data = repeats.map(found -> Doubling.of(found.distinct())).orElse(data);
    }
    return new TermStatistics(wanted, summary, Map.of());
  }

  @Override
  public Spread spread(Computation number, Expression call) {
    return spreads.computeIfAbsent(number, unknown -> measure(call.text(), number));
  }

  private Spread measure(String label, Computation number) {
    double[] sums =
        run(
            "summarising a term",
            new MeanAndSpread()
                .<Frame>after(frame -> Undefined.refusing(label, number, frame))
                .after(knowing(number)));
    Spread spread = MeanAndSpread.spread(sums);
    if (spread.count() == 0) {
      summarise(new SummaryRequest(Limits.CATEGORIES));
    }
    return spread;
  }

  /** The rows that have what a number needs. Inside {@code addNA}, the fit keeps others too. */
  private static Conversion<Frame, Frame> knowing(Computation number) {
    Missingness needs = Missingness.of(Stream.of(number), Stream.empty());
    return frame -> needs.complete(frame, number.columns().stream().map(Field::variable).toList());
  }

  @Override
  public double[] quantiles(Computation number, double[] probabilities, Expression call) {
    Conversion<Frame, Frame> known = knowing(number);
    return ExactQuantiles.quantiles(
        this,
        "placing knots",
        frame -> new double[][] {Calculator.values(number, known.apply(frame))},
        (long) spread(number, call).count(),
        new double[][] {probabilities})[0];
  }

  @Override
  public Present present(Computation number, Expression call) {
    return medians.computeIfAbsent(number, unknown -> median(number, call));
  }

  private Present median(Computation number, Expression call) {
    Conversion<Frame, double[][]> present =
        frame ->
            new double[][] {
              Arrays.stream(Calculator.values(number, frame)).filter(Double::isFinite).toArray()
            };
    double[] counts =
        run(
            "counting missing values",
            new Sum<Frame>(
                1,
                2,
                (frame, sums) ->
                    Arithmetic.add(
                        sums[0], new double[] {present.apply(frame)[0].length, frame.rows()})))[0];
    if (counts[1] == 0) {
      summarise(new SummaryRequest(Limits.CATEGORIES));
    } else if (counts[0] == 0) {
      throw InputException.of("in %s, every value is missing. Leave the term out.", call.text());
    }
    return new Present(
        ExactQuantiles.quantiles(
            this, "finding a median", present, (long) counts[0], new double[][] {{0.5}})[0][0],
        counts[0] < counts[1]);
  }

  /** Several numbers' quantiles, in shared passes. Each has a histogram, or none has. */
  public double[][] quantiles(
      List<Computation> numbers, long count, double[][] probabilities, List<Histogram> known) {
    Conversion<Frame, Frame> rows = spec::rowsToFit;
    Conversion<Frame, double[][]> values =
        raw -> {
          Frame frame = rows.apply(raw);
          return numbers.stream()
              .map(number -> Calculator.values(number, frame))
              .toArray(double[][]::new);
        };
    return ExactQuantiles.quantiles(data, "placing knots", values, count, probabilities, known);
  }

  /** The distance between the two least values of a number. */
  public double firstStep(Computation number) {
    return run(
            "summarising a term",
            new Ends.Finding().<Frame>after(frame -> Calculator.values(number, frame)))
        .step();
  }

  /** The quantiles of the values that lie between two bounds. */
  public double[] quantilesBetween(
      double low, double high, String label, Computation number, double[] probabilities) {
    Conversion<Frame, Frame> rows = spec::rowsToFit;
    Conversion<Frame, double[]> inside =
        raw ->
            Arrays.stream(Calculator.values(number, rows.apply(raw)))
                .filter(x -> x >= low && x <= high)
                .toArray();
    long count =
        (long)
            MeanAndSpread.spread(data.run("placing knots", new MeanAndSpread().after(inside)))
                .count();
    if (count == 0) {
      throw InputException.of("in %s, no value lies between the boundary knots.", label);
    }
    return ExactQuantiles.quantiles(
        data,
        "placing knots",
        raw -> new double[][] {inside.apply(raw)},
        count,
        new double[][] {probabilities})[0];
  }

  @Override
  public List<String> categories(Computation text, Expression call) {
    return categories.computeIfAbsent(
        text,
        unknown -> {
          SummaryRequest wanted = new SummaryRequest(Limits.CATEGORIES);
          wanted.counts(call.text(), text);
          return Labeller.sorted(text, summarise(wanted).counts(text).keySet());
        });
  }

  @Override
  public Set<String> common(Computation text, int least, Expression call) {
    Map<String, Long> counts =
        run(
            "counting the categories",
            new TextCounts(Limits.LUMPED_CATEGORIES + 1, Set.of())
                .<Frame>after(frame -> Labeller.labels(text, frame)));
    Limits.check(counts.size(), Limits.LUMPED_CATEGORIES, "categories in " + call.text());
    counts.values().removeIf(rows -> rows < least);
    return counts.keySet();
  }

  @Override
  public void warn(Warning warning) {
    progress.warn(warning);
  }

  private void checkRows(DataSummary summary) {
    String where =
        Text.list(
            spec.columns().stream()
                .filter(name -> summary.column(name).missing > 0)
                .map(
                    name ->
                        spec.missingness().optional().contains(name.name())
                            ? "those that are needed in " + Text.quote(name.name())
                            : Text.format(
                                "%,d in %s", summary.column(name).missing, Text.quote(name.name())))
                .toList());
    if (summary.complete == 0) {
      throw new InputException(
          summary.incomplete == 0
              ? "the data are empty: there are no rows to fit."
              : "no row is complete. Missing values: " + where + ".");
    } else if (summary.incomplete > 0 && !dropIncomplete) {
      throw InputException.of(
          "values are missing in %s: %s. Fill them in, or let such rows be dropped.",
          Text.count(summary.incomplete, "row"), where);
    } else if (summary.incomplete > 0) {
      warn(
          Warning.of(
              Warning.Kind.DROPPED_ROWS,
              "dropped %s with missing values: %s.",
              Text.count(summary.incomplete, "row"),
              where));
    }
    if (summary.rowsToFit() == 0) {
      throw InputException.of("every weight in column %s is zero.", Text.quote(spec.weights()));
    }
  }
}
