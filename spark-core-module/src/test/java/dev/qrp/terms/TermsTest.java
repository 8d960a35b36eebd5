package dev.qrp.terms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.data.Frame;
import dev.qrp.data.LocalTable;
import dev.qrp.model.Fit;
import dev.qrp.model.Predictor;
import dev.qrp.testing.Data;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What terms learn, warn about and refuse. {@link ModelMatrixTest} compares their columns with R.
 */
class TermsTest {
  private static final int ROWS = 300;

  private static Data data() {
    return new Data()
        .with("y", Data.column(ROWS, i -> Math.sin(i)))
        .with("x", Data.column(ROWS, i -> i / 10.0))
        .with("id", Data.column(ROWS, i -> i % 7))
        .with(
            "g",
            IntStream.range(0, ROWS)
                .mapToObj(i -> List.of("a", "b", "c", "c").get(i % 4))
                .toList());
  }

  private static Description describe(Data data, String formula, Progress progress) {
    return Description.of(
        LocalTable.of(data.frame(), 3), data.spec(formula), true, Map.of(), progress);
  }

  private static List<String> warnings(Data data, String formula) {
    Progress progress = Progress.silent();
    describe(data, formula, progress);
    return progress.messages();
  }

  @ParameterizedTest
  @ValueSource(strings = {"y ~ . - ID", "y ~ . - Id + G", "y ~ x + g + ID - id"})
  void aNameIsRemovedInAnyCase(String formula) {
    assertThat(data().design(formula).names()).containsExactly("(Intercept)", "x", "gb", "gc");
    assertThat(warnings(data(), formula)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "y ~ . - idd; removes \"idd\", which matches no term",
        "y ~ log(x + 1) - x; removes \"x\"",
        "y ~ x + g - x:g; removes \"x:g\"",
        "y ~ I(g %in% c(\"a\", \"bb\")); \"g\" is never \"bb\". Did you mean \"b\"?",
        "y ~ cut(x, c(-9, -5, 10, 40)); no rows at \"(-9,-5]\"",
        "y ~ relevel(factor(id), 3); means the category \"2\""
      })
  void whatIsProbablyNotMeantIsAWarning(String formula, String warning) {
    assertThat(warnings(data(), formula)).singleElement().asString().contains(warning);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "y ~ lag(x, 24); Make the column first",
        "y ~ system(\"ls\"); \"system\"",
        "y ~ coalesce(x); at least two values",
        "y ~ x + (1 | g); random effects",
        "y ~ I(x %*% x); \"%*%\"",
        "y ~ I(x > 1 && x < 2); write &",
        "y ~ mgcv::s(x); ::",
        "y ~ x:offset(id); offset(id) can only be added",
        "y ~ x - offset(id); offset(id) can only be added",
        "y ~ log(bs(x)); bs(x) must be a term by itself",
        "y ~ poly(x, 2, coefs = 1); coefs must be R's list",
        "y ~ factor(g, exclude = \"a\"); exclude is not supported",
        "y ~ factor(g, levels = c(\"a\", \"b\")); does not list \"c\"",
        "y ~ relevel(factor(g), \"d\"); no category \"d\"",
        "y ~ C(factor(g), contr.treatment(4)); number of categories, 3",
        "y ~ cut(x, c(0, 10, 40)); no category where column \"x\" is 0",
        "y ~ offset(log(x)); not a finite number where column \"x\" is 0",
        "y ~ scale(0 * x + 0.1); the scale is zero",
        "y ~ I(g > \"a\"); orders text",
        "y ~ I(g + 1); \"g\" holds text",
        "y ~ bs(x, knots = 1:1e9); too many values",
        "y ~ poly(x, id, x, id, x, degree = 20); too many columns",
        "scale(y) ~ x; the response cannot"
      })
  void whatIsNotSupportedIsRefusedByName(String formula, String message) {
    assertThatThrownBy(() -> data().design(formula))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "bs(x, df = auto)", "ns(x, df = 4)", "piecewise(x)", "bs(x, df = 5, spacing = \"uniform\")",
            "fourier(x)", "poly(x, 3)",
        "scale(x)", "cut(x, 3)", "I(x - median(x))", "g", "as.numeric(factor(g))", "log(x + 1)"
      })
  void rowsOfWeightZeroTeachNothing(String term) {
    Data kept = data();
    int all = 20 * ROWS;
    List<String> groups = List.of(kept.frame().column("g").labels());
    Data padded =
        new Data()
            .with("y", Data.column(all, i -> i % 20 == 0 ? Math.sin(i / 20.0) : -999_999))
            .with("x", Data.column(all, i -> i % 20 == 0 ? i / 200.0 : -i))
            .with(
                "g",
                IntStream.range(0, all)
                    .mapToObj(i -> i % 20 == 0 ? groups.get(Math.min(2, i / 20 % 4)) : "A")
                    .toList())
            .with("w", Data.column(all, i -> i % 20 == 0 ? 1 + i % 3 : 0))
            .weightedBy("w");
    Progress progress = Progress.silent();
    Description found = describe(padded, "y ~ " + term, progress);
    Description expected = describe(kept, "y ~ " + term, Progress.silent());
    assertThat(found.design().names()).isEqualTo(expected.design().names());
    for (int row : new int[] {0, 141, 299}) {
      assertThat(found.design().rows(kept.frame()).row(row))
          .containsExactly(expected.design().rows(kept.frame()).row(row), within(1e-12));
    }
    assertThat(found.variables()).isEqualTo(expected.variables());
    assertThat(found.zeroWeightRows()).isEqualTo(all - ROWS);
    assertThat(progress.messages()).isEmpty();
  }

  @Test
  void newRowsAreScaledAndCutAsTheTrainingRowsWere() {
    Design design =
        new Data()
            .with("y", 1, 2, 3, 4, 5)
            .with("x", 0, 2, 4, 6, 8)
            .design("y ~ scale(x) + cut(x, 2)");
    Frame rows = new Data().with("x", 5, 9).frame();
    assertThat(design.rows(rows).row(0))
        .containsExactly(new double[] {1, 1 / Math.sqrt(10), 1}, within(1e-15));
    assertThat(design.problem(rows, 1))
        .contains("cut(x, 2) has no category where column \"x\" is 9");
  }

  @Test
  void anOffsetCountsInPredictions() {
    Fit fit =
        new Data()
            .with("x", 1, 2, 4, 8, 16)
            .with("y", Data.column(5, i -> i * Math.log(2) + (i * 3) % 5))
            .fit("y ~ offset(log(x))", 0.5);
    Predictor predictor = Predictor.of(fit, fit.taus(), true);
    Frame rows = new Data().with("x", Math.E, 0).frame();
    assertThat(predictor.quantiles(rows)[0]).containsExactly(new double[] {3}, within(1e-12));
    assertThat(predictor.quantiles(rows)[1]).isEmpty();
    assertThat(predictor.problem(rows, 1)).startsWith("offset(log(x)) is not a finite number");
  }

  @Test
  void theTypicalRowHasTheCommonestCategory() {
    assertThat(
            describe(data(), "y ~ I(g == \"a\") + relevel(factor(id), \"2\")", Progress.silent())
                .variables())
        .extracting(Description.Variable::typical)
        .containsExactly("c", "0");
  }

  @Test
  void codesThatAreKeptAsTextSortByValueInAFactor() {
    Data codes =
        new Data()
            .with("y", 1, 2, 3, 4)
            .with("v", List.of("10", "1.10", "2", "1.1"))
            .with("plain", List.of("10", "1", "2", "1"));
    assertThat(codes.design("y ~ factor(v)").categories("v"))
        .containsExactly("1.1", "1.10", "2", "10");
    assertThat(codes.design("y ~ v").categories("v")).containsExactly("1.1", "1.10", "10", "2");
    assertThat(codes.design("y ~ factor(plain)").categories("plain"))
        .containsExactly("1", "10", "2");
  }

  @ParameterizedTest
  @CsvSource({
    "-999999999, 40, -3, 5, true",
    "1e20, 1, -3, 5, true",
    "9.969209968386869e36, 1, 0, 1e9, true",
    "-3.4028234663852886e38, 3, 0, 1, true",
    "-9999, 1, 0, 1e6, true",
    "99, 12, 0, 18, true",
    "-32768, 2, -400, 8000, true",
    "9999.9, 5, 950, 1050, true",
    "99, 12, 0, 95, false",
    "99, 1, 0, 18, false",
    "999, 9, 5, 4000, false",
    "-99, 9, -80, 80, false",
    "12345678, 9, 0, 1, false",
    "1e20, 3, 1e17, 1e21, false"
  })
  void codesForMissingAreRefused(
      double code, int copies, double least, double greatest, boolean reported) {
    double[] values =
        Data.column(
            3_000,
            i ->
                i % 70 == 1 && i / 70 < copies
                    ? code
                    : least + (greatest - least) * (i * 7 % 3_000) / 2_999);
    for (String column : List.of("y", "x")) {
      Data data =
          new Data()
              .with("y", Data.column(3_000, Math::sin))
              .with("x", Data.column(3_000, Math::cos))
              .with(column, values);
      Description found = describe(data, "y ~ x", Progress.silent());
      found.checkCodes(new double[] {code});
      String refusal = Objects.toString(catchThrowable(() -> found.checkCodes(new double[0])), "");
      assertThat(
              refusal.matches(
                  ".*column \"" + column + "\" has \\S+ in " + copies + " row.*--not-na=.*"))
          .isEqualTo(reported);
      assertThat(refusal.isEmpty()).isNotEqualTo(reported);
    }
  }
}
