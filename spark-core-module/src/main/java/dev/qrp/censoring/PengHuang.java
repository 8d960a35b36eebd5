package dev.qrp.censoring;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.covariance.influence.Equation;
import dev.qrp.covariance.influence.EquationSums;
import dev.qrp.covariance.influence.Influences;
import dev.qrp.data.Frame;
import dev.qrp.data.Sum;
import dev.qrp.exact.Approach;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.exact.Refinement;
import dev.qrp.exact.Start;
import dev.qrp.exact.Surrogate;
import dev.qrp.formula.Computation;
import dev.qrp.formula.Labeller;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.Parts;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.GramSum;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import dev.qrp.numeric.IntList;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.LevelSolver;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Problem;
import dev.qrp.solver.Reweighting;
import dev.qrp.solver.Solution;
import dev.qrp.summary.TextCounts;
import dev.qrp.terms.Design;
import dev.qrp.terms.FactorAtom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.jspecify.annotations.Nullable;

/**
 * Peng and Huang's (2008) estimator for times that are censored at random. With E and C the sums of
 * wz over the events and the censored rows below a level's plane, and T that over all rows, its
 * equation is dE = (T − E − C) dτ/(1 − τ). So E = τT − {@link CensoredShare}, which is a fit to the
 * events with a linear term.
 *
 * <p>Each level needs those before it. The pilot solves them in order. On all rows they are then
 * refitted together, from the last round's C, until that settles. So the passes do not grow with
 * the grid.
 */
public final class PengHuang {
  /** The grid ends here, since its equation divides by 1 − τ. */
  private static final double TOP = 0.99;

  private static final Reweighting EVENTS = rows -> rows.select(places(rows, 1));
  private static final Reweighting CENSORED = rows -> rows.select(places(rows, 0));
  private static final int MOST_ROUNDS = 30;

  /** A round that moves no level by more than so many standard errors is the last. */
  private static final double SETTLED = 0.1;

  /** Just below the level at which the equation has no root, its root is far off. */
  private static final double MARGIN = 0.02;

  private final Refinement refinement;
  private final Conditioned rows;
  private final double highest;
  private List<MeasuredPlane> levels = List.of();

  /** Σ wz over the censored rows, and then their number. */
  private final double[] censored;

  public PengHuang(Refinement refinement, double[] taus) {
    this.refinement = refinement;
    rows = refinement.rows();
    int width = rows.width();
    censored =
        rows.run(
                "counting the censored rows",
                new Sum<Block>(
                    1,
                    width + 1,
                    (block, sums) -> {
                      Block own = block.select(places(block, 0));
                      own.design().addTransposeTimes(own.weights(), sums[0]);
                      sums[0][width] += own.rows();
                    }))[0];
    if (censored() == rows.count()) {
      throw new InputException(
          "no row has an event. The second argument of Surv is 1 or TRUE where it happened.");
    }
    checkEvents();
    NavigableMap<Double, Plane> starts =
        refinement.progress().time("local", () -> inOrder(refinement.pilot().rows(), grid(taus)));
    double allowed =
        starts.isEmpty() ? 0 : starts.lastKey() - (starts.lastKey() >= TOP ? 0 : MARGIN);
    double top = Arrays.stream(taus).filter(tau -> tau <= allowed + 1e-12).max().orElse(0);
    settle(approached(starts.headMap(top, true)));
    List<MeasuredPlane> solved =
        levels.stream().takeWhile(level -> level.verdict() != MeasuredPlane.Verdict.OPEN).toList();
    highest =
        solved.size() == levels.size()
            ? Math.max(0, allowed)
            : solved.isEmpty() ? 0 : solved.get(solved.size() - 1).tau();
    levels = solved;
  }

  /** Names a category that has no event. The pilot's events are then of less than full rank. */
  private void checkEvents() {
    Design design = rows.encoder().design();
    ModelSpec spec = design.spec();
    List<FactorAtom> factors =
        design.atoms().stream()
            .filter(FactorAtom.class::isInstance)
            .map(FactorAtom.class::cast)
            .toList();
    Block events = EVENTS.apply(refinement.pilot().rows());
    if (factors.isEmpty()
        || Factorisations.root(
                Arithmetic.combine(
                    1,
                    new GramSum(rows.width()).add(events.design(), events.weights()).total(),
                    -1e-6 * rows.meanWeight(),
                    rows.geometry().gram()))
            .isPresent()) {
      return;
    }
    for (FactorAtom factor : factors) {
      Computation text = factor.inputs().get(0);
      Set<String> seen =
          rows.table()
              .run(
                  "counting the events",
                  new TextCounts(Limits.CATEGORIES + 1, Set.of())
                      .<Frame>after(
                          raw -> {
                            Frame frame = spec.rowsToFit(raw);
                            return Labeller.labels(
                                text, frame.select(places(design.block(frame), 1)));
                          }))
              .keySet();
      List<String> without =
          factor.categories().stream().filter(category -> !seen.contains(category)).toList();
      if (!without.isEmpty()) {
        throw InputException.of(
            "no row has an event where %s is %s, so no quantile can be estimated there. Merge such"
                + " a category with another, or leave its rows out.",
            factor.label(), Text.quoted(without));
      }
    }
  }

  private static int[] places(Block block, double event) {
    double[] events = block.carried(Parts.EVENT);
    return IntList.where(events.length, i -> events[i] == event);
  }

  /**
   * The user's levels among even steps, which are so short that the rule's error stays below the
   * sampling error.
   */
  private double[] grid(double[] taus) {
    double steps =
        refinement.pilot().isEverything()
            ? 100
            : 50 * Math.min(4, Math.ceil(Math.pow((double) rows.count(), 0.25) / 20));
    return DoubleStream.concat(
            Arrays.stream(taus),
            IntStream.rangeClosed(1, (int) steps)
                .mapToDouble(j -> Math.min(TOP, j / steps))
                .filter(
                    level ->
                        Arrays.stream(taus).allMatch(tau -> Math.abs(tau - level) > 0.4 / steps)))
        .sorted()
        .distinct()
        .toArray();
  }

  /** The coefficients by level, when the pilot's rows have other weights. */
  public Map<Double, double[]> replicate(Reweighting weights) {
    Map<Double, double[]> found = new HashMap<>();
    inOrder(
            weights.apply(refinement.pilot().rows()),
            levels.stream().mapToDouble(MeasuredPlane::tau).toArray())
        .forEach((tau, plane) -> found.put(tau, plane.coefficients()));
    return found;
  }

  private NavigableMap<Double, Plane> inOrder(Block sample, double[] grid) {
    Block others = sample.select(places(sample, 0));
    Problem events = Problem.of(EVENTS.apply(sample), rows.geometry());
    double[] total = others.weightedSum();
    CensoredShare share = new CensoredShare(1, rows.width());
    NavigableMap<Double, Plane> planes = new TreeMap<>();
    for (int j = 0; j < grid.length && events.rows().rows() > 0; j++) {
      Problem problem =
          events.withLinear(Arithmetic.combine(1, share.at(grid[j])[0], -grid[j], total));
      Solution solution =
          j == 0
              ? LevelSolver.solve(events, grid[j])
              : new Solution(planes.lastEntry().getValue(), true);
      solution = LevelSolver.solve(problem, grid[j], solution.plane());
      if (!solution.optimal()) {
        break;
      }
      planes.put(grid[j], solution.plane());
      share.advance(
          grid[j],
          new double[][] {
            Problem.sumBelow(others, residuals(others, solution.plane(), rows.geometry()))
          });
    }
    return planes;
  }

  /** A row that is censored at the very time of its quantile is still at risk. */
  private static double[] residuals(Block censored, Plane plane, Geometry geometry) {
    double[] residuals = plane.residuals(censored, geometry);
    for (int i = 0; i < residuals.length; i++) {
      residuals[i] = Plane.isTie(residuals[i]) ? 0 : residuals[i];
    }
    return residuals;
  }

  private List<Start> approached(Map<Double, Plane> sampled) {
    Approach approach = new Approach(refinement);
    List<Start> plain = refinement.starts(sampled);
    return approach.pays()
        ? approach.from(approach.sampled(plain), starts -> step(approach, starts))
        : plain;
  }

  /** Solves the levels in order, on surrogates of the events and of the censored rows. */
  private List<Start> step(Approach approach, List<Start> starts) {
    IntFunction<Surrogate> surrogates =
        approach.survey(
            Stream.of(EVENTS, CENSORED)
                .flatMap(
                    kind ->
                        starts.stream().map(start -> Objective.of(start.tau()).withWeights(kind)))
                .toList(),
            ListUtils.union(starts, starts));
    CensoredShare share = new CensoredShare(1, rows.width());
    List<Start> next = new ArrayList<>();
    for (Start start : starts) {
      int level = next.size();
      next.add(
          surrogates
              .apply(level)
              .minimum(Reweighting.none(), linearTerm(share, start.tau()), start.plane())
              .orElse(refinement.start(start.tau(), start.plane())));
      share.advance(
          start.tau(),
          new double[][] {surrogates.apply(starts.size() + level).below(next.get(level).plane())});
    }
    return next;
  }

  private double[] linearTerm(CensoredShare share, double tau) {
    return Arithmetic.combine(1, share.at(tau)[0], -tau, censored);
  }

  private void settle(List<Start> first) {
    double[] taus = first.stream().mapToDouble(Start::tau).toArray();
    List<Start> starts = first;
    double[][] before = new double[0][];
    for (int round = 0; round < MOST_ROUNDS && taus.length > 0; round++) {
      double[][] linear = linearTerms(taus, starts.stream().map(Start::plane).toList());
      double[][] earlier = before;
      if (round > 0
          && IntStream.range(0, taus.length)
              .allMatch(
                  j ->
                      rows.geometry().scoreLength(Arithmetic.combine(1, linear[j], -1, earlier[j]))
                          <= SETTLED
                              * rows.weight()
                              * Math.sqrt(taus[j] * (1 - taus[j]) / rows.effectiveCount()))) {
        return;
      }
      levels =
          refinement.each(
              IntStream.range(0, taus.length)
                  .mapToObj(j -> Objective.of(taus[j]).withWeights(EVENTS).withLinear(linear[j]))
                  .toList(),
              starts);
      starts = levels.stream().map(level -> refinement.start(level.tau(), level.plane())).toList();
      before = linear;
      if (levels.stream().anyMatch(level -> level.verdict() == MeasuredPlane.Verdict.OPEN)) {
        List<MeasuredPlane> all = levels;
        List<Start> lower =
            starts.subList(
                0,
                (int)
                    all.stream()
                        .takeWhile(level -> level.verdict() != MeasuredPlane.Verdict.OPEN)
                        .count());
        levels = List.of();
        settle(lower);
        levels = Stream.concat(levels.stream(), Stream.of(all.get(lower.size()))).toList();
        return;
      }
    }
    if (taus.length > 0) {
      refinement
          .progress()
          .warn(
              Warning.Kind.UNPROVEN,
              "the levels had not settled after %d rounds, so the higher ones may be off by part of"
                  + " a standard error.",
              MOST_ROUNDS);
    }
  }

  private double[][] linearTerms(double[] taus, List<Plane> planes) {
    Geometry geometry = rows.geometry();
    double[][] below =
        rows.run(
            "summing the censored rows",
            new Sum<Block>(
                taus.length,
                rows.width(),
                (block, sums) -> {
                  Block own = block.select(places(block, 0));
                  IntStream.range(0, sums.length)
                      .forEach(
                          j ->
                              Arithmetic.add(
                                  sums[j],
                                  Problem.sumBelow(own, residuals(own, planes.get(j), geometry))));
                }));
    CensoredShare share = new CensoredShare(1, rows.width());
    double[][] linear = new double[taus.length][];
    for (int j = 0; j < taus.length; j++) {
      linear[j] = linearTerm(share, taus[j]);
      share.advance(taus[j], new double[][] {below[j]});
    }
    return linear;
  }

  public long censored() {
    return (long) censored[rows.width()];
  }

  /** The highest level that the censoring allows. */
  public double highest() {
    return highest;
  }

  public int gridSize() {
    return levels.size();
  }

  /** Those of some levels that have a root, with the check loss of the events. */
  public Outcome at(double[] taus) {
    return new Outcome(
        levels.stream()
            .filter(level -> Arrays.binarySearch(taus, level.tau()) >= 0)
            .map(level -> level.withLoss(level.dataLoss()))
            .toList(),
        0);
  }

  public Pilot events() {
    double[] events = refinement.pilot().rows().carried(Parts.EVENT);
    return refinement.pilot().where(i -> events[i] == 1);
  }

  /**
   * The same equation, linearised for each bundle. A level's error moves its C, and so passes to
   * all higher levels.
   */
  public List<Optional<Influences.AtLevel>> pulls(
      Influences influences, List<MeasuredPlane> wanted) {
    Pilot events = events();
    List<Equation> equations = new ArrayList<>();
    Plane before = null;
    for (MeasuredPlane level : levels) {
      double window = Influences.window(Math.max(0.1, level.tau()), level.plane(), rows, events);
      equations.add(new Part(1, before, level.plane(), rows.geometry(), window));
      equations.add(new Part(0, before, level.plane(), rows.geometry(), window));
      before = level.plane();
    }
    equations.add((block, sums) -> sums.addScores(block, block.weights()));
    List<EquationSums> sums = influences.sum(rows, equations);
    IntStream.range(2, 2 * levels.size())
        .forEach(at -> Arithmetic.add(sums.get(at).scores, sums.get(at - 2).scores));
    CensoredShare share = new CensoredShare(sums.get(0).scores.length, rows.width());
    Map<Double, Optional<Influences.AtLevel>> found = new HashMap<>();
    for (int j = 0; j < levels.size(); j++) {
      double tau = levels.get(j).tau();
      EquationSums own = sums.get(2 * j);
      EquationSums others = sums.get(2 * j + 1);
      Arithmetic.add(
          own.scores, Arithmetic.combine(1, share.at(tau), -tau, sums.get(sums.size() - 1).scores));
      Optional<double[][]> pulls = own.pulls();
      found.put(
          tau, pulls.map(byBundle -> new Influences.AtLevel(byBundle, (double) own.inWindow())));
      share.advance(
          tau,
          pulls
              .map(
                  byBundle ->
                      Arithmetic.combine(
                          1, others.scores, 1, Arithmetic.product(byBundle, others.bread())))
              .orElse(others.scores));
    }
    return wanted.stream().map(level -> found.getOrDefault(level.tau(), Optional.empty())).toList();
  }

  /**
   * Over the rows of one kind, the sum of wz below a plane, less that below the plane before. Few
   * rows lie between the two.
   */
  private record Part(
      double event, @Nullable Plane before, Plane plane, Geometry geometry, double window)
      implements Equation {
    @Override
    public void add(Block block, EquationSums sums) {
      double[] events = block.carried(Parts.EVENT);
      double[] weights = block.weights();
      double[] residuals = sums.residuals(block, plane, geometry);
      double[] earlier =
          before == null
              ? Arithmetic.ones(weights.length)
              : sums.residuals(block, before, geometry);
      IntList inside = new IntList();
      for (int i = 0; i < weights.length; i++) {
        int move = Arithmetic.signBit(residuals[i]) - Arithmetic.signBit(earlier[i]);
        if (move != 0 && events[i] == event) {
          sums.addScore(block, i, move * weights[i]);
        }
        if (Equation.isInWindow(residuals[i], window) && events[i] == event) {
          inside.add(i);
        }
      }
      int[] chosen = inside.toArray();
      sums.addBread(
          block,
          chosen,
          Arithmetic.scaled(0.5 / window, Arithmetic.gather(weights, chosen, chosen.length)));
    }
  }
}
