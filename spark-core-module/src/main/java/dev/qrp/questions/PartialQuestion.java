package dev.qrp.questions;

import com.google.auto.service.AutoService;
import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.inference.PartialLinearity;
import dev.qrp.inference.Query;
import dev.qrp.ml.PartiallyLinear;
import dev.qrp.questions.Question.Trait;
import dev.qrp.service.NumberList;
import dev.qrp.service.SingleModel;
import dev.qrp.source.Source;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@AutoService(Question.class)
@Command(
    name = "partial",
    description = "The linear and the smooth part of a partially linear model, together.",
    footer = {
      "%nExample:",
      "  qrp partial --model out/wages --at points.csv --show blocks --taus 0.5,0.5"
    })
public final class PartialQuestion extends Question {
  @Option(
      names = "--show",
      paramLabel = "WHAT",
      order = 11,
      description = "The joint region (default), the correlation, or the covariance blocks.")
  String show = "region";

  @Option(
      names = "--taus",
      paramLabel = "S,T",
      order = 12,
      description = "The two levels of the blocks. Default: 0.5,0.5.")
  NumberList taus = new NumberList(new double[] {0.5});

  public PartialQuestion() {
    super(Trait.READS_POINTS);
  }

  @Override
  public Answer answer(Asked asked) {
    String shown =
        Names.resolve(show, List.of("region", "correlation", "blocks"), "choice of show");
    double[] pair = taus.values();
    if (pair.length < 1 || pair.length > 2) {
      throw InputException.of("the blocks take two levels, not %d.", pair.length);
    }
    TargetArguments smoothPart = new TargetArguments();
    smoothPart.smooth = true;
    PartiallyLinear parts = of(asked.model(), smoothPart.points(asked));
    return Answer.of(
        switch (shown) {
          case "region" -> parts.jointRegion();
          case "correlation" -> parts.correlations();
          default -> parts.blocks(pair[0], pair[pair.length - 1]);
        });
  }

  public static PartiallyLinear of(SingleModel model, Source points) {
    Inquiry inquiry = new Inquiry(model, new Subject(points, Query.QUANTILE.smoothPart()));
    PartialLinearity parts =
        inquiry.atPoints(
            (rows, query) -> new PartialLinearity(inquiry.bands(), rows, inquiry.progress()));
    return new PartiallyLinear(parts, model.levels(), inquiry.progress().warnings());
  }
}
