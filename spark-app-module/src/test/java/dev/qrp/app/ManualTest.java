package dev.qrp.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.app.testing.Run;
import dev.qrp.common.Names;
import dev.qrp.common.Warning;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.QuantileRegressionModel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import scala.tools.nsc.Main;

/**
 * Runs every scripts/qrp line of the README and the docs, in order, and finds their Java in
 * examples/.
 */
class ManualTest {
  private static final Pattern WORD = Pattern.compile("'([^']*)'|(\\S+)");

  private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?([eE]-?\\d+)?");

  @TempDir static Path folder;

  static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.walk(Run.ROOT.resolve("docs"))) {
      return Stream.concat(
              Stream.of(Run.ROOT.resolve("README.md"), Run.ROOT.resolve("CHANGELOG.md")),
              docs.filter(page -> page.toString().endsWith(".md")).sorted())
          .toList();
    }
  }

  private static List<String> blocks(Path page, String language) throws IOException {
    return Pattern.compile("(?s)```" + language + "\n(.*?)```")
        .matcher(Files.readString(page))
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  /** A block of text after some commands is the start of what the last one prints. */
  @ParameterizedTest
  @MethodSource("pages")
  void commandsRunAndPrintWhatThePageShows(Path page) throws IOException {
    for (MatchResult example :
        Pattern.compile("(?s)```sh\n(.*?)```(?:\n\n```text\n(.*?)```)?")
            .matcher(Files.readString(page))
            .results()
            .toList()) {
      String printed = "";
      for (String line :
          example
              .group(1)
              .replace("\\\n", " ")
              .lines()
              .filter(text -> text.startsWith("scripts/qrp "))
              .toList()) {
        printed =
            Run.ok(
                    WORD.matcher(line)
                        .results()
                        .skip(1)
                        .map(word -> located(word.group(1) == null ? word.group(2) : word.group(1)))
                        .toArray())
                .out();
      }
      if (example.group(2) != null) {
        assertShows(example.group(2), printed);
      }
    }
  }

  /**
   * Simulated numbers, and a minimiser that is not unique, may differ a little between machines.
   */
  private static void assertShows(String shown, String printed) {
    UnaryOperator<String> words =
        text -> NUMBER.matcher(text).replaceAll("").replaceAll("[-*\\s]", "");
    assertThat(words.apply(printed)).startsWith(words.apply(shown));
    Function<String, double[]> numbers =
        text ->
            NUMBER
                .matcher(text)
                .results()
                .mapToDouble(number -> Double.parseDouble(number.group()))
                .toArray();
    double[] expected = numbers.apply(shown);
    double[] found = numbers.apply(printed);
    for (int i = 0; i < expected.length; i++) {
      assertThat(found[i])
          .as(printed)
          .isCloseTo(expected[i], within(0.1 * Math.abs(expected[i]) + 0.02));
    }
  }

  @Test
  void eachKindOfWarningIsExplainedUnderItsHeading() throws IOException {
    String[] sections =
        Files.readString(Run.ROOT.resolve("docs/warnings.md")).split("## Notes", -1);
    for (Warning.Kind kind : Warning.Kind.values()) {
      assertThat(sections[kind.isNote() ? 1 : 0]).contains("`" + Names.word(kind) + "`");
    }
  }

  /** Outputs go to a scratch folder, and so do those that a config file names. */
  private static String located(String word) {
    if (word.startsWith("conf/")) {
      try {
        return Files.writeString(
                folder.resolve("flags"),
                Files.readString(Run.ROOT.resolve(word))
                    .replace("= out/", "= " + folder + "/out/")
                    .replace("= examples/", "= " + Run.ROOT + "/examples/"))
            .toString();
      } catch (IOException failure) {
        throw new UncheckedIOException(failure);
      }
    }
    return word.startsWith("out/")
        ? folder.resolve(word).toString()
        : word.matches("\\w+=out/.*")
            ? word.replace("=", "=" + folder + "/")
            : word.startsWith("examples/") ? Run.ROOT.resolve(word).toString() : word;
  }

  @ParameterizedTest
  @MethodSource("pages")
  void snippetsComeFromTheExamples(Path page) throws IOException {
    StringBuilder examples = new StringBuilder();
    try (Stream<Path> files = Files.walk(Run.ROOT.resolve("examples/src"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        examples.append(Files.readString(file).replaceAll("\\s", ""));
      }
    }
    for (String snippet : blocks(page, "(?:java|scala)")) {
      assertThat(examples.indexOf(snippet.replaceAll("\\s", ""))).as(snippet).isNotNegative();
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void linksLeadToAFileAndAHeading(Path page) throws IOException {
    for (MatchResult link :
        Pattern.compile("]\\((?!https?:)([^)#]*)#?([^)]*)\\)")
            .matcher(Files.readString(page))
            .results()
            .toList()) {
      Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
      assertThat(target).exists();
      if (!link.group(2).isEmpty()) {
        assertThat(
                Files.readAllLines(target).stream()
                    .filter(line -> line.startsWith("#"))
                    .map(
                        line ->
                            line.toLowerCase(Locale.ROOT)
                                .replaceAll("[^-\\w ]", "")
                                .strip()
                                .replace(' ', '-')))
            .as(link.group())
            .contains(link.group(2));
      }
    }
  }

  @Test
  void theTableOfCallsNamesOnlyPublicMethods() throws IOException {
    List<String> methods =
        Stream.of(QuantileRegression.class, QuantileRegressionModel.class)
            .flatMap(type -> Stream.of(type.getMethods()))
            .map(Method::getName)
            .toList();
    List<String> named =
        Files.readAllLines(Run.ROOT.resolve("docs/java.md")).stream()
            .dropWhile(line -> !line.equals("| Command | Call |"))
            .takeWhile(line -> line.startsWith("|"))
            .map(
                line -> line.substring(line.indexOf('|', 1)).replaceFirst("with the metrics.*", ""))
            .flatMap(calls -> Pattern.compile("`([a-z]\\w*)[(`]").matcher(calls).results())
            .map(call -> call.group(1))
            .toList();
    assertThat(named).hasSizeGreaterThan(25).isSubsetOf(methods);
  }

  @Test
  void theJavaExamplesRun() throws Exception {
    QuantileRegressionModel model =
        example.Wages.analyse(
            Run.spark(),
            Run.ROOT.resolve("examples/data/cps1988.csv").toString(),
            folder + "/model");
    assertThat(model.summary().rows()).isEqualTo(28_155);
    Path arrivals = Files.createDirectory(folder.resolve("arrivals"));
    Files.writeString(arrivals.resolve("a.json"), "{\"education\": 12, \"experience\": 10}\n");
    StreamingQuery query =
        example.Streaming.score(Run.spark(), folder + "/model", arrivals.toString())
            .writeStream()
            .format("memory")
            .queryName("scored")
            .start();
    query.processAllAvailable();
    query.stop();
    assertThat(Run.spark().table("scored").first().<Double>getAs("prediction"))
        .isEqualTo(example.Service.quantiles(folder + "/model")[2])
        .isEqualTo(
            model
                .transform(Run.spark().sql("select 12 as education, 10 as experience"))
                .first()
                .<Double>getAs("prediction"));
  }

  @Test
  void theScalaExampleCompiles() throws IOException {
    assertThat(
            Main.process(
                new String[] {
                  "-classpath",
                  System.getProperty("java.class.path"),
                  "-d",
                  Files.createDirectory(folder.resolve("scala")).toString(),
                  Run.ROOT.resolve("examples/src/main/scala/Engel.scala").toString()
                }))
        .isTrue();
  }
}
