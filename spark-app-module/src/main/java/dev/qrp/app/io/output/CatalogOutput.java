package dev.qrp.app.io.output;

import dev.qrp.app.io.Engine;
import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.source.Source;
import dev.qrp.storage.Location;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;

/** Writes rows as a table of Spark's catalog. */
public final class CatalogOutput implements RowOutput {
  private final Engine engine;
  private final String name;
  private final boolean replaces;

  public CatalogOutput(Engine engine, String name, boolean overwrite) {
    this.engine = engine;
    this.name = name;
    SparkSession spark = engine.spark();
    if (spark.conf().get("spark.sql.catalogImplementation").equals("in-memory")
        && spark.catalog().currentCatalog().equals("spark_catalog")
        && (!name.contains(".") || name.startsWith("default."))) {
      throw InputException.of(
          "this Spark has no metastore, so the table %s would be gone when the command ends. Use"
              + " your cluster's spark-submit, or write a file with --output.",
          Text.quote(name));
    }
    replaces = spark.catalog().tableExists(name);
    if (replaces && !overwrite) {
      throw InputException.of(
          "the table %s exists. To replace it, add --overwrite.", Text.quote(name));
    }
  }

  @Override
  public void write(Source rows, List<String> repeating) throws IOException {
    if (!replaces) {
      rows.dataset().write().saveAsTable(name);
      return;
    }
    for (Path folder :
        Stream.of(engine.spark().table(name).inputFiles())
            .map(file -> new Path(URI.create(file)).getParent())
            .distinct()
            .toList()) {
      engine.places().writes(name, Location.of(folder, engine.hadoop(folder)), entry -> true);
    }
    // Spark drops the old table first, so every row is scored and held before that.
    rows.dataset().localCheckpoint().write().mode(SaveMode.Overwrite).saveAsTable(name);
  }
}
