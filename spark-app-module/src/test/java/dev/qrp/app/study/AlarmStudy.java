package dev.qrp.app.study;

import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.LocalTable;
import dev.qrp.estimators.Estimator;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How often the warnings about ties, limits and dependence fire on sound fits: rows drawn
 * independently from the populations of the coverage study. The arguments are the folder of the
 * real data, and the replications.
 */
public final class AlarmStudy {
  private static final List<Warning.Kind> KINDS =
      List.of(
          Warning.Kind.DEPENDENCE_ALLOWED_FOR,
          Warning.Kind.ROUNDED_RESPONSE,
          Warning.Kind.HEAPED_RESPONSE,
          Warning.Kind.CENSORED_RESPONSE);

  private AlarmStudy() {}

  public static void main(String[] arguments) throws IOException {
    int count = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 100;
    MarkdownTable table =
        new MarkdownTable("Population", "1,000 rows", "5,000 rows", "30,000 rows");
    for (PopulationCase subject : PopulationStudy.cases(Path.of(arguments[0]))) {
      Population population = subject.population().get();
      table.row(
          subject.name(),
          IntStream.of(1000, 5000, 30_000)
              .mapToObj(
                  rows ->
                      Text.format(
                          "%.0f",
                          100.0
                              / count
                              * IntStream.range(0, count)
                                  .parallel()
                                  .filter(
                                      seed ->
                                          Estimator.fit(
                                                  LocalTable.of(population.sample(rows, seed), 1),
                                                  population.spec(),
                                                  Settings.of(0.1, 0.5, 0.9)
                                                      .with(Options.ERRORS, "window"))
                                              .diagnostics()
                                              .warnings()
                                              .stream()
                                              .anyMatch(warning -> KINDS.contains(warning.kind())))
                                  .count())));
    }
    table.writeTo("evidence/placebos.md", "alarms");
  }
}
