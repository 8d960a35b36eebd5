package dev.qrp.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.app.study.MarkdownTable;
import dev.qrp.app.testing.Run;
import dev.qrp.options.Feature;
import dev.qrp.options.FitKind;
import dev.qrp.options.Option;
import dev.qrp.options.Options;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Holds the tables of docs/options.md to the code. With -Dqrp.rewrite=true it writes them. */
class DeclarationsTest {
  private static void holds(MarkdownTable table, String name) throws IOException {
    if (Boolean.getBoolean("qrp.rewrite")) {
      table.writeTo("options.md", name);
    }
    assertThat(Run.ROOT.resolve("docs/options.md"))
        .content(UTF_8)
        .contains("<!-- " + name + " -->\n" + table + "<!-- end -->");
  }

  private static String code(String text) {
    return text.isEmpty() ? "" : "`" + text + "`";
  }

  @Test
  void theManualListsEveryOption() throws IOException {
    MarkdownTable table = new MarkdownTable("Parameter", "Flag", "Default", "Meaning");
    Options.in(Option.Scope.values())
        .forEach(
            option ->
                table.row(
                    code(option.name()),
                    code(option.flag()),
                    code(option.shownDefault()),
                    option.help()));
    holds(table, "options");
  }

  @Test
  void theManualShowsWhatEachKindOfFitSupports() throws IOException {
    MarkdownTable table =
        new MarkdownTable(
            Stream.concat(
                    Stream.of(""),
                    Stream.of(FitKind.values()).map(kind -> StringUtils.capitalize(kind.words())))
                .toArray(String[]::new));
    for (Feature feature : Feature.values()) {
      table.row(
          StringUtils.capitalize(feature.words()),
          Stream.of(FitKind.values()).map(kind -> kind.supports(feature) ? "yes" : "no"));
    }
    holds(table, "support");
  }

  /** The table is only true if the command obeys it. */
  @ParameterizedTest
  @EnumSource(FitKind.class)
  void whatTheTableDeniesIsRefusedByName(FitKind kind, @TempDir Path folder) throws IOException {
    String model =
        switch (kind) {
          case PLAIN -> "--formula=foodexp~income";
          case CURVES -> "--formula=foodexp~s(income)";
          case LASSO -> "--formula=foodexp~income --lasso=0.01";
          case FOCUS -> "--formula=foodexp~income+log(income) --lasso=0.01 --focus=income";
          case PANEL -> "--formula=log(foodexp)~log(income)|unit";
          case CENSORED -> "--formula=foodexp~income --censored-above=900";
          case SURVIVAL -> "--formula=Surv(foodexp,unit>2)~income";
          case INSTRUMENTS -> "--formula=foodexp~1|income~sqrt(again)";
          case PANEL_WITH_INSTRUMENTS -> "--formula=foodexp~1|unit|income~sqrt(again)";
        };
    Path rows = folder.resolve("rows.csv");
    List<String> lines = Files.readAllLines(Run.ENGEL);
    Files.write(
        rows,
        IntStream.range(0, lines.size())
            .mapToObj(
                i ->
                    lines.get(i)
                        + (i == 0
                            ? ",unit,again"
                            : ","
                                + i % 30
                                + ","
                                + lines.get(i).substring(0, lines.get(i).indexOf(','))))
            .toList());
    Map.of(
            Feature.AVERAGE,
            "fit --method=average",
            Feature.ERRORS,
            "fit --se=window",
            Feature.ERRORS_WITHOUT_PENALTY,
            "fit --se=nid",
            Feature.ERRORS_BY_KERNEL,
            "fit --se=ker",
            Feature.JACKKNIFE,
            "fit --jackknife",
            Feature.MOMENTS,
            "fit --method=moments",
            Feature.ROUNDING,
            "fit --rounded=0.01",
            Feature.PLAN,
            "plan")
        .forEach(
            (feature, call) -> {
              Run run =
                  Run.of(
                      Stream.concat(
                              Stream.of(
                                  (call + " " + model + " --taus=0.5 --draws=100").split(" ")),
                              Stream.of(
                                  "--input", rows, "--output", folder.resolve(feature.name())))
                          .toArray());
              if (kind.supports(feature)) {
                assertThat(run.status()).as(run.err()).isZero();
              } else {
                run.isRefusedWith(
                    !kind.hasUnits() && (feature == Feature.JACKKNIFE || feature == Feature.MOMENTS)
                        ? "only a panel"
                        : kind.words(),
                    feature.words());
              }
            });
  }

  @Test
  void theNoticeNamesEveryBundledLibrary() throws IOException {
    Path module = Run.ROOT.resolve("spark-app-module");
    List<String> bundled =
        Pattern.compile("<include>((?!dev.qrp)[^<]*:[^<]*)</include>")
            .matcher(Files.readString(module.resolve("pom.xml")))
            .results()
            .map(found -> found.group(1))
            .toList();
    assertThat(Files.readAllLines(module.resolve("src/main/resources/META-INF/NOTICE.txt")))
        .containsAll(bundled);
    assertThat(bundled).isNotEmpty();
  }
}
