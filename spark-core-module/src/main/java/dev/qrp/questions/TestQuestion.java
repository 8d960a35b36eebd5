package dev.qrp.questions;

import com.google.auto.service.AutoService;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.inference.Bands;
import dev.qrp.inference.ProcessTests;
import dev.qrp.inference.Query;
import dev.qrp.ml.CurvePoint;
import dev.qrp.ml.Hypothesis;
import dev.qrp.ml.Result;
import dev.qrp.ml.TestResult;
import dev.qrp.ml.Uniform;
import dev.qrp.questions.Question.Trait;
import dev.qrp.service.SingleModel;
import dev.qrp.terms.Design;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@AutoService(Question.class)
@Command(
    name = "test",
    description = "Kolmogorov-Smirnov and Cramer-von Mises tests over all levels.",
    footer = {
      "%nExamples:",
      "  qrp test --model out/wages --term education --null constant",
      "  qrp test --model out/wages --term education --between 0.9,0.1",
      "  qrp test --model out/wages --contrast smsa=yes,no --null nonnegative"
    })
public final class TestQuestion extends TargetQuestion {
  @Mixin ChoiceArguments choice = new ChoiceArguments();

  @Option(
      names = "--null",
      paramLabel = "NAME",
      order = 6,
      description = "zero (default), constant, nonnegative or nonpositive.")
  String hypothesis = "zero";

  public TestQuestion() {
    super(Trait.MAY_READ_POINTS);
  }

  @Override
  public void check(boolean hasRows, String prefix) {
    super.check(hasRows, prefix);
    choice.check(hasRows || !target.isPlain(), prefix);
    if (!choice.hasTerms() && !hasRows && target.isPlain()) {
      throw ChoiceArguments.neither(prefix);
    }
  }

  @Override
  public Answer answer(Asked asked) {
    SingleModel model = asked.model();
    Hypothesis chosen = Names.choice(hypothesis, Hypothesis.class, "null hypothesis");
    Subject subject = choice.of(target.of(asked));
    Result<TestResult> result =
        choice.isOneTerm()
            ? ofTerm(model, choice.terms.get(0), chosen)
            : of(model, subject, chosen);
    List<CurvePoint> gaps =
        choice.between.isEmpty()
            ? List.of()
            : CurveQuestion.of(model, subject, Uniform.BOTH, false).rows();
    int draws = model.confidence().draws();
    List<String> floored =
        result.rows().stream()
            .filter(
                test ->
                    !test.statistic().equals("wald") && model.confidence().isFloor(test.pValue()))
            .map(TestResult::statistic)
            .toList();
    return Answer.of(result)
        .remarking(
            gaps.size() == 1,
            gaps.stream()
                .limit(1)
                .map(
                    gap ->
                        Text.format(
                            "The difference is %s, with the interval %s to %s.",
                            Text.rounded(gap.estimate(), 4),
                            Text.rounded(gap.lower(), 4),
                            Text.rounded(gap.upper(), 4)))
                .collect(Collectors.joining()))
        .remarking(
            !floored.isEmpty(),
            Text.format(
                "For %s, read p <= %s: no simulated path of %,d was as extreme as the data. More"
                    + " --draws can give a smaller bound.",
                String.join(" and ", floored), model.confidence().floor(), draws));
  }

  public static Result<TestResult> ofTerm(SingleModel model, String term, Hypothesis hypothesis) {
    Inquiry inquiry =
        new Inquiry(
            model,
            new Subject(
                null,
                Query.QUANTILE,
                new Choice(List.of(term), List.of(), new double[0], new double[0])));
    Design design = model.fit().design();
    design.warnIfPart(term, inquiry.progress());
    noteSets(inquiry, design.columnsOf(term));
    return result(
        inquiry,
        hypothesis,
        tests(inquiry.bands().about(design.columnsOf(term)), hypothesis)
            .ofTerm(term, inquiry.progress()),
        false);
  }

  public static Result<TestResult> of(SingleModel model, Subject subject, Hypothesis hypothesis) {
    Inquiry inquiry = new Inquiry(model, subject);
    Choice choice = subject.choice();
    if (!choice.hasTerms()) {
      return result(
          inquiry,
          hypothesis,
          inquiry.atPoints(
              (points, query) ->
                  tests(inquiry.about(query), hypothesis)
                      .ofTarget(points, query, inquiry.progress())),
          choice.hasLevels());
    } else if (choice.terms().size() == 1 && choice.variables().isEmpty()) {
      model.fit().design().warnIfPart(choice.name(), inquiry.progress());
    }
    int[] columns = choice.columns(model.fit().design());
    noteSets(inquiry, columns);
    return result(
        inquiry,
        hypothesis,
        tests(inquiry.bands().about(columns), hypothesis)
            .ofColumns(choice.name(), columns, inquiry.progress()),
        true);
  }

  private static void noteSets(Inquiry inquiry, int[] columns) {
    List<String> names =
        Arrays.stream(columns).mapToObj(inquiry.fit().design().names()::get).toList();
    if (inquiry.fit().diagnostics().warnings().stream()
        .anyMatch(
            said ->
                said.kind() == Warning.Kind.WEAKNESS_ALLOWED_FOR
                    && !Collections.disjoint(said.terms(), names))) {
      inquiry
          .progress()
          .warn(
              Warning.Kind.WEAKNESS_ALLOWED_FOR,
              "these tests use the standard errors that were raised to hold the weak-instrument"
                  + " set. At one level, the set's own p-value among the coefficients can be"
                  + " smaller.");
    }
  }

  private static ProcessTests tests(Bands allowed, Hypothesis hypothesis) {
    return new ProcessTests(allowed, ProcessTests.Null.valueOf(hypothesis.name()));
  }

  private static Result<TestResult> result(
      Inquiry inquiry, Hypothesis hypothesis, ProcessTests.Outcome outcome, boolean withWald) {
    inquiry.repeatDoubts();
    String name = Names.word(hypothesis);
    List<TestResult> rows =
        new ArrayList<>(
            List.of(
                new TestResult(name, "ks", outcome.ks(), outcome.ksP()),
                new TestResult(name, "cvm", outcome.cvm(), outcome.cvmP())));
    if (withWald) {
      outcome
          .wald()
          .get()
          .ifPresent(wald -> rows.add(new TestResult(name, "wald", wald.f(), wald.pValue())));
    }
    return new Result<>(TestResult.class, rows, inquiry.progress().warnings());
  }
}
