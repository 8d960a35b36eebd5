package dev.qrp.treatments;

import dev.qrp.balancing.ArmMeans;
import dev.qrp.balancing.Covariates;
import dev.qrp.balancing.Tilt;
import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.BundledRows;
import dev.qrp.data.Counts;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.estimators.CountedRows;
import dev.qrp.estimators.Estimator;
import dev.qrp.estimators.FitJob;
import dev.qrp.formula.ModelSpec;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.summary.DataSummary;
import dev.qrp.summary.Repeats;
import dev.qrp.terms.Description;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;

/**
 * Effects on quantiles: the fit of each response on the arms, in all rows and in each segment.
 *
 * @param responses each on the column of the arms
 * @param balancing has the covariates, if any, on its right side
 * @param entryNames as for {@link Description#of}
 */
public record Treatments(
    List<ModelSpec> responses,
    Factor arm,
    List<Factor> segmenting,
    Optional<ModelSpec> balancing,
    Map<String, List<String>> entryNames,
    Settings settings) {
  /** An arm that keeps less of its effective size than this rests on few rows. */
  private static final double HEAVY = 0.1;

  /** The comparisons of an experiment, with the names of the balanced columns as covariates. */
  public record Found(
      Experiment experiment,
      List<Comparison> comparisons,
      List<String> covariates,
      List<Warning> warnings) {}

  /** With {@code hasCounts}, the frames have {@link Counts}. */
  public Found run(Table raw, boolean hasCounts, Progress progress) {
    List<Factor> factors = Stream.concat(Stream.of(arm), segmenting.stream()).toList();
    Table given =
        raw.map(
            frame -> {
              Frame labelled = frame;
              for (Factor factor : factors) {
                labelled = factor.added(labelled);
              }
              return labelled;
            });
    Optional<Field> cluster =
        responses.get(0).dependence().stream()
            .filter(field -> field.role() == Field.Role.CLUSTER)
            .findFirst();
    Optional<Table> bundled = cluster.flatMap(field -> bundled(given, factors, field));
    Experiment experiment =
        Experiment.of(given, bundled.orElse(given), arm, segmenting, cluster, settings, progress);
    Limits.check(
        (long) responses.size()
            * experiment.segments().size()
            * (experiment.arms().size() - 1)
            * settings.taus().length,
        Limits.EFFECTS,
        "effects (responses × segments × arms × levels)");
    Optional<Table> counted =
        bundled.filter(rows -> experiment.clusters() > DataSummary.KNOWN_CLUSTERS);
    Optional<Covariates> covariates =
        balancing.map(spec -> covariates(given, spec, experiment, progress));

    List<Comparison> comparisons = new ArrayList<>();
    for (ModelSpec response : responses) {
      progress.announce("comparing the arms in " + response.formula().response().text());
      // Counted rows are few and are all here, so their segments can share the cores.
      List<Comparison> ofBundles =
          counted.stream()
              .flatMap(
                  rows ->
                      experiment.segments().parallelStream()
                          .map(
                              segment ->
                                  compare(
                                      rows, true, response, segment, experiment.arms(), covariates))
                          .toList()
                          .stream())
              .toList();
      int first = comparisons.size();
      for (int at = 0; at < experiment.segments().size(); at++) {
        comparisons.add(
            counted.isPresent() && !ofBundles.get(at).restsOnFewClusters()
                ? ofBundles.get(at)
                : compare(
                    given,
                    hasCounts,
                    response,
                    experiment.segments().get(at),
                    experiment.arms(),
                    covariates));
      }
      if (comparisons.get(first).rows() < experiment.rows()) {
        experiment.checkLosses(
            complete(bundled.orElse(given), response),
            arm,
            response.formula().response().text(),
            progress);
      }
    }
    return new Found(
        experiment,
        comparisons,
        covariates.stream().flatMap(own -> own.design().names().stream().skip(1)).toList(),
        ListUtils.union(progress.warnings(), Comparison.summarised(comparisons)));
  }

  private Table complete(Table rows, ModelSpec response) {
    Factor own = arm;
    ModelSpec covariates = balancing.orElse(response);
    return rows.map(
        frame ->
            covariates.complete(
                response.complete(frame.with(own.column(), frame.column(own.labelled())))));
  }

  /** Where the rows repeat, one pass brings them here for all fits. */
  private Optional<Table> bundled(Table given, List<Factor> factors, Field cluster) {
    if (balancing.isPresent()
        || responses.get(0).dependence().size() > 1
        || !responses.stream()
            .allMatch(spec -> CountedRows.suit(spec, settings) && !spec.hasVectors())) {
      return Optional.empty();
    }
    List<Field> fields =
        Stream.concat(
                responses.stream()
                    .flatMap(spec -> spec.columns().stream())
                    .filter(field -> !field.equals(Field.variable(arm.column()))),
                factors.stream().map(factor -> Field.variable(factor.labelled())))
            .distinct()
            .toList();
    return BundledRows.of(given, fields, cluster)
        .filter(frame -> Repeats.pay(Arithmetic.sum(frame.numbers(Counts.COUNT)), frame.rows()))
        .map(frame -> LocalTable.of(frame, Runtime.getRuntime().availableProcessors()));
  }

  private Covariates covariates(
      Table rows, ModelSpec spec, Experiment experiment, Progress progress) {
    Description description =
        Description.of(
            rows, spec, settings.get(Options.MISSING).equals("drop"), entryNames, progress);
    description.checkCodes(settings.get(Options.NOT_MISSING));
    if (!description.curves().isEmpty()) {
      throw new InputException(
          "a term to balance cannot have a penalty or a shape. Use ns() or bs().");
    }
    return Covariates.of(
        description,
        arm.column(),
        experiment.arms(),
        settings.get(Options.POPULATION).equals("treated"));
  }

  /** A segment that cannot be fitted stops no other. */
  private Comparison compare(
      Table all,
      boolean hasCounts,
      ModelSpec response,
      Segment segment,
      List<String> arms,
      Optional<Covariates> covariates) {
    String name = response.formula().response().text();
    Progress notes = Progress.silent();
    try {
      FitJob job = job(segment.of(all), hasCounts, response, segment, arms, covariates, notes);
      List<String> absent =
          ListUtils.subtract(arms, job.rows().encoder().design().categories(arm.column()));
      if (!absent.isEmpty()) {
        notes.warn(
            Warning.Kind.EMPTY_ARM,
            "no complete row is in %s, so the effects that need one are empty.",
            Text.quoted(absent));
      }
      if (absent.contains(arms.get(0)) || absent.size() == arms.size() - 1) {
        return new Comparison(name, segment, Optional.empty(), List.of(), notes.warnings());
      }
      Optional<Tilt> tilt = covariates.map(own -> Tilt.of(job.rows(), own));
      List<ArmMeans> balance = tilt.map(own -> ArmMeans.of(job.rows(), own)).orElse(List.of());
      balance.forEach(means -> warnIfHeavy(means, notes));
      Fit fit = tilt.map(own -> Estimator.balanced(job, own)).orElseGet(() -> Estimator.fit(job));
      return new Comparison(name, segment, Optional.of(fit), balance, notes.warnings());
    } catch (InputException mistake) {
      if (segment.isAll()) {
        throw mistake;
      }
      return new Comparison(
          name,
          segment,
          Optional.empty(),
          List.of(),
          List.of(
              Warning.of(Warning.Kind.NO_FIT, "the effects are empty: %s", mistake.getMessage())));
    }
  }

  /**
   * The arms are plain text, with the control as their baseline. Only all rows together can show a
   * code for missing.
   */
  private FitJob job(
      Table rows,
      boolean hasCounts,
      ModelSpec response,
      Segment segment,
      List<String> arms,
      Optional<Covariates> covariates,
      Progress notes) {
    Map<String, Kind> kinds = new HashMap<>(response.kinds());
    kinds.put(arm.column(), Kind.TEXT);
    ModelSpec spec =
        new ModelSpec(
            response.formula(), kinds, response.weights(), response.carried(), response.rounding());
    Factor own = arm;
    Table named = rows.map(frame -> frame.with(own.column(), frame.column(own.labelled())));
    return Estimator.prepare(
        covariates.map(some -> some.added(named)).orElse(named),
        hasCounts,
        covariates.map(some -> some.carriedBy(spec)).orElse(spec),
        Map.of(arm.column(), arms),
        settings,
        notes,
        description -> {
          if (segment.isAll()) {
            description.checkCodes(settings.get(Options.NOT_MISSING));
          }
        });
  }

  private static void warnIfHeavy(ArmMeans means, Progress notes) {
    if (means.effectiveSize() < HEAVY * means.sizeBefore()) {
      notes.warn(
          Warning.Kind.HEAVY_WEIGHTS,
          "the arm %s is so unlike the population that its %,.0f rows count as only %,.0f. The"
              + " intervals are wider for it, and a few rows decide the effects.",
          Text.quote(means.arm()),
          means.sizeBefore(),
          means.effectiveSize());
    }
  }
}
