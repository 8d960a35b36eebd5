package dev.qrp.terms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Patterns;
import dev.qrp.matrix.GramSum;
import dev.qrp.matrix.Recoding;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.testing.Csv;
import dev.qrp.testing.Data;
import dev.qrp.testing.WageRows;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class DesignTest {
  private static final Data SOME = WageRows.every(70).with("y", new double[403]);

  static Stream<String> formulas() {
    return Csv.resource("reference/bases.csv").text("formula").stream().distinct();
  }

  @ParameterizedTest
  @MethodSource("formulas")
  void columnsAndNamesEqualR(String formula) {
    Csv expected = Csv.resource("reference/bases.csv").where("formula", formula);
    Design design = SOME.design("y ~ " + formula);
    assertThat(design.names()).isEqualTo(expected.text("term"));
    for (int row : new int[] {0, 150, 400}) {
      assertThat(design.rows(SOME.frame()).row(row))
          .containsExactly(expected.numbers("row" + row), within(1e-10));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "bs(x, df = 9)",
        "ns(log(x), df = 4)",
        "poly(x, 3)",
        "poly(x, log(x), degree = 2) + scale(x)",
        "tan(x / 5) + atan(x) + tanh(x) + asinh(x) + expm1(x) + log(x, 3) + log2(x) + log10(x)",
        "pmax(x^2, 3) + pmin(x, 2, 7 - x) + ifelse(x > 2, x^(x / 4), 1 / x) + I(x^2 %% 1.5) + I(x *"
            + " floor(x))",
        "fourier(x, 2, period = 3)",
        "piecewise(x, pieces = 3, degree = 2)",
        "bs(x, df = 5) * sqrt(x) + I(exp(x) / x^2)"
      })
  void derivativesEqualDifferenceQuotients(String term) {
    Design design =
        new Data()
            .with("x", Data.column(100, i -> 1 + i / 25.0))
            .with("y", new double[100])
            .design("y ~ " + term);
    for (double x : new double[] {0.7, 1.31, 2.77, 4.4, 5.6}) {
      Frame frame = new Data().with("x", x - 1e-5, x, x + 1e-5).frame();
      for (int order = 1; order <= 2; order++) {
        RowMatrix lower = design.derivative(frame, "x", order - 1);
        assertThat(design.derivative(frame, "x", order).row(1))
            .containsExactly(
                Arithmetic.combine(0.5e5, lower.row(2), -0.5e5, lower.row(0)), within(1e-5));
      }
    }
  }

  @Test
  void splinesAndFactorsAreStoredSparsely() {
    Design design = SOME.design("y ~ bs(wage, df = 60) + factor(experience)");
    assertThat(design.names()).hasSizeGreaterThan(100);
    assertThat(design.rows(SOME.frame()).entries()).isEqualTo(1 + 4 + 1);
  }

  @Test
  void aSplineContinuesAsAStraightLine() {
    Frame beyond = new Data().with("experience", 100, 200, 300).frame();
    Design design = SOME.design("y ~ bs(experience, df = 6)");
    RowMatrix rows = design.rows(beyond);
    assertThat(rows.row(1))
        .containsExactly(Arithmetic.combine(0.5, rows.row(0), 0.5, rows.row(2)), within(1e-10));
    assertThat(design.beyondKnots(beyond).cardinality()).isEqualTo(3);
  }

  @Test
  void aDesignThatIsLookedUpIsTheSame() {
    Random random = new Random(5);
    for (int doses : new int[] {4, 400}) {
      Data data =
          new Data()
              .with("y", Data.column(1024, i -> random.nextGaussian()))
              .with("dose", Data.column(1024, i -> 1000 + random.nextInt(doses)))
              .with(
                  "g",
                  IntStream.range(0, 1024)
                      .mapToObj(i -> List.of("Aa", "BB", "c").get(random.nextInt(3)))
                      .toList());
      Design design = data.design("y ~ g * poly(dose, 2) + I(dose^3)");
      Recoding recoding = Recoding.standardising(design.rows(data.frame()), true);
      RowMatrix plain = recoding.apply(design.rows(data.frame()));
      RowMatrix found = recoding.apply(design.block(data.frame()).design());
      double[] plane = Data.column(plain.width(), j -> random.nextGaussian());
      double[] weights = Data.column(1024, i -> random.nextDouble());
      double[][] gram = new GramSum(plain.width()).add(plain, weights).total();
      double[][] totals = new double[2][plain.width()];
      plain.addTransposeTimes(weights, totals[0]);
      found.addTransposeTimes(weights, totals[1]);
      assertThat(
              Patterns.of(data.frame(), List.of(Field.variable("g"), Field.variable("dose")))
                  .isPresent())
          .isEqualTo(doses == 4);
      assertThat(found.times(plane)).containsExactly(plain.times(plane), within(1e-12));
      assertThat(totals[1]).containsExactly(totals[0], within(1e-9));
      assertThat(found.quadraticForms(gram))
          .containsExactly(plain.quadraticForms(gram), within(1e-8));
      assertThat(Arithmetic.times(new GramSum(plain.width()).add(found, weights).total(), plane))
          .containsExactly(Arithmetic.times(gram, plane), within(1e-8));
    }
  }
}
