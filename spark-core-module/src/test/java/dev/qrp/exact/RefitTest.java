package dev.qrp.exact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.common.Progress;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Pass;
import dev.qrp.data.Table;
import dev.qrp.estimators.Estimator;
import dev.qrp.estimators.FitJob;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Settings;
import dev.qrp.shards.Budget;
import dev.qrp.shards.ShardAverage;
import dev.qrp.solver.ExtraRow;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Reweighting;
import dev.qrp.source.Source;
import dev.qrp.spark.Input;
import dev.qrp.testing.Data;
import dev.qrp.testing.Oracle;
import dev.qrp.testing.Spark;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;

/**
 * A refit from an earlier optimum equals a cold fit of the same problem, in memory and on Spark.
 */
class RefitTest {
  private static final int ROWS = 20_000;
  private static final double[] TAUS = {0.2, 0.5};
  private static final String FORMULA = "y ~ x + g";
  private static final Data DATA = data();

  private static Data data() {
    Random random = new Random(1);
    double[] x = Data.column(ROWS, i -> random.nextGaussian());
    return new Data()
        .with("x", x)
        .with("g", IntStream.range(0, ROWS).mapToObj(i -> "g" + i % 7).toList())
        .with("y", Data.column(ROWS, i -> x[i] + i % 7 * 0.1 + random.nextExponential()));
  }

  private static double[] unit(int column, double value) {
    return Data.column(8, j -> j == column ? value : 0);
  }

  /** A third of the rows get no weight, as in a fold. */
  private static Reweighting weights(long salt) {
    return Reweighting.by((rows, row) -> Math.max(0, 3 * rows.draw(row, salt) - 1));
  }

  @Test
  void inMemory() {
    check(LocalTable.of(DATA.frame(), 3));
  }

  @Test
  void onSpark() {
    List<Row> rows =
        IntStream.range(0, ROWS)
            .mapToObj(
                i ->
                    RowFactory.create(
                        DATA.frame().numbers("y")[i], DATA.frame().numbers("x")[i], "g" + i % 7))
            .toList();
    Dataset<Row> dataset =
        Spark.local()
            .createDataFrame(rows, StructType.fromDDL("y double, x double, g string"))
            .repartition(4);
    Source.of(dataset)
        .read(
            Stream.of("y", "x", "g")
                .map(
                    name ->
                        Input.of(
                            dataset.schema(), name, name.equals("g") ? Kind.TEXT : Kind.NUMBER))
                .toList(),
            2,
            table -> {
              check(table);
              return true;
            });
  }

  private static void check(Table table) {
    FitJob job =
        Estimator.prepare(
                table,
                DATA.spec(FORMULA),
                Map.of(),
                Settings.of(TAUS).with(FitMethod.EXACT, 3, ErrorMethod.AUTO),
                Progress.silent())
            .withBudget(new Budget(3000, 1000, 2000));
    Objective plain = job.objective();
    ShardAverage start = job.average(plain);
    Refinement refinement = job.refinement(start);
    Outcome earlier = refinement.from(start, plain);
    List<ExtraRow> extra =
        List.of(new ExtraRow(unit(1, 1), 0, 400, 400), new ExtraRow(unit(3, 1), 1, 1e4, 0));
    List<Objective> objectives =
        List.of(
            plain.withWeights(weights(7)),
            plain.withWeights(weights(8)),
            plain.withLinear(unit(1, 100)),
            plain.withExtraRows(extra),
            plain.withWeights(weights(9)).withLinear(unit(2, -50)).withExtraRows(extra));

    int before = job.passes().getAsInt();
    List<Outcome> refits = refinement.refit(earlier, objectives);
    int shared = job.passes().getAsInt() - before;

    Block all = Block.stack(job.rows().run("collecting", new Collecting()));
    int mostAlone = 0;
    for (int o = 0; o < objectives.size(); o++) {
      Objective objective = objectives.get(o);
      before = job.passes().getAsInt();
      Outcome alone = refinement.refit(earlier, List.of(objective)).get(0);
      mostAlone = Math.max(mostAlone, job.passes().getAsInt() - before);
      Outcome cold = refinement.from(job.average(objective), objective);
      for (double tau : TAUS) {
        MeasuredPlane refit = refits.get(o).at(tau);
        assertThat(refit.optimal()).isTrue();
        assertThat(refit.loss())
            .isCloseTo(cold.at(tau).loss(), withinPercentage(1e-9))
            .isCloseTo(alone.at(tau).loss(), withinPercentage(1e-9));
        assertThat(job.rows().geometry().sameFit(refit.plane(), earlier.at(tau).plane())).isFalse();
        assertThat(gap(all, objective, tau, refit.plane().coefficients())).isLessThan(1e-2);
      }
    }
    assertThat(shared).isEqualTo(mostAlone).isLessThanOrEqualTo(6);
  }

  /**
   * The oracle knows only plain rows. A linear term c is a row −c/τ far above the plane, and slopes
   * a and b are a row of weight a + b and the linear term (τ(a + b) − a)z.
   */
  private static double gap(Block all, Objective objective, double tau, double[] coefficients) {
    Block data = objective.reweighting().apply(all);
    List<double[]> design =
        new ArrayList<>(IntStream.range(0, data.rows()).mapToObj(data.design()::row).toList());
    double[] linear = objective.linear().length > 0 ? objective.linear().clone() : unit(0, 0);
    for (ExtraRow row : objective.extraRows()) {
      design.add(row.design());
      Arithmetic.addScaled(
          linear, tau * (row.slopeAbove() + row.slopeBelow()) - row.slopeAbove(), row.design());
    }
    design.add(Arithmetic.scaled(-1 / tau, linear));
    double[][] rows = design.toArray(double[][]::new);
    return Oracle.subgradientGap(
        rows,
        Stream.of(
                Arrays.stream(data.response()),
                objective.extraRows().stream().mapToDouble(ExtraRow::response),
                DoubleStream.of(1e12))
            .flatMapToDouble(part -> part)
            .toArray(),
        Arithmetic.times(rows, coefficients),
        Stream.of(
                Arrays.stream(data.weights()),
                objective.extraRows().stream()
                    .mapToDouble(row -> row.slopeAbove() + row.slopeBelow()),
                DoubleStream.of(1))
            .flatMapToDouble(part -> part)
            .toArray(),
        tau);
  }

  private record Collecting() implements Pass<Block, ArrayList<Block>> {
    @Override
    public ArrayList<Block> over(int partition, Iterator<Block> blocks) {
      ArrayList<Block> all = new ArrayList<>();
      blocks.forEachRemaining(all::add);
      return all;
    }

    @Override
    public ArrayList<Block> merge(ArrayList<Block> left, ArrayList<Block> right) {
      left.addAll(right);
      return left;
    }
  }
}
