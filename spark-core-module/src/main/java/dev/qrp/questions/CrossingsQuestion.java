package dev.qrp.questions;

import com.google.auto.service.AutoService;
import dev.qrp.assessment.Scoring;
import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.data.Frame;
import dev.qrp.data.Pass;
import dev.qrp.inference.Query;
import dev.qrp.ml.Crossing;
import dev.qrp.ml.Result;
import dev.qrp.model.Forecast;
import dev.qrp.model.Outputs;
import dev.qrp.options.Feature;
import dev.qrp.questions.Question.Trait;
import dev.qrp.service.Model;
import dev.qrp.service.SingleModel;
import dev.qrp.source.Source;
import java.util.Iterator;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;

@AutoService(Question.class)
@Command(
    name = "crossings",
    description = "How often neighbouring levels' fitted quantiles cross at some points.",
    footer = {"%nExample:", "  qrp crossings --model out/wages --at wages.csv"})
public final class CrossingsQuestion extends Question {
  public CrossingsQuestion() {
    super(Trait.READS_POINTS);
  }

  @Override
  public Answer answer(Asked asked) {
    return Answer.of(of(asked.model(), new TargetArguments().of(asked)));
  }

  public static Result<Crossing> of(SingleModel model, Subject subject) {
    Source points = subject.points();
    if (points == null || !subject.query().equals(Query.QUANTILE)) {
      throw new InputException(
          "crossings are of the quantiles themselves, at points. Give Target.at(points).");
    }
    model.fit().kind().require(Feature.DISTRIBUTIONS);
    double[] taus = model.levels();
    if (taus.length < 2) {
      throw new InputException("quantiles can only cross in a model of two levels or more.");
    }
    Model.Reading reading = model.read(points, Outputs.quantiles(taus, false));
    Progress progress = Progress.silent();
    double[][] sums =
        reading
            .rows()
            .read(
                reading.inputs(),
                model.depth(),
                table -> {
                  Scoring.check(table, reading.forecast(), false, progress);
                  return table.run(
                      "comparing the levels", new Counting(reading.forecast(), taus.length - 1));
                });
    return new Result<>(
        Crossing.class,
        IntStream.range(0, sums.length)
            .mapToObj(
                k ->
                    new Crossing(
                        taus[k],
                        taus[k + 1],
                        (long) sums[k][0],
                        sums[k][1] / sums[k][0],
                        sums[k][2]))
            .toList(),
        progress.warnings());
  }

  /** For each pair: the points, those that cross, and the largest crossing. */
  private record Counting(Forecast forecast, int pairs) implements Pass<Frame, double[][]> {
    @Override
    public double[][] over(int partition, Iterator<Frame> frames) {
      double[][] sums = new double[pairs][3];
      frames.forEachRemaining(
          frame -> {
            double[] sizes = forecast.sizesOfTerms(frame);
            double[][] quantiles = forecast.quantiles(frame);
            for (int i = 0; i < quantiles.length; i++) {
              for (int k = 0; k + 1 < quantiles[i].length; k++) {
                double gap = quantiles[i][k] - quantiles[i][k + 1];
                // Two planes through one row differ there by rounding alone.
                boolean crosses = gap > 1e-12 * sizes[i];
                add(sums[k], 1, crosses ? 1 : 0, crosses ? gap : 0);
              }
            }
          });
      return sums;
    }

    @Override
    public double[][] merge(double[][] left, double[][] right) {
      IntStream.range(0, pairs).forEach(k -> add(left[k], right[k][0], right[k][1], right[k][2]));
      return left;
    }

    private static void add(double[] sums, double points, double crossed, double largest) {
      sums[0] += points;
      sums[1] += crossed;
      sums[2] = Math.max(sums[2], largest);
    }
  }
}
