package dev.qrp.app.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.app.cli.Main;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;

/** One call of the command line, in this JVM. */
public record Run(int status, String out, String err, String progress) {
  public static final Path ROOT = Path.of(System.getProperty("qrp.root"));
  public static final Path ENGEL = ROOT.resolve("examples/data/engel.csv");

  static {
    System.setProperty("spark.ui.enabled", "false");
    System.setProperty("spark.driver.host", "127.0.0.1");
  }

  public static Run of(Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    StringWriter progress = new StringWriter();
    int status =
        Main.run(
            new PrintWriter(out),
            new PrintWriter(err),
            new PrintWriter(progress),
            Stream.of(arguments).map(Object::toString).toArray(String[]::new));
    return new Run(status, out.toString(), err.toString(), progress.toString());
  }

  @CanIgnoreReturnValue
  public static Run ok(Object... arguments) {
    Run run = of(arguments);
    assertThat(run.status).as(run.err).isZero();
    return run;
  }

  /** The session that commands share. */
  public static SparkSession spark() {
    return SparkSession.builder()
        .master("local[2]")
        .config("spark.sql.datetime.java8API.enabled", true)
        .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
        .getOrCreate();
  }

  /** One column of a CSV file whose cells have no commas. */
  public static List<String> column(Path file, String name) throws IOException {
    List<List<String>> lines =
        Files.readAllLines(file).stream().map(line -> List.of(line.split(",", -1))).toList();
    return lines.stream().skip(1).map(line -> line.get(lines.get(0).indexOf(name))).toList();
  }

  public void isRefusedWith(String... words) {
    assertThat(status).as(err).isEqualTo(2);
    assertThat(err.lines()).singleElement().asString().startsWith("error: ").contains(words);
  }
}
