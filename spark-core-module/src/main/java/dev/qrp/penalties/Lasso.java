package dev.qrp.penalties;

import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.model.Penalties;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.ExtraRow;
import dev.qrp.terms.Description;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds λ by its rule, and the lasso's optimum there, from the fit that has no penalised column.
 */
public final class Lasso {
  private static final int MOST_TRACED = 10;

  /** Levels follow their paths together until their folds' gradients hold this many numbers. */
  private static final int HELD_SCORES = 2_000_000;

  private final LassoColumns columns;
  private final LassoSettings settings;
  private final Progress progress;
  private final WorkingSet workingSet;
  private final List<LassoFit> empty;

  /** The extra rows of the design's curves are by level. */
  public Lasso(
      LassoColumns columns,
      LassoSettings settings,
      Pilot pilot,
      Outcome withoutColumns,
      List<List<ExtraRow>> curves,
      Progress progress) {
    this.columns = columns;
    this.settings = settings;
    this.progress = progress;
    workingSet = new WorkingSet(columns, pilot, progress);
    Fold everything = Fold.everything(columns.base());
    List<MeasuredPlane> levels = withoutColumns.levels();
    empty =
        ColumnScores.of(
            columns,
            columns.base(),
            new int[0],
            IntStream.range(0, levels.size())
                .mapToObj(
                    k ->
                        new LassoProblem(
                            levels.get(k).tau(),
                            Double.POSITIVE_INFINITY,
                            everything,
                            curves.get(k)))
                .toList(),
            levels);
  }

  public Selected select(long seed) {
    double[] taus = empty.stream().mapToDouble(fit -> fit.problem().tau()).toArray();
    return switch (settings.rule()) {
      case CV -> crossValidated(seed);
      case AUTO -> at(progress.time("select", () -> PivotalRule.lambdas(columns, taus, seed)));
      case GIVEN -> at(Arithmetic.filled(taus.length, settings.lambdas()[0]));
    };
  }

  /** The optima of the first level at each λ of the settings, from the largest. */
  public List<MeasuredPlane> path() {
    return follow(List.of()).get(0).points().stream().map(point -> point.fit().level()).toList();
  }

  private Selected at(double[] lambdas) {
    return selected(
        workingSet.solve(
            IntStream.range(0, lambdas.length)
                .mapToObj(
                    k -> new WorkingSet.Search(empty.get(k).problem().at(lambdas[k]), empty.get(k)))
                .toList()),
        List.of());
  }

  private Selected crossValidated(long seed) {
    List<LevelPath> paths = follow(Fold.of(columns.base(), settings.folds(), seed));
    List<Double> cut =
        paths.stream()
            .filter(LevelPath::isCutShort)
            .map(path -> path.points().get(0).fit().problem().tau())
            .toList();
    if (!cut.isEmpty()) {
      progress.warn(
          Warning.of(
                  Warning.Kind.SHORT_PATH,
                  "at %s, the cross-validated loss was still falling when the path reached its"
                      + " limit of columns. A smaller lambda may predict better.",
                  Text.levels(cut))
              .at(cut));
    }
    return selected(
        paths.stream().map(path -> path.points().get(path.best()).fit()).toList(),
        paths.stream().flatMap(path -> path.points().stream()).toList());
  }

  private List<LevelPath> follow(List<Fold> folds) {
    List<LevelPath> paths =
        empty.stream().map(fit -> new LevelPath(columns, fit, folds, settings.lambdas())).toList();
    int together = Math.max(1, HELD_SCORES / columns.width() / (folds.size() + 1));
    for (int first = 0; first < paths.size(); first += together) {
      followTogether(paths.subList(first, Math.min(paths.size(), first + together)));
    }
    return paths;
  }

  private void followTogether(List<LevelPath> paths) {
    while (true) {
      List<List<WorkingSet.Search>> turn = paths.stream().map(LevelPath::next).toList();
      if (turn.stream().allMatch(List::isEmpty)) {
        return;
      }
      List<LassoFit> fits = workingSet.solve(turn.stream().flatMap(List::stream).toList());
      for (int k = 0, at = 0; k < turn.size(); at += turn.get(k++).size()) {
        paths.get(k).record(fits.subList(at, at + turn.get(k).size()));
      }
    }
  }

  private Selected selected(List<LassoFit> fits, List<LevelPath.Point> path) {
    int[] kept =
        fits.stream()
            .flatMapToInt(fit -> Arrays.stream(fit.support()))
            .sorted()
            .distinct()
            .toArray();
    int[] traced =
        path.isEmpty()
            ? new int[0]
            : Arrays.stream(kept)
                .boxed()
                .sorted(
                    Comparator.comparingDouble(
                        j -> -fits.stream().mapToDouble(fit -> Math.abs(effect(fit, j))).sum()))
                .limit(MOST_TRACED)
                .mapToInt(Integer::intValue)
                .toArray();
    Description description = columns.base().description();
    return new Selected(
        kept,
        columns.encoder(kept),
        new Outcome(
            fits.stream().map(fit -> fit.level().describing(fit.planeOn(kept))).toList(),
            workingSet.rowsCollected()),
        new Penalties.Lasso(
            Names.word(settings.rule()),
            fits.stream().mapToDouble(fit -> fit.problem().lambda()).toArray(),
            fits.stream().mapToInt(this::nonzero).toArray(),
            settings.freeColumns(description),
            settings.focusColumns(description.design()),
            traced,
            path.stream().map(point -> step(point, traced)).toList()));
  }

  private Penalties.Step step(LevelPath.Point point, int[] traced) {
    LassoFit fit = point.fit();
    double scale = columns.all().responseScale();
    return new Penalties.Step(
        fit.problem().tau(),
        fit.problem().lambda(),
        nonzero(fit),
        fit.level().dataLoss() / columns.base().weight() / scale,
        point.loss() / scale,
        point.error(point.losses()) / scale,
        Arrays.stream(traced).mapToDouble(j -> effect(fit, j)).toArray());
  }

  private double effect(LassoFit fit, int column) {
    return fit.coefficient(column)
        * columns.sums().deviation(column)
        / columns.all().responseScale();
  }

  /** In a design with no free column, the base's one is penalised too. */
  private int nonzero(LassoFit fit) {
    int first = columns.base().encoder().coordinates().origins()[0];
    return fit.support().length
        + (columns.loads()[first] > 0 && fit.coefficients()[0] != 0 ? 1 : 0);
  }
}
