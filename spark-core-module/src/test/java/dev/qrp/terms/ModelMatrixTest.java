package dev.qrp.terms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.matrix.RowMatrix;
import dev.qrp.model.Fit;
import dev.qrp.model.Predictor;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.testing.Csv;
import dev.qrp.testing.Data;
import dev.qrp.testing.WageRows;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Formulas against R. scripts/reference/formulas.R and scripts/reference/quantreg.R write the
 * expected values.
 */
class ModelMatrixTest {
  private static final Path REFERENCE =
      Csv.root().resolve("spark-core-module/src/test/resources/reference");
  private static final Data FEW = WageRows.every(70);
  private static final Data MANY = WageRows.every(7);

  private static Stream<List<String>> lines(Path file) throws IOException {
    return Files.readAllLines(file).stream().map(line -> List.of(line.split("\t")));
  }

  static Stream<List<String>> generated() throws IOException {
    return lines(
        Path.of(
            System.getProperty(
                "qrp.matrices", REFERENCE.resolve("model-matrices.tsv").toString())));
  }

  static Stream<List<String>> everyday() throws IOException {
    return lines(REFERENCE.resolve("everyday-formulas.tsv"));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("generated")
  void namesColumnsAndOffsetsEqualR(List<String> line) {
    String formula = line.get(0);
    Design design = FEW.design(formula);
    assertThat(design.names())
        .as(formula)
        .isEqualTo(IntStream.range(1, line.size() / 2).mapToObj(j -> line.get(2 * j)).toList());
    RowMatrix rows = design.rows(FEW.frame());
    List<double[]> columns = new ArrayList<>(List.of(design.offset(FEW.frame(), "", 0)));
    Arrays.stream(Arithmetic.identity(rows.width())).map(rows::times).forEach(columns::add);
    assertThat(columns.stream().mapToDouble(ModelMatrixTest::digest).toArray())
        .as(formula)
        .containsExactly(
            Data.column(columns.size(), j -> Double.parseDouble(line.get(2 * j + 1))),
            within(1e-8));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("everyday")
  void termsAndLossEqualQuantreg(List<String> line) {
    Fit fit = MANY.fit(line.get(0), 0.5);
    assertThat(fit.design().names()).isEqualTo(line.subList(2, line.size()));
    double[][] medians = Predictor.of(fit, fit.taus(), false).quantiles(MANY.frame());
    double[] wages = MANY.frame().numbers("wage");
    assertThat(
            Arithmetic.sum(
                Data.column(wages.length, i -> Math.abs(Math.log(wages[i]) - medians[i][0]) / 2)))
        .as(line.get(0))
        .isCloseTo(Double.parseDouble(line.get(1)), within(1e-7));
  }

  private static double digest(double[] column) {
    return Arithmetic.dot(column, Data.column(column.length, i -> Math.sin(i + 1)))
        / (1 + Arrays.stream(column).map(Math::abs).max().orElseThrow());
  }
}
