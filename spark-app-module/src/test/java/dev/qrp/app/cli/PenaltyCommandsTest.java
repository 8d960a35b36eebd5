package dev.qrp.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.qrp.app.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The lasso from the command line, on y = d + 2 x1 + noise, where x1 also drives d. */
class PenaltyCommandsTest {
  @TempDir static Path folder;

  @BeforeAll
  static void fit() throws IOException {
    Random random = new Random(1);
    List<String> lines = new ArrayList<>(List.of("y,d,x1,x2,<b>x3"));
    for (int i = 0; i < 400; i++) {
      double x = random.nextGaussian();
      double d = x + random.nextGaussian();
      lines.add(
          DoubleStream.of(
                  d + 2 * x + random.nextGaussian(),
                  d,
                  x,
                  random.nextGaussian(),
                  random.nextGaussian())
              .mapToObj(Double::toString)
              .collect(Collectors.joining(",")));
    }
    Files.write(folder.resolve("rows.csv"), lines);
    assertThat(fit("focus", "--lasso", "auto", "--focus", "d").out())
        .contains("Only the focus has standard errors");
    assertThat(fit("cv", "--lasso", "cv", "--folds", 3).out()).contains("chosen by cv", "path.csv");
  }

  private static Run fit(String name, Object... flags) {
    return Run.of(
        Stream.concat(
                Stream.of(
                    "fit",
                    "--input",
                    folder.resolve("rows.csv"),
                    "--formula",
                    "y ~ .",
                    "--taus",
                    "0.3,0.5",
                    "--output",
                    folder.resolve(name)),
                Stream.of(flags))
            .toArray());
  }

  @Test
  void onlyTheFocusHasErrors() throws IOException {
    Path file = folder.resolve("focus/coefficients.csv");
    assertThat(Run.column(file, "estimate").subList(6, 8).stream().map(Double::valueOf))
        .containsOnly(0.0);
    for (String column : List.of("std_error", "lower", "band_upper")) {
      List<String> cells = Run.column(file, column);
      assertThat(IntStream.range(0, 10).filter(row -> !cells.get(row).isEmpty()))
          .containsExactly(2, 3);
      assertThat(Run.column(folder.resolve("cv/coefficients.csv"), column)).containsOnly("");
    }
  }

  @Test
  void aQuestionHasErrorsOnlyIfItIsAboutTheFocus() throws IOException {
    Path model = folder.resolve("focus");
    Path answer = folder.resolve("answer.csv");
    assertThat(Run.ok("curve", "--model", model, "--contrast", "d=2,0", "--output", answer).err())
        .doesNotContain("warning");
    assertThat(Double.parseDouble(Run.column(answer, "std_error").get(0)))
        .isCloseTo(
            2
                * Double.parseDouble(
                    Run.column(model.resolve("coefficients.csv"), "std_error").get(2)),
            within(1e-12));
    Run.ok("test", "--model", model, "--term", "d", "--null", "constant");
    Run.ok("kernel", "--model", model, "--loadings", "0,1,0,0,0");
    for (String target : List.of("--derivative=x1", "--contrast=x2=1,0", "--quiet")) {
      assertThat(Run.ok("curve", "--model", model, target, "--output", answer, "--overwrite").err())
          .contains("the lasso chose its terms");
      assertThat(Run.column(answer, "std_error")).containsOnly("");
    }
    Run.of("test", "--model", model, "--term", "x1", "--null", "zero")
        .isRefusedWith("the lasso chose its terms");
    Run.of("kernel", "--model", model, "--loadings", "0,1,0,1,0")
        .isRefusedWith("the lasso chose its terms");
  }

  @Test
  void crossValidationWritesItsPathAndALaterFitRemovesIt() throws IOException {
    Path path = folder.resolve("cv/path.csv");
    assertThat(Files.readAllLines(path).get(0))
        .isEqualTo("tau,lambda,nonzero,loss,cv_loss,cv_std_error");
    JsonNode penalties =
        new ObjectMapper().readTree(folder.resolve("cv/fit.json").toFile()).get("penalties");
    assertThat(Run.column(path, "lambda").stream().map(Double::valueOf))
        .contains(penalties.get(1).get("lambda").asDouble());
    assertThat(Files.readString(folder.resolve("cv/report.html")))
        .contains("Cross-validated loss, ", "Path, ")
        .doesNotContain("<b>x3", "Least squares", "NaN");

    assertThat(fit("again", "--lasso", "cv", "--lambdas", "0.1").status()).isZero();
    assertThat(fit("again", "--lasso", "1e-2", "--overwrite").status()).isZero();
    assertThat(folder.resolve("again/path.csv")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource({
    "--lasso -1, must be a positive number",
    "--lasso 1e999, must be a positive number",
    "--lasso best, no rule for the lasso",
    "--focus d, needs the lasso",
    "--lasso 0.1 --folds 3, need the lasso's rule",
    "--lasso cv --folds 1, from 2 to 100",
    "--no-standardize, needs --lasso",
    "--lasso 0.1 --se boot, have no valid standard errors",
    "--lasso 0.1 --method average, It needs the method",
    "--lasso 0.1 --focus e, no coefficient or term",
    "--lasso 0.1 --focus (Intercept), cannot be in the focus"
  })
  void refusesWhatMakesNoSense(String flags, String message) {
    fit("refused", (Object[]) flags.split(" ")).isRefusedWith(message);
  }

  @Test
  void theFocusSplitsOnlyBetweenTerms() {
    assertThat(OptionFlags.terms("a, bs(x, df = 4),`b,(`:c"))
        .containsExactly("a", "bs(x, df = 4)", "`b,(`:c");
  }
}
