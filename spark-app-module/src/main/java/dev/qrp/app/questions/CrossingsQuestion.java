package dev.qrp.app.questions;

import com.google.auto.service.AutoService;
import java.io.IOException;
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
  public Answer answer(Asker asker) throws IOException {
    return Answer.of(asker.model().crossings(new TargetArguments().of(asker)));
  }
}
