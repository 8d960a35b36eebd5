package dev.qrp.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.local.LocalModel;
import dev.qrp.spark.GroupFitting;
import dev.qrp.testing.Csv;
import dev.qrp.testing.Spark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.assertj.core.groups.Tuple;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Groups of 1 to 3,000 rows under two columns, with null and awkward keys. The largest is too large
 * for a task.
 */
class GroupedTest {
  private static final String FORMULA = "y ~ bs(x, df = 4) + f";
  private static final List<String> SHOPS =
      Arrays.asList("big", "../=1+2'\"", "-", "", null, "😀3:", "single", "hollow");
  private static final int[] SIZES = {3000, 300, 40, 90, 150, 60, 1, 20};

  private static SparkSession spark;
  private static Dataset<Row> rows;
  private static GroupedQuantileRegressionModel model;

  @BeforeAll
  static void fit() {
    spark = Spark.local().newSession();
    spark.conf().set(GroupFitting.TASK_BYTES, "40k");
    Random random = new Random(1);
    List<Row> all = new ArrayList<>();
    for (int g = 0; g < SIZES.length; g++) {
      for (int i = 0; i < SIZES[g]; i++) {
        double x = g + random.nextDouble();
        all.add(
            RowFactory.create(
                all.size(),
                SHOPS.get(g),
                year(g),
                x,
                "f" + (g + i % 2),
                g == 7 || (i == 5 && g < 3) ? null : g * x + random.nextGaussian()));
      }
    }
    Collections.shuffle(all, random);
    rows =
        spark.createDataFrame(
            all,
            StructType.fromDDL("id int, shop string, year long, x double, f string, y double"));
    model =
        new GroupedQuantileRegression()
            .setFormula(FORMULA)
            .setGroupCols("shop", "YEAR")
            .setQuantileProbabilities(0.25, 0.75)
            .setDraws(100)
            .fit(rows);
  }

  private static Long year(int group) {
    return group == 2 ? null : Long.valueOf(2020L + group % 2);
  }

  private static Dataset<Row> only(Dataset<Row> table, int group) {
    return table.filter(table.col("shop").eqNullSafe(SHOPS.get(group)));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 4})
  void aGroupGetsTheFitThatItGetsAlone(int group) {
    QuantileRegressionModel alone =
        new QuantileRegression()
            .setFormula(FORMULA)
            .setQuantileProbabilities(0.25, 0.75)
            .setDraws(100)
            .setRefits(100)
            .fit(only(rows, group));
    QuantileRegressionModel taken = model.group(SHOPS.get(group), year(group));
    assertThat(taken.terms()).isEqualTo(alone.terms());
    assertThat(taken.summary().levels().get(1).loss())
        .isCloseTo(alone.summary().levels().get(1).loss(), withinPercentage(1e-9));
    for (String column : List.of("estimate", "std_error", "band_upper")) {
      assertThat(Spark.numbers(only(model.coefficientTable(), group), column))
          .as(column)
          .containsExactly(Spark.numbers(alone.coefficientTable(), column), within(1e-6));
    }
    assertThat(
            Spark.numbers(only(model.withQuantiles(rows, "q", 0.3), group).orderBy("id"), "q0.3"))
        .containsExactly(
            Spark.numbers(alone.withQuantiles(only(rows, group), "q", 0.3).orderBy("id"), "q0.3"),
            within(1e-9));
  }

  @Test
  void everyGroupIsListedAndProblemsAreCountedByKind() {
    List<Row> groups = model.groups().collectAsList();
    assertThat(model.groups().columns())
        .containsExactly("shop", "year", "rows", "optimal", "problem");
    assertThat(groups)
        .extracting(
            row -> row.getString(0),
            row -> row.get(1),
            row -> row.getLong(2),
            row -> row.getBoolean(3),
            row -> row.isNullAt(4))
        .containsExactlyInAnyOrderElementsOf(
            IntStream.range(0, SIZES.length)
                .mapToObj(g -> Tuple.tuple(SHOPS.get(g), year(g), (long) SIZES[g], g < 6, g < 6))
                .toList());
    assertThat(model.summary().warnings())
        .anyMatch(
            warning ->
                warning.startsWith(
                    "no fit for 1 group, as for shop \"hollow\", year \"2021\": no row is"
                        + " complete"))
        .anyMatch(warning -> warning.matches("in 3 groups, as in .*dropped 1 row with missing.*"));
    assertThatThrownBy(() -> model.group("single", 2020.0))
        .hasMessageContaining("has no fit, because");
    assertThatThrownBy(() -> model.group("big", 1999))
        .hasMessageContaining("no group with shop \"big\", year \"1999\"");
  }

  @Test
  void aRowWithoutAFitFollowsTheRuleForInvalidRows() {
    Dataset<Row> some =
        spark.sql(
            "select * from values ('big', 2020d, 0.5d, 'f0'), ('new', 2020d, 0.5d, 'f0'),"
                + " ('single', 2020d, 0.5d, 'f0'), ('big', 2020d, 0.5d, 'f9') as t(shop, year, x,"
                + " f)");
    assertThat(model.transform(some).filter("prediction is null").count()).isEqualTo(3);
    assertThat(model.copy(ParamMap.empty()).setHandleInvalid("skip").transform(some).count())
        .isEqualTo(1);
    assertThat(model.predictionWarnings(some.filter("shop = 'new'")))
        .singleElement()
        .asString()
        .contains("the model has no group with shop \"new\"");
    assertThatThrownBy(
            () -> model.copy(ParamMap.empty()).setHandleInvalid("error").transform(some).collect())
        .hasMessageContaining("cannot be predicted");
  }

  @Test
  void itIsEvaluatedByEachRowsOwnGroup() {
    List<FitSummary> fits =
        IntStream.range(0, 6).mapToObj(g -> model.group(SHOPS.get(g), year(g)).summary()).toList();
    assertThat(model.copy(ParamMap.empty()).setRearrange(false).evaluate(rows).rows().get(0).loss())
        .isCloseTo(
            fits.stream().mapToDouble(fit -> fit.levels().get(0).loss()).sum()
                / fits.stream().mapToLong(FitSummary::rows).sum(),
            withinPercentage(1e-8));
    assertThat(model.evaluateInterval(rows, 0.5).rows().get(0).coverage())
        .isCloseTo(0.5, within(0.02));
  }

  @Test
  void itIsSavedWholeAndNeverOverItself(@TempDir Path folder) throws IOException {
    Path saved = folder.resolve("a [model]*");
    model.save(saved.toString());
    GroupedQuantileRegressionModel loaded = GroupedQuantileRegressionModel.load(saved.toString());
    assertThat(loaded.summary()).isEqualTo(model.summary());
    assertThat(loaded.getGroupCols()).containsExactly("shop", "YEAR");
    assertThat(loaded.coefficientTable().collectAsList())
        .isEqualTo(model.coefficientTable().collectAsList());
    assertThatThrownBy(() -> loaded.write().overwrite().save(folder.toString()))
        .hasMessageContaining("cannot be saved there");
    assertThatThrownBy(() -> LocalModel.load(saved))
        .hasMessageContaining("holds a model for each group");
    try (Stream<Path> parts = Files.list(saved.resolve("data/groups"))) {
      Files.delete(
          parts
              .filter(file -> file.toString().endsWith(".parquet"))
              .max(Comparator.comparingLong(file -> file.toFile().length()))
              .orElseThrow());
    }
    assertThatThrownBy(() -> GroupedQuantileRegressionModel.load(saved.toString()))
        .hasMessageContaining("does not hold its 8 groups");
  }

  @Test
  void aReleasedModelGivesWhatItGaveWhenSaved() {
    Path folder = Csv.root().resolve("spark-core-module/src/test/resources/models/format-4/groups");
    assertThat(
            Spark.numbers(
                GroupedQuantileRegressionModel.load(folder + "/model").coefficientTable(),
                "band_upper"))
        .containsExactly(
            Csv.read(folder.resolve("coefficients.csv")).numbers("band_upper"), within(1e-9));
  }

  @Test
  void aMistakeInTheCallIsNoGroupsProblem() {
    GroupedQuantileRegression byShop = new GroupedQuantileRegression().setGroupCols("shop");
    assertThatThrownBy(() -> byShop.setFormula("y ~ log(-x)").fit(only(rows, 2)))
        .hasMessageContaining("no group can be fitted");
    assertThatThrownBy(
            () -> byShop.setGroupCols("term").fit(rows.withColumnRenamed("shop", "term")))
        .hasMessageContaining("Rename it");
  }
}
