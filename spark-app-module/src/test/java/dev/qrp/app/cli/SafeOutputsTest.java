package dev.qrp.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.output.Output;
import dev.qrp.app.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No command loses a file, or shows one to more people than the user does. */
class SafeOutputsTest {
  @TempDir Path folder;
  private Path fit;

  private Run fit(Object input, String... flags) {
    return Run.of(
        Stream.concat(
                Stream.of("fit", "--quiet", "--input", input, "--output", fit, "--draws=100"),
                Stream.concat(
                    Stream.of("--formula=foodexp~income", "--taus=0.5"), Stream.of(flags)))
            .toArray());
  }

  private Run run(String call, Object... more) {
    String filled = call.replace("FIT", fit.toString()).replace("ROWS", Run.ENGEL.toString());
    return Run.of(
        Stream.concat(Stream.of((filled + " --quiet").split(" ")), Stream.of(more)).toArray());
  }

  private static String mode(Path path) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
  }

  @BeforeEach
  void fitOnce() {
    fit = folder.resolve("fit");
    assertThat(fit(Run.ENGEL).status()).isZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "predict --model FIT --input ROWS --output",
        "evaluate --model FIT --input ROWS --output",
        "curve --model FIT --output",
        "table --model FIT --output",
        "export --model FIT --dialect duckdb --from t --output"
      })
  void aFileIsReplacedOnlyOnRequestAndStaysPrivate(String call) throws IOException {
    Path file = Files.writeString(folder.resolve("mine.csv"), "mine");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
    run(call + " " + file).isRefusedWith("--overwrite");
    assertThat(file).hasContent("mine");
    assertThat(run(call + " " + file, "--overwrite").status()).isZero();
    assertThat(Files.size(file)).isGreaterThan(20);
    assertThat(mode(file)).isEqualTo("rw-------");
    assertThat(folder.toFile().list()).containsOnly("fit", "mine.csv");
  }

  @ParameterizedTest
  @ValueSource(strings = {"points/a.csv", "fit/coefficients.csv", "fit/model/a.csv", "link.csv"})
  void anInputIsNeverReplaced(String output) throws IOException {
    Path points = Files.createDirectory(folder.resolve("points")).resolve("a.csv");
    Files.writeString(points, "income\n500\n");
    Files.createSymbolicLink(folder.resolve("link.csv"), points);
    run(
            "curve --model FIT --overwrite",
            "--at",
            folder + "/points/*.csv",
            "--output",
            folder.resolve(output))
        .isRefusedWith("also the input");
    assertThat(points).hasContent("income\n500\n");
  }

  @Test
  void aUsersFileWithOneOfOurNamesIsKept() throws IOException {
    Path own = Files.copy(Run.ENGEL, fit.resolve("groups.csv"));
    assertThat(fit(own, "--overwrite").status()).isZero();
    assertThat(own).hasSameTextualContentAs(Run.ENGEL);
    Path path = Files.writeString(fit.resolve("path.csv"), "mine");
    fit(Run.ENGEL, "--overwrite", "--se=none", "--lasso=cv", "--lambdas=1,2")
        .isRefusedWith("path.csv");
    assertThat(path).hasContent("mine");
    assertThat(run("curve --model FIT").status()).isZero();
  }

  /** A mount and a shell hold the folder itself. */
  @Test
  void aReplacedFolderIsTheSameFolder() throws IOException {
    Files.setPosixFilePermissions(fit, PosixFilePermissions.fromString("rwx------"));
    Object before = Files.readAttributes(fit, BasicFileAttributes.class).fileKey();
    assertThat(fit(Run.ENGEL, "--overwrite").status()).isZero();
    assertThat(Files.readAttributes(fit, BasicFileAttributes.class).fileKey()).isEqualTo(before);
    assertThat(mode(fit)).isEqualTo("rwx------");
    assertThat(fit.toFile().list())
        .containsOnly("coefficients.csv", "fit.json", "model", "report.html");
  }

  @Test
  void aNewOutputHasThePermissionsOfAnyNewFile() throws IOException {
    Output.file(Engine.of(Run.spark()), folder + "/a.csv", false)
        .write(
            staging -> {
              staging.write("text");
              // As Hadoop does under a umask of its own.
              Files.setPosixFilePermissions(
                  ((RawLocalFileSystem) staging.system()).pathToFile(staging.path()).toPath(),
                  PosixFilePermissions.fromString("rwxrwxrwx"));
            });
    assertThat(mode(folder.resolve("a.csv")))
        .isEqualTo(mode(Files.createFile(folder.resolve("b"))));
  }

  @ParameterizedTest
  @ValueSource(strings = {".qrp-clearing", ".qrp-arriving"})
  void aMoveThatWasCutShortIsFinished(String stage) throws IOException {
    Path staged = Files.createDirectory(fit.resolve(stage));
    for (String entry : fit.toFile().list((parent, name) -> !name.equals(stage))) {
      if (stage.endsWith("clearing") || !entry.equals("report.html")) {
        Files.move(fit.resolve(entry), staged.resolve(entry));
      }
    }
    if (stage.endsWith("clearing")) {
      Files.writeString(fit.resolve("report.html"), "old");
    }
    run("curve --model FIT").isRefusedWith("being replaced");
    fit(Run.ENGEL).isRefusedWith("--overwrite");
    assertThat(fit.resolve("report.html")).content().contains("foodexp");
    assertThat(run("curve --model FIT").status()).isZero();
  }

  @Test
  void aFullDiskIsOneLineAndCostsNothing() throws IOException {
    Output output = Output.fit(Engine.of(Run.spark()), fit.toString(), true);
    Output.Content filling =
        staging -> {
          staging.child("fit.json").write("half");
          throw new IOException("No space left on device");
        };
    assertThatThrownBy(() -> output.write(filling))
        .hasMessage(fit + " cannot be written: No space left on device.")
        .matches(Mistakes::isFullDisk);
    assertThat(fit.toFile().list()).hasSize(4);
    assertThat(run("curve --model FIT").status()).isZero();
  }

  @Test
  void aReportShowsNoSettingAndNoCredentials() {
    assertThat(
            ShownCall.of(
                List.of(
                    "fit",
                    "--conf",
                    "spark.my.api=SECRET",
                    "--conf=spark.jdbc=jdbc:x://h;pw=SECRET",
                    "--input=s3a://KEY:SEC/RET@bucket/a.csv",
                    "--input",
                    "https://host/a.csv?sig=SECRET@b",
                    "--formula",
                    "y ~ x")))
        .isEqualTo(
            "qrp fit --conf spark.my.api=... --conf=spark.jdbc=... '--input=s3a://...@bucket/a.csv'"
                + " --input 'https://host/a.csv?...' --formula 'y ~ x'");
  }

  @Test
  void aRunningSessionIsLeftAsItWas() {
    Run.spark().conf().set("spark.sql.session.timeZone", "Asia/Tokyo");
    try {
      assertThat(fit(Run.ENGEL, "--overwrite", "--master=local[2]").status()).isZero();
      assertThat(Run.spark().conf().get("spark.sql.session.timeZone")).isEqualTo("Asia/Tokyo");
    } finally {
      Run.spark().conf().set("spark.sql.session.timeZone", "UTC");
    }
  }
}
