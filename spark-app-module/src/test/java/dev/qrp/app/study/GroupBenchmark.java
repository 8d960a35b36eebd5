package dev.qrp.app.study;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.qrp.app.io.output.TableOutput;
import dev.qrp.common.Text;
import dev.qrp.source.Source;
import dev.qrp.storage.Location;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Times whole {@code fit --by} commands beside loops over the groups in R and Python. */
public final class GroupBenchmark {
  private static final int ROWS = 200;
  private static final int PEER_GROUPS = 1000;
  private static final String TAUS = "0.1,0.25,0.5,0.75,0.9";
  private static final double LIMIT = 3600;

  private GroupBenchmark() {}

  public static void main(String[] arguments) throws IOException, InterruptedException {
    Path scratch = Path.of(arguments[0]);
    try (SparkSession spark =
        SparkSession.builder()
            .master("local[*]")
            .config("spark.ui.enabled", false)
            .config("spark.driver.host", "127.0.0.1")
            .getOrCreate()) {
      for (int groups : new int[] {10_000, 30_000, 100_000}) {
        rows(spark, groups).write().parquet(scratch.resolve("rows" + groups).toString());
      }
      TableOutput.writeCsv(
          Source.of(rows(spark, PEER_GROUPS)),
          Location.of(spark, scratch.resolve("rows.csv").toString()));
    }
    double statsmodels = peer(scratch, "/usr/bin/python3", "peers/groups.py", "none");
    MarkdownTable table =
        new MarkdownTable(
            "Groups",
            "Errors",
            "qrp, s",
            "Of which fitting, s",
            "MB",
            "`rq`, s",
            "statsmodels, s",
            "The quicker against qrp");
    for (String errors : List.of("none", "ker", "boot")) {
      double quantreg = peer(scratch, "Rscript", "peers/groups.R", errors);
      for (int groups :
          errors.equals("none")
              ? new int[] {10_000, 30_000, 100_000}
              : new int[] {errors.equals("ker") ? 30_000 : 10_000}) {
        Measured run =
            Measured.run(
                LIMIT,
                Map.of(),
                Measured.ROOT.resolve("scripts/qrp"),
                "fit",
                "--quiet",
                "--input",
                scratch.resolve("rows" + groups),
                "--formula",
                "y ~ x1 + x2",
                "--by",
                "shop",
                "--taus",
                TAUS,
                "--se",
                errors,
                "--output",
                scratch.resolve("fit"),
                "--overwrite");
        if (!run.finished()) {
          throw new IllegalStateException("the fit of " + groups + " groups did not finish");
        }
        double fitting =
            new ObjectMapper()
                .readTree(scratch.resolve("fit/fit.json").toFile())
                .at("/seconds/fit")
                .asDouble();
        boolean both = !errors.equals("boot");
        table.row(
            Text.format("%,d", groups),
            "`" + errors + "`",
            Text.format("%.0f", run.seconds()),
            Text.format("%.0f", fitting),
            Text.format("%,.0f", run.megabytes()),
            Text.format("%,.0f", quantreg * groups),
            both ? Text.format("%,.0f", statsmodels * groups) : "",
            Text.format(
                "%.1f",
                (both ? Math.min(quantreg, statsmodels) : quantreg) * groups / run.seconds()));
      }
    }
    table.writeTo("evidence/benchmarks.md", "groups");
  }

  /** The groups' rows are interleaved, as in a table that grows by date. */
  private static Dataset<Row> rows(SparkSession spark, int groups) {
    return spark
        .range(0, (long) ROWS * groups, 1, 8)
        .selectExpr(
            "id % " + groups + " as shop",
            "rand(1) as x1",
            "randn(20) as x2",
            "randn(300) as noise")
        .selectExpr("shop", "x1", "x2", "(shop % 7) * x1 + x2 + (1 + x1) * noise as y");
  }

  /** Seconds for one group. */
  private static double peer(Path scratch, String program, String script, String errors)
      throws IOException, InterruptedException {
    return Measured.run(
                LIMIT,
                Map.of(),
                program,
                Measured.ROOT.resolve("scripts").resolve(script),
                scratch.resolve("rows.csv"),
                TAUS,
                errors)
            .field(0)
        / PEER_GROUPS;
  }
}
