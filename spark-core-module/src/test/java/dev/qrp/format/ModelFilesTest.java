package dev.qrp.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.qrp.common.InputException;
import dev.qrp.model.Fit;
import dev.qrp.model.Predictor;
import dev.qrp.testing.Data;
import dev.qrp.testing.WageRows;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ModelFilesTest {
  private static final Data WAGES = WageRows.every(70);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "log(wage) ~ 1",
        "wage ~ 0 + region:bs(experience, df = 4, intercept = TRUE) + offset(education /"
            + " sd(education))",
        "wage ~ cut(experience, c(-Inf, 10, Inf), right = FALSE) * scale(education) +"
            + " ordered(region)",
        "wage ~ poly(education, experience, degree = 2) + C(factor(region), base = 3) + I(smsa =="
            + " parttime)",
        "wage ~ ns(experience, df = 3, intercept = TRUE) + fourier(education) +"
            + " piecewise(education, 2)"
      })
  void aModelIsReadAsItWasWritten(String formula) throws IOException {
    Fit fit = WAGES.fit(formula, 0.25, 0.5);
    MemoryFolder folder = MemoryFolder.of(fit);
    Fit read = ModelFiles.read(folder);
    assertThat(read.design().names()).isEqualTo(fit.design().names());
    assertThat(read.design().spans()).isEqualTo(fit.design().spans());
    assertThat(predictions(read)).isDeepEqualTo(predictions(fit));
    assertThat(read.design().spec().response(WAGES.frame()))
        .isEqualTo(fit.design().spec().response(WAGES.frame()));
    assertThat(read)
        .usingRecursiveComparison()
        .withComparatorForType(Double::compare, Double.class)
        .ignoringFields("design")
        .isEqualTo(fit);
    assertThat(MemoryFolder.json(MemoryFolder.of(read))).isEqualTo(MemoryFolder.json(folder));
  }

  @Test
  void theFormulaIsNotParsedAgain() throws IOException {
    Fit fit = WAGES.fit("wage ~ education + smsa", 0.5);
    MemoryFolder folder = MemoryFolder.of(fit);
    String json =
        new String(MemoryFolder.json(folder), UTF_8)
            .replace("wage ~ education + smsa", "no formula");
    Fit read = ModelFiles.read(folder.withJson(json.getBytes(UTF_8)));
    assertThat(read.design().spec().formula().text()).isEqualTo("no formula");
    assertThat(predictions(read)).isDeepEqualTo(predictions(fit));
  }

  /** Fails if a record of the format is changed without a new version. */
  @Test
  void theFixtureOfThisVersionIsWrittenAsItIsStored() throws IOException {
    Folder fixture = SavedModelFuzzer.fixture("format-" + Fits.VERSION + "/terms/model");
    assertThat(Json.MAPPER.readTree(MemoryFolder.json(MemoryFolder.of(ModelFiles.read(fixture)))))
        .isEqualTo(Json.MAPPER.readTree(MemoryFolder.json(fixture)));
  }

  @Test
  void releaseOneKeepsItsOwnReadingOfAFormula() {
    assertThat(
            ModelFiles.read(SavedModelFuzzer.fixture("format-1/minus-id/model")).design().names())
        .containsExactly("(Intercept)", "x", "id");
  }

  @ParameterizedTest
  @CsvSource({
    "data/fit.json.gz, 0",
    "data/fit.json.gz, 200",
    "data/covariance.bin.gz, 0",
    "data/covariance.bin.gz, 30"
  })
  void aStorageFailureIsNotDamage(String failing, int afterBytes) throws IOException {
    MemoryFolder sound = MemoryFolder.of(WAGES.fit("wage ~ education", 0.5));
    IOException failure = new IOException("connection reset");
    InputStream broken =
        new InputStream() {
          @Override
          public int read() throws IOException {
            throw failure;
          }

          @Override
          public int read(byte[] bytes, int from, int length) throws IOException {
            throw failure;
          }
        };
    Folder folder =
        new Folder() {
          @Override
          public InputStream open(String name) throws IOException {
            return name.equals(failing)
                ? new SequenceInputStream(
                    new ByteArrayInputStream(sound.files().get(name), 0, afterBytes), broken)
                : sound.open(name);
          }

          @Override
          public String place() {
            return "a server";
          }
        };
    assertThatThrownBy(() -> ModelFiles.read(folder))
        .isInstanceOf(UncheckedIOException.class)
        .hasCause(failure);
  }

  /** Found by fuzzing: Jackson would read such text as null. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "\"atoms\":[0]; \"atoms\":[\"\"]",
        "\"full\":[false]; \"full\":[\"null\"]",
        "\"combinations\":[[]; \"combinations\":[\"\""
      })
  void textInPlaceOfAValueIsDamage(String sound, String damaged) throws IOException {
    MemoryFolder folder = MemoryFolder.of(WAGES.fit("wage ~ education", 0.5));
    MemoryFolder edited =
        folder.withJson(
            new String(MemoryFolder.json(folder), UTF_8).replace(sound, damaged).getBytes(UTF_8));
    assertThatThrownBy(() -> ModelFiles.read(edited))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("damaged");
  }

  @Property(tries = 600, seed = "1")
  void anEditedModelPredictsOrIsRefused(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    byte[] edits = new byte[6 + 5 * random.nextInt(2)];
    random.nextBytes(edits);
    SavedModelFuzzer.fuzzerTestOneInput(edits);
  }

  private static double[][] predictions(Fit fit) {
    return Predictor.of(fit, fit.taus(), false).quantiles(WAGES.frame());
  }
}
