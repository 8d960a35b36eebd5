package dev.qrp.service;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.formula.ArmFormula;
import dev.qrp.formula.Expression;
import dev.qrp.formula.Formula;
import dev.qrp.ml.ArmBalance;
import dev.qrp.ml.Result;
import dev.qrp.ml.TreatmentEffect;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.Option;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.source.CountColumn;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import dev.qrp.spark.Binding;
import dev.qrp.treatments.Comparison;
import dev.qrp.treatments.Experiment;
import dev.qrp.treatments.Factor;
import dev.qrp.treatments.Treatments;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** Estimates the effects of a treatment on quantiles, from one reading of the rows. */
public record EffectsRequest(Settings settings) {
  /**
   * The effects, and what they rest on.
   *
   * @param control the name of the control arm
   * @param rows those that were used, for the response that has most
   * @param clusters 0 if the rows have none
   */
  public record Estimated(
      Settings settings,
      String control,
      long rows,
      long clusters,
      Result<TreatmentEffect> effects,
      Result<ArmBalance> balance) {}

  /** It refuses settings that no data could satisfy. */
  public EffectsRequest {
    settings = Modelling.checked(settings);
    for (Option<?> option : Options.in(Option.Scope.values())) {
      if (!settings.isDefault(option)
          && !Options.ofEffects().contains(option)
          && !List.of(Options.NA_WORDS, Options.NA_IS_TEXT).contains(option)) {
        throw InputException.of("treatment effects do not take the option %s.", option.name());
      }
    }
    if (settings.get(Options.FORMULA).isBlank()) {
      throw new InputException("give the response and the arms as a formula, such as ms ~ arm.");
    } else if (settings.hasErrors()
        && settings.errors() != ErrorMethod.AUTO
        && !settings.errors().usesBundles()) {
      throw new InputException(
          "treatment effects take the standard errors auto, boot, window or none.");
    } else if (settings.isDefault(Options.BALANCE) && !settings.isDefault(Options.POPULATION)) {
      throw new InputException(
          "a population needs terms to balance. Without them, each arm is taken as it is.");
    }
    ArmFormula formula = ArmFormula.parse(settings.get(Options.FORMULA));
    if (!settings.isDefault(Options.BALANCE)) {
      checkBalance(formula, settings.get(Options.BALANCE));
    }
  }

  private static void checkBalance(ArmFormula formula, String terms) {
    try {
      Formula.checkSyntax("y ~ " + terms);
    } catch (InputException mistake) {
      throw InputException.of(
          "the terms to balance cannot be read:%s",
          StringUtils.substringAfter(mistake.getMessage(), ":"));
    }
    List<String> taken =
        formula.responses().stream()
            .flatMap(response -> Formula.mentions(formula.of(response)).stream())
            .toList();
    for (String name : Formula.mentions("1 ~ " + terms)) {
      if (name.equals(".")) {
        throw new InputException(
            "list the terms to balance, since a dot could take in what the treatment changed.");
      } else if (Needs.mentions(taken, name)) {
        throw InputException.of(
            "the terms to balance cannot have %s. Name only what was measured before the"
                + " treatment.",
            Text.quote(name));
      }
    }
  }

  private ArmFormula formula() {
    return ArmFormula.parse(settings.get(Options.FORMULA));
  }

  private List<String> segments() {
    return Stream.of(settings.get(Options.SEGMENTS)).distinct().toList();
  }

  /**
   * One for each response, then one that reads the arms and the segments, and then any for the
   * covariates.
   */
  private List<Settings> models() {
    ArmFormula formula = formula();
    String factors =
        Stream.concat(
                Stream.of("1"), segments().stream().map(name -> new Expression.Name(name).text()))
            .collect(Collectors.joining(" + "));
    return Stream.concat(
            formula.responses().stream()
                .map(response -> settings.with(Options.FORMULA, formula.of(response))),
            Stream.of(factors, settings.get(Options.BALANCE))
                .filter(terms -> !terms.isEmpty())
                .map(
                    terms ->
                        settings
                            .with(Options.FORMULA, formula.reading(terms))
                            .with(Options.ROUNDED, 0.0)))
        .toList();
  }

  /** A segment that is no covariate keeps its text, as the arms do. */
  public Needs needs() {
    List<String> covariates =
        settings.isDefault(Options.BALANCE)
            ? List.of()
            : Formula.mentions("1 ~ " + settings.get(Options.BALANCE));
    return Needs.toFit(
        models(),
        Stream.concat(
                Stream.of(formula().arm()),
                segments().stream().filter(name -> !Needs.mentions(covariates, name)))
            .toList());
  }

  public Estimated run(Reader reader, Consumer<String> listener) {
    Source given = reader.read(needs(), false);
    String arm = Names.resolve(formula().arm(), given.columns(), "column");
    List<String> segments =
        segments().stream()
            .map(name -> Names.resolve(name, given.columns(), "column"))
            .distinct()
            .toList();
    if (segments.contains(arm)) {
      throw InputException.of(
          "column %s holds the arms, so it cannot make segments too.", Text.quote(arm));
    }
    boolean balances = !settings.isDefault(Options.BALANCE);
    FitRows rows =
        FitRows.of(
            balances ? CountColumn.expanded(given, settings, listener) : given, models(), listener);
    int responses = formula().responses().size();
    Binding factors = rows.bindings().get(responses);
    Function<String, Factor> factor =
        name ->
            new Factor(
                name,
                factors.spec().text(name),
                factors.entryNames().getOrDefault(name, List.of()));
    Binding last = rows.bindings().get(rows.bindings().size() - 1);
    Treatments treatments =
        new Treatments(
            rows.bindings().stream().limit(responses).map(Binding::spec).toList(),
            factor.apply(arm),
            segments.stream().map(factor).toList(),
            Optional.of(last.spec()).filter(spec -> balances),
            last.entryNames(),
            settings);
    Treatments.Found found =
        rows.read(listener, (table, progress) -> treatments.run(table, rows.hasCounts(), progress));
    found.warnings().forEach(Modelling::log);
    Experiment experiment = found.experiment();
    return new Estimated(
        settings,
        experiment.arms().get(0),
        found.comparisons().stream().mapToLong(Comparison::rows).max().orElse(0),
        Math.round(experiment.clusters()),
        new Result<>(
            TreatmentEffect.class, new EffectRows(found, arm, settings).rows(), found.warnings()),
        new Result<>(ArmBalance.class, EffectRows.balance(found), List.of()));
  }
}
