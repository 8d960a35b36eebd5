package dev.qrp.shards;

import dev.qrp.common.Limits;
import dev.qrp.common.Text;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.data.Pass;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.GramSum;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Objective;
import dev.qrp.solver.PathSolver;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Problem;
import dev.qrp.solver.Solution;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/** The shards' exact fits at all levels, and a pilot sample of their rows. */
public final class LocalFits implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A direction in which a shard has less than this share of the data's variance is missing. */
  private static final double MISSING = 1e-9;

  /** Far above the rounding of a shard's sums, and far below the weight of a row. */
  private static final double TILT = 1e-6;

  private static final long TILT_SALT = 12;

  final ArrayList<Shard> shards = new ArrayList<>();
  final ArrayList<Block> pilot = new ArrayList<>();

  boolean allOptimal = true;

  private LocalFits() {}

  /** Deals the rows, fits each shard and averages the fits, in one pass. */
  public static ShardAverage average(Conditioned rows, Objective objective, Dealing dealing) {
    Limits.check(
        (long) dealing.shards() * objective.taus().length * rows.width(),
        Limits.KERNEL_ENTRIES,
        "local coefficients (shards × levels × columns)");
    Thinning local = Thinning.to(dealing.localRows(), rows);
    Thinning pilot = Thinning.to(Math.min(dealing.pilotRows(), dealing.localRows()), rows);
    double[][] root = Factorisations.root(rows.geometry().gram()).orElseThrow();
    double[][] whitener = Factorisations.invertLower(root);
    LocalFits fits =
        rows.table()
            .scatter(
                "fitting " + Text.count(dealing.shards(), "shard"),
                new RandomDealer(rows.blocks(), local, dealing.shards(), dealing.seed()),
                new Fitting(
                    objective.capped(rows.geometry(), rows.steepest(objective.extraRows().size())),
                    rows.weight(),
                    rows.geometry(),
                    whitener,
                    local,
                    pilot,
                    dealing.shards() == 1 && rows.table().parallelism() > 1,
                    dealing.shards() > 1 && local.share() >= 1));
    return new ShardAverage(
        fits, Pilot.of(fits.pilot, pilot), Math.min(1, local.share()), root, whitener);
  }

  /** One shard's fit. */
  static final class Shard implements Serializable {
    private static final long serialVersionUID = 1L;

    final double weight;
    final Plane[] planes;

    /** Orthonormal directions, in whitened coordinates, about which its rows say nothing. */
    final double[][] missing;

    Shard(double weight, Plane[] planes, double[][] missing) {
      this.weight = weight;
      this.planes = planes;
      this.missing = missing;
    }
  }

  /** The whitener is L⁻¹, where LL′ = Σ. A shard that is alone would leave the other cores idle. */
  private record Fitting(
      Objective objective,
      double allWeight,
      Geometry geometry,
      double[][] whitener,
      Thinning local,
      Thinning pilot,
      boolean alone,
      boolean averaged)
      implements Pass<Block, LocalFits> {
    @Override
    public LocalFits over(int shard, Iterator<Block> pieces) {
      LocalFits fits = new LocalFits();
      if (!pieces.hasNext()) {
        return fits;
      }
      Block own = Block.gather(pieces);

      fits.pilot.add(pilot.select(own));
      Block rows = local.inflate(own);
      Problem problem =
          objective.problem(rows, geometry, Arithmetic.sum(rows.weights()) / allWeight);
      if (problem.rows().rows() == 0) {
        return fits;
      }
      List<Solution> solutions =
          PathSolver.solve(averaged ? tilted(problem) : problem, objective.taus(), alone);
      fits.allOptimal = solutions.stream().allMatch(Solution::optimal);
      double weight = problem.dataWeight();
      fits.shards.add(
          new Shard(
              weight,
              solutions.stream().map(Solution::plane).toArray(Plane[]::new),
              missingDirections(problem.rows(), weight)));
      return fits;
    }

    /**
     * With a factor, a shard's optimum is often not unique, and the solver's choice would depend on
     * the order of the rows. A tiny random change in each row's level picks one, whatever the
     * order.
     */
    private static Problem tilted(Problem problem) {
      Block rows = problem.rows();
      double[] tilts = new double[rows.rows()];
      Arrays.setAll(
          tilts,
          i -> rows.isData(i) ? TILT * rows.weights()[i] * (rows.draw(i, TILT_SALT) - 0.5) : 0);
      double[] linear = new double[rows.design().width()];
      rows.design().addTransposeTimes(tilts, linear);
      return problem.withLinear(linear);
    }

    private double[][] missingDirections(Block rows, double weight) {
      if (local.share() >= 1 && Math.abs(weight - allWeight) <= 1e-13 * allWeight) {
        // The shard has all the rows.
        return new double[0][];
      }
      double[] weights =
          IntStream.range(0, rows.rows())
              .mapToDouble(i -> rows.isData(i) ? rows.weights()[i] : 0)
              .toArray();
      double[][] gram = new GramSum(geometry.width()).add(rows.design(), weights).total();
      double[][] relative = Arithmetic.sandwich(whitener, Arithmetic.scaled(1 / weight, gram));
      for (int j = 0; j < relative.length; j++) {
        relative[j][j] -= MISSING;
      }
      if (Factorisations.root(relative).isPresent()) {
        return new double[0][];
      }
      Factorisations.Spectrum spectrum = Factorisations.spectrum(relative);
      return IntStream.range(0, relative.length)
          .filter(j -> spectrum.values()[j] <= 0)
          .mapToObj(j -> spectrum.vectors()[j])
          .toArray(double[][]::new);
    }

    @Override
    public LocalFits merge(LocalFits left, LocalFits right) {
      left.shards.addAll(right.shards);
      left.pilot.addAll(right.pilot);

      left.allOptimal &= right.allOptimal;
      return left;
    }
  }
}
