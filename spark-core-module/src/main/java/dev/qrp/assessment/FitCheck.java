package dev.qrp.assessment;

import static java.util.Objects.requireNonNull;

import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Cells;
import dev.qrp.data.Counts;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Pass;
import dev.qrp.data.Table;
import dev.qrp.formula.ModelSpec;
import dev.qrp.inference.Dependence;
import dev.qrp.model.Calibration;
import dev.qrp.model.Fit;
import dev.qrp.model.Predictor;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * A fit checked along each of its predictors, on its own rows. One pass brings a random sample of
 * residuals to the driver, so the cost hardly grows with the data.
 *
 * @param rows the rows of the sample
 * @param unchecked predictors that hold vectors or too many categories, or are beyond the limit
 */
public record FitCheck(long rows, List<SliceScores> predictors, int unchecked) {
  public static final FitCheck NONE = new FitCheck(0, List.of(), 0);

  /** A share in a tenth of these has a standard error of 0.007 at most. */
  private static final double MOST_ROWS = 50_000;

  private static final int MOST_PREDICTORS = 50;

  /**
   * The report shows any misfit that is far and beyond chance. A warning needs this many units of
   * √(τ(1 − τ)): 12.5 points at the median, and 7.5 at 0.1.
   */
  private static final double MATTERS = 0.25;

  public static FitCheck of(Fit fit, Table table, double[] fitted, double coverage) {
    double[] taus = ArrayUtils.addAll(fitted, shapeLevels(fit));
    ModelSpec spec = fit.design().spec();
    List<String> names =
        spec.formula().predictors().stream()
            .filter(name -> spec.kinds().get(name) != Kind.VECTOR)
            .limit(MOST_PREDICTORS)
            .toList();
    int all = spec.formula().predictors().size();
    if (names.isEmpty()) {
      return new FitCheck(0, List.of(), all);
    }
    Residuals residuals =
        new Residuals(
            Predictor.of(fit, taus, true),
            taus,
            spec.constant(spec.weights()),
            spec.dependence(),
            names);
    double rate = MOST_ROWS / fit.diagnostics().fittedRows();
    List<Frame> frames = table.run("checking the fit", new Thinning(residuals, rate));
    Table sample = Dependence.asClusters(new LocalTable(List.of(frames)), spec.dependence());
    List<SliceScores> scores = new ArrayList<>();
    for (String name : names) {
      Slices.of(
              sample,
              name,
              requireNonNull(spec.kinds().get(name)),
              !fit.design().categories(name).isEmpty())
          .ifPresent(
              slices ->
                  scores.add(
                      SliceScores.of(
                          sample, residuals, slices, coverage, names.size(), fitted.length)));
    }
    return new FitCheck(frames.stream().mapToLong(Frame::rows).sum(), scores, all - scores.size());
  }

  /** The middles of the two widest gaps, if they are wide, and a level in each tail. */
  private static double[] shapeLevels(Fit fit) {
    double[] taus = fit.taus();
    DoubleStream middles =
        IntStream.range(1, taus.length)
            .filter(k -> taus[k] - taus[k - 1] > 0.11)
            .boxed()
            .sorted(Comparator.comparingDouble(k -> taus[k - 1] - taus[k]))
            .limit(2)
            .mapToDouble(k -> (taus[k - 1] + taus[k]) / 2);
    return DoubleStream.concat(
            middles, DoubleStream.of(taus[0] / 5, 1 - (1 - taus[taus.length - 1]) / 5))
        .map(Calibration::rounded)
        .filter(tau -> fit.shape().isLearnt() && tau < 1 && fit.reaches(tau))
        .toArray();
  }

  /** One warning for all the predictors along which the fit is far off. It describes the worst. */
  public Optional<Warning> warning() {
    List<SliceScores> faulty =
        predictors.stream()
            .filter(scores -> scores.greatestDistance() >= MATTERS)
            .sorted(Comparator.comparingDouble(SliceScores::greatestDistance).reversed())
            .toList();
    if (faulty.isEmpty()) {
      return predictors.stream()
          .filter(scores -> scores.finding().isEmpty())
          .flatMap(
              scores ->
                  scores
                      .shapeFinding()
                      .map(
                          words ->
                              new Warning(
                                  Warning.Kind.POOR_SHAPE,
                                  List.of(scores.column()),
                                  List.of(),
                                  words))
                      .stream())
          .findFirst();
    }
    List<String> columns = faulty.stream().map(SliceScores::column).toList();
    List<String> others = columns.subList(1, columns.size());
    return Optional.of(
        Warning.of(
                Warning.Kind.POOR_FIT,
                "%s%s Try a spline or an interaction.",
                faulty.get(0).finding().orElseThrow(),
                others.isEmpty() ? "" : " So are those along " + Text.quoted(others) + ".")
            .about(columns));
  }

  /** The residuals of a random share of the rows, in one frame for each partition. */
  private record Thinning(Residuals residuals, double rate)
      implements Pass<Frame, ArrayList<Frame>> {
    @Override
    public ArrayList<Frame> over(int partition, Iterator<Frame> frames) {
      List<Frame> pieces = new ArrayList<>();
      frames.forEachRemaining(
          frame -> {
            Frame sample = Counts.sample(frame, row -> rate);
            if (sample.rows() > 0) {
              pieces.add(residuals.apply(sample));
            }
          });
      return new ArrayList<>(pieces.isEmpty() ? List.of() : List.of(joined(pieces)));
    }

    private Frame joined(List<Frame> pieces) {
      Map<Field, Cells> columns = new HashMap<>();
      for (Field name : residuals.columns()) {
        Map<String, Integer> codes = new LinkedHashMap<>();
        DoubleStream.Builder values = DoubleStream.builder();
        for (Frame piece : pieces) {
          String[] labels = piece.column(name).labels();
          for (double value : piece.numbers(name)) {
            values.add(
                labels.length == 0
                    ? value
                    : codes.computeIfAbsent(labels[(int) value], label -> codes.size()));
          }
        }
        columns.put(
            name, Cells.coded(values.build().toArray(), codes.keySet().toArray(String[]::new)));
      }
      return new Frame(0, pieces.stream().mapToInt(Frame::rows).sum(), columns);
    }

    @Override
    public ArrayList<Frame> merge(ArrayList<Frame> left, ArrayList<Frame> right) {
      left.addAll(right);
      return left;
    }
  }
}
