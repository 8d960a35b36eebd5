package dev.qrp.questions;

import dev.qrp.questions.Question.Trait;
import picocli.CommandLine.Mixin;

/** A question about something that is estimated at points. */
abstract class TargetQuestion extends Question {
  @Mixin TargetArguments target = new TargetArguments();

  TargetQuestion(Trait... traits) {
    super(traits);
  }

  @Override
  public void check(boolean hasRows, String prefix) {
    target.check(hasRows, prefix);
  }
}
