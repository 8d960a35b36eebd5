package dev.qrp.app.study;

import dev.qrp.common.Text;
import dev.qrp.matrix.Block;
import dev.qrp.options.ErrorMethod;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** The default errors beside the window, ker, nid and quantreg's own bootstrap, which needs R. */
public final class RivalStudy {
  private static final int ROWS = 1000;
  private static final int REPLICATIONS = 100;
  private static final List<String> CASES =
      List.of("wages", "protein", "2% treated", "skewed predictor, a wrong model");

  private RivalStudy() {}

  public static void main(String[] arguments) throws IOException, InterruptedException {
    MarkdownTable table =
        new MarkdownTable(
            "Population",
            "`auto`",
            "`window`",
            "`ker`",
            "`nid`",
            "quantreg's `boot`",
            "`window`, 100,000 rows");
    for (PopulationCase subject :
        PopulationStudy.cases(Path.of(arguments[0])).stream()
            .filter(each -> CASES.contains(each.name()))
            .toList()) {
      PopulationTrial trial = new PopulationTrial(subject);
      Stream<String> own =
          Stream.of("AUTO", "WINDOW", "KER", "NID")
              .map(ErrorMethod::valueOf)
              .map(errors -> coverage(trial, ROWS, errors));
      table.row(
          subject.name(),
          Stream.concat(
              own, Stream.of(quantreg(trial), coverage(trial, 100_000, ErrorMethod.WINDOW))));
    }
    table.writeTo("evidence/calibration.md", "rivals");
  }

  /** Pointwise and of bands, as means over all terms. */
  private static String coverage(PopulationTrial trial, int rows, ErrorMethod errors) {
    List<PopulationRates.Term> terms =
        PopulationRates.of(trial, REPLICATIONS, seed -> trial.fit(rows, errors, seed)).terms();
    return Text.format(
        "%.1f / %.1f",
        100 * PopulationRates.mean(terms, PopulationRates.Term::pointwise),
        100 * PopulationRates.mean(terms, PopulationRates.Term::band));
  }

  /** Writes the same samples and the truth for R, which prints its pointwise coverage. */
  private static String quantreg(PopulationTrial trial) throws IOException, InterruptedException {
    Path samples = Files.createTempFile("samples", ".csv");
    Path truth = Files.createTempFile("truth", ".csv");
    try {
      Files.write(
          truth,
          trial.terms().stream().map(term -> line(Arrays.stream(trial.truth(term)))).toList());
      List<String> lines = new ArrayList<>();
      for (int seed = 0; seed < REPLICATIONS; seed++) {
        Block block = trial.design().block(trial.population().sample(ROWS, seed));
        for (int i = 0; i < ROWS; i++) {
          lines.add(
              line(
                  DoubleStream.concat(
                      DoubleStream.of(seed, block.response()[i]),
                      Arrays.stream(block.design().row(i)))));
        }
      }
      Files.write(samples, lines);
      Process peer =
          new ProcessBuilder(
                  "Rscript",
                  Path.of(System.getProperty("qrp.root"), "scripts", "peers/bootstrap.R")
                      .toString(),
                  samples.toString(),
                  truth.toString())
              .redirectError(ProcessBuilder.Redirect.INHERIT)
              .start();
      String coverage = new String(peer.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      if (peer.waitFor() != 0) {
        throw new IOException("R failed");
      }
      return coverage.strip();
    } finally {
      Files.delete(samples);
      Files.delete(truth);
    }
  }

  private static String line(DoubleStream numbers) {
    return numbers.mapToObj(Double::toString).collect(Collectors.joining(","));
  }
}
