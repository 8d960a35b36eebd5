package dev.qrp.questions;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Meaning;
import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.CountingTable;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.Table;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Interval;
import dev.qrp.ml.GapPart;
import dev.qrp.ml.Result;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.Feature;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.populations.Decomposition;
import dev.qrp.service.FitRequest;
import dev.qrp.service.Modelling;
import dev.qrp.service.SingleModel;
import dev.qrp.source.CountColumn;
import dev.qrp.source.Source;
import dev.qrp.source.Subset;
import dev.qrp.spark.Binding;
import dev.qrp.spark.GroupKeys;
import dev.qrp.spark.Input;
import dev.qrp.summary.TextCounts;
import dev.qrp.terms.Description;
import dev.qrp.terms.FactorAtom;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** Fits the model of a decomposition, and splits the gap. */
public final class Decomposing {
  private Decomposing() {}

  public static Result<GapPart> run(
      Source source, Settings given, Decomposition asked, Consumer<String> listener) {
    Settings settings = Modelling.checked(given);
    settings.kind().require(Feature.DECOMPOSITION);
    Modelling.binding(settings, source, List.of())
        .spec()
        .kind(settings)
        .require(Feature.DECOMPOSITION);
    GroupKeys keys = GroupKeys.of(source.schema(), List.of(asked.column()));
    String column = keys.columns().get(0);
    Source all =
        CountColumn.expanded(Subset.of(source, settings), settings, listener)
            .asText(column, keys.types().get(0).equals("boolean"));
    listener.accept("counting the groups' rows");
    Map<String, Long> counts =
        all.once(List.of(Input.of(all.schema(), column, Kind.TEXT)), settings.get(Options.DEPTH))
            .run(
                "counting the groups' rows",
                new TextCounts(
                        Limits.CATEGORIES,
                        Set.copyOf(
                            List.of(keys.spelt(asked.first(), 0), keys.spelt(asked.second(), 0))))
                    .<Frame>after(frame -> frame.column(column)));
    Decomposition gap =
        new Decomposition(
            column,
            found(keys.spelt(asked.first(), 0), column, counts),
            found(keys.spelt(asked.second(), 0), column, counts));
    if (gap.first().equals(gap.second())) {
      throw new InputException("name two different groups.");
    }
    Source both = all.where(column, List.of(gap.first(), gap.second()));
    Binding binding = Modelling.binding(settings, both, keys.columns());
    // Averaging over levels and points takes out the noise of a window, so refits would only cost
    // time.
    boolean byWindow = settings.errors() == ErrorMethod.AUTO && settings.get(Options.REFITS) == 0;
    Settings crossed =
        settings
            .with(
                Options.FORMULA,
                gap.crossed(binding.spec().formula(), spansConstant(both, binding)))
            .with(Options.INTERCEPT, true)
            .with(Options.SUBSET, "")
            .with(
                Options.LEVELS,
                Decomposition.grid(
                    Math.min(
                        counts.getOrDefault(gap.first(), 0L),
                        counts.getOrDefault(gap.second(), 0L))))
            .with(Options.ERRORS, byWindow ? "window" : settings.get(Options.ERRORS));
    Function<Settings, Result<GapPart>> split =
        chosen ->
            new FitRequest(List.of(chosen), false)
                .run(
                    both,
                    listener,
                    (model, table) -> parts(gap, model, table, settings.taus(), listener))
                .get(0);
    Result<GapPart> parts = split.apply(crossed);
    // Only the default method allows for the dependence that a fit finds.
    return byWindow
            && parts.said().stream().anyMatch(said -> said.kind() == Warning.Kind.DEPENDENT_ROWS)
        ? split.apply(crossed.with(Options.ERRORS, "auto"))
        : parts;
  }

  /** Without an intercept, a factor that is a term by itself has a column for every category. */
  private static boolean spansConstant(Source rows, Binding binding) {
    return binding.spec().formula().intercept()
        || rows.read(
            binding.inputs(),
            2,
            table ->
                Description.of(table, binding.spec(), true, binding.entryNames(), Progress.silent())
                    .design()
                    .terms()
                    .stream()
                    .anyMatch(
                        term ->
                            term.atoms().size() == 1 && term.atoms().get(0) instanceof FactorAtom));
  }

  /** A mean over all of the fit's levels feels little of these. */
  private static boolean isAboutErrorsAtSomeLevels(Warning warning) {
    return !warning.levels().isEmpty()
        && (warning.kind().leavesNoErrors() || warning.kind().doubtsCoverage());
  }

  /** A group as the data spell it. */
  private static String found(String wanted, String column, Map<String, Long> counts) {
    List<String> known = counts.keySet().stream().sorted().toList();
    Integer place =
        counts.containsKey(wanted)
            ? (Integer) known.indexOf(wanted)
            : Meaning.places(known).get(Meaning.of(wanted));
    if (wanted.isEmpty()) {
      throw new InputException("name two different groups.");
    } else if (place == null) {
      throw InputException.of(
          "no row has %s in column %s. %s",
          Text.quote(wanted), Text.quote(column), Names.advice(wanted, known));
    }
    return known.get(place);
  }

  private static Result<GapPart> parts(
      Decomposition gap, SingleModel model, Table rows, double[] taus, Consumer<String> listener) {
    Progress progress = new Progress(listener);
    model.fit().diagnostics().warnings().stream()
        .filter(warning -> !isAboutErrorsAtSomeLevels(warning))
        .forEach(progress::warn);
    Interval[][] parts =
        gap.estimate(
            new Bands(model.fit(), model.confidence()),
            new CountingTable(rows, progress),
            taus,
            progress);
    double[] observed = gap.observed(model.fit().design().spec(), rows, taus);
    return new Result<>(
        GapPart.class,
        Interval.rows(
            parts,
            (part, k, at) ->
                new GapPart(
                    Decomposition.PARTS.get(part),
                    taus[k],
                    at.estimate(),
                    at.error(),
                    at.lower(),
                    at.upper(),
                    at.bandLower(),
                    at.bandUpper(),
                    part == 0 ? observed[k] : Double.NaN)),
        progress.warnings());
  }
}
