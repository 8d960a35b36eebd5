import dev.qrp.app.cli.Main;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.MiniYARNCluster;
import org.apache.spark.sql.SparkSession;

/**
 * Fits, saves, overwrites, loads and predicts on real services, and compares with the local
 * numbers. The arguments are a scratch folder, the Engel data, and the services.
 */
public final class StorageCheck {
  private static final String MODEL = "foodexp ~ income";

  private final String scratch;
  private final String engel;
  private final SparkSession spark;

  private StorageCheck(String scratch, String engel) {
    this.scratch = scratch;
    this.engel = engel;
    // This first command starts the session, so it is qrp that must turn on Hive and Delta.
    run(2, fit(MODEL, List.of("--table", "absent"), scratch + "/never"));
    spark = SparkSession.active();
    exercise(List.of("--input", engel), scratch + "/local");
  }

  public static void main(String[] arguments) throws Exception {
    String scratch = "file://" + arguments[0];
    Map.of(
            "spark.master", "local[2]",
            "spark.sql.shuffle.partitions", "2",
            "spark.databricks.delta.snapshotPartitions", "2",
            "spark.sql.warehouse.dir", scratch + "/warehouse")
        .forEach(System::setProperty);
    int status = 1;
    try {
      StorageCheck check = new StorageCheck(scratch, "file://" + arguments[1]);
      for (String service : List.of(arguments).subList(2, arguments.length)) {
        switch (service) {
          case "hdfs" -> check.hdfs();
          case "delta" -> check.delta();
          case "hive" -> check.hive();
          case "s3" -> check.s3(System.getProperty("qrp.s3"));
          case "yarn" -> check.yarn();
          default -> throw new IllegalArgumentException("there is no service " + service);
        }
        System.out.println(service + ": the local numbers");
      }
      status = 0;
    } catch (Exception | LinkageError failure) {
      failure.printStackTrace();
    }
    // The servers' threads would keep the JVM alive.
    System.exit(status);
  }

  private void hdfs() throws IOException {
    Configuration settings = new Configuration();
    try (MiniDFSCluster cluster =
        new MiniDFSCluster.Builder(settings, new File(URI.create(scratch + "/hdfs"))).build()) {
      spark.conf().set("fs.defaultFS", cluster.getURI().toString());
      store("/qrp");
      compare(List.of("--input", engel), scratch + "/beside-hdfs");
    } finally {
      spark.conf().unset("fs.defaultFS");
    }
  }

  private void s3(String endpoint) throws IOException, InterruptedException {
    HttpClient.newHttpClient()
        .send(
            HttpRequest.newBuilder(URI.create(endpoint + "/qrp"))
                .PUT(HttpRequest.BodyPublishers.noBody())
                .build(),
            HttpResponse.BodyHandlers.discarding());
    // With the keys and the region given, the connector asks no other service for them.
    Map.of(
            "endpoint", endpoint,
            "endpoint.region", "us-east-1",
            "path.style.access", "true",
            "aws.credentials.provider", "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider",
            "access.key", "test",
            "secret.key", "test")
        .forEach(
            (key, value) -> spark.sparkContext().hadoopConfiguration().set("fs.s3a." + key, value));
    store("s3a://qrp/check");
  }

  private void yarn() throws IOException, InterruptedException {
    YarnConfiguration settings = new YarnConfiguration();
    settings.set("yarn.resourcemanager.bind-host", "127.0.0.1");
    settings.set("yarn.nodemanager.bind-host", "127.0.0.1");
    settings.set("yarn.nodemanager.disk-health-checker.enable", "false");
    settings.set("yarn.nodemanager.vmem-check-enabled", "false");
    settings.set("yarn.scheduler.capacity.maximum-am-resource-percent", "1");
    settings.set("yarn.scheduler.capacity.root.queues", "default");
    settings.set("yarn.scheduler.capacity.root.default.capacity", "100");
    settings.set("yarn.resourcemanager.am.max-attempts", "1");
    try (MiniYARNCluster cluster = new MiniYARNCluster("qrp", 1, 1, 1)) {
      cluster.init(settings);
      cluster.start();
      File folder = new File(URI.create(scratch + "/yarn-settings"));
      Files.createDirectories(folder.toPath());
      try (OutputStream out = new FileOutputStream(new File(folder, "yarn-site.xml"))) {
        cluster.getConfig().writeXml(out);
      }
      for (String mode : List.of("client", "cluster")) {
        String out = scratch + "/yarn-" + mode;
        List<String> input = List.of("--input", engel);
        run(0, fit("foodexp ~ 1", input, out));
        submit(folder, mode, fit(MODEL, input, out));
        submit(folder, mode, predict(input, out, "/scored.csv"));
        compareNumbers(out);
      }
    }
  }

  /** Runs spark-submit with conf/yarn.conf, scaled down to one small executor. */
  private static void submit(File settings, String mode, List<String> arguments)
      throws IOException, InterruptedException {
    String root = System.getProperty("qrp.root");
    String jars = System.getProperty("qrp.spark");
    String java = System.getProperty("java.home");
    List<String> command =
        new ArrayList<>(
            List.of(
                java + "/bin/java",
                "@" + root + "/conf/jvm.options",
                "-cp",
                settings + ":" + jars,
                "org.apache.spark.deploy.SparkSubmit",
                "--properties-file",
                root + "/conf/yarn.conf",
                "--deploy-mode",
                mode));
    Stream.of(
            "executor.instances=1",
            "executor.cores=1",
            "executor.memory=1g",
            "driver.memory=1g",
            "ui.enabled=false",
            "yarn.jars=local:" + jars.replace(":", ",local:"),
            "yarn.stagingDir=" + settings.toURI(),
            "executorEnv.JAVA_HOME=" + java,
            "yarn.appMasterEnv.JAVA_HOME=" + java,
            "executorEnv.SPARK_LOCAL_IP=127.0.0.1",
            "yarn.appMasterEnv.SPARK_LOCAL_IP=127.0.0.1")
        .forEach(setting -> command.addAll(List.of("--conf", "spark." + setting)));
    command.add(System.getProperty("qrp.jar"));
    command.addAll(arguments);
    File log = new File(settings.getParentFile(), "submit.log");
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log);
    builder.environment().put("HADOOP_CONF_DIR", settings.toString());
    if (builder.start().waitFor() != 0) {
      throw new IllegalStateException(
          mode + " mode: " + arguments + "\n" + Files.readString(log.toPath()));
    }
  }

  private void store(String root) throws IOException {
    Path copy = new Path(root + "/data/engel.csv");
    Path original = new Path(engel);
    FileUtil.copy(system(original), original, system(copy), copy, false, new Configuration());
    compare(List.of("--input", root + "/data"), root + "/from-text");
    compare(List.of("--input", root + "/from-text/scored"), root + "/from-parquet");
  }

  private void delta() throws IOException {
    String table = scratch + "/delta";
    defineView();
    spark
        .sql("SELECT * FROM engel UNION ALL SELECT -income, foodexp FROM engel")
        .coalesce(1)
        .write()
        .format("delta")
        .save(table);
    spark.sql("DELETE FROM delta.`" + table + "` WHERE income < 0");
    compare(List.of("--input", table), scratch + "/from-delta");
  }

  private void hive() throws IOException {
    defineView();
    spark.sql("CREATE TABLE households STORED AS TEXTFILE AS SELECT * FROM engel");
    compare(List.of("--table", "households"), scratch + "/from-hive");
  }

  private void defineView() {
    spark
        .read()
        .option("header", true)
        .option("inferSchema", true)
        .csv(engel)
        .select("income", "foodexp")
        .createOrReplaceTempView("engel");
  }

  /** The first fit is of another model, so that an overwrite that does nothing shows. */
  private static void exercise(List<String> input, String out) {
    for (String formula : List.of("foodexp ~ 1", MODEL)) {
      run(0, fit(formula, input, out));
      run(0, predict(input, out, "/scored.csv"));
      run(0, predict(input, out, "/scored"));
    }
  }

  private static List<String> fit(String formula, List<String> input, String out) {
    return call(
        input,
        "fit",
        "--formula",
        formula,
        "--taus",
        "0.25,0.5",
        "--se",
        "nid",
        "--output",
        out + "/fit");
  }

  private static List<String> predict(List<String> input, String out, String file) {
    return call(
        input,
        "predict",
        "--model",
        out + "/fit",
        "--prefix",
        out.replaceAll(".*\\W", ""),
        "--output",
        out + file);
  }

  private void compare(List<String> input, String out) throws IOException {
    exercise(input, out);
    compareNumbers(out);
    if (spark.read().parquet(out + "/scored").count() != lastNumbers(out + "/scored.csv").length) {
      throw new IllegalStateException(out + "/scored has other rows than the CSV file");
    }
  }

  private void compareNumbers(String out) throws IOException {
    for (String file : List.of("/fit/coefficients.csv", "/scored.csv")) {
      double[] expected = lastNumbers(scratch + "/local" + file);
      double[] found = lastNumbers(out + file);
      for (int i = 0; i < Math.max(expected.length, found.length); i++) {
        if (expected.length != found.length
            || !(Math.abs(found[i] - expected[i]) <= 1e-9 * Math.abs(expected[i]))) {
          throw new IllegalStateException(
              out + file + " differs from the local one in row " + (i + 1));
        }
      }
    }
  }

  /** The last column, which is a band's end or a predicted median. */
  private double[] lastNumbers(String file) throws IOException {
    Path path = new Path(file);
    try (InputStream in = system(path).open(path)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .skip(1)
          .mapToDouble(line -> Double.parseDouble(line.replaceAll(".*,", "")))
          .toArray();
    }
  }

  private FileSystem system(Path path) throws IOException {
    return path.getFileSystem(spark.sessionState().newHadoopConf());
  }

  private static List<String> call(List<String> input, String... arguments) {
    return Stream.of(List.of(arguments), input, List.of("--overwrite"))
        .flatMap(List::stream)
        .toList();
  }

  private static void run(int expected, List<String> arguments) {
    StringWriter said = new StringWriter();
    if (Main.run(new PrintWriter(said), new PrintWriter(said), arguments.toArray(String[]::new))
        != expected) {
      throw new IllegalStateException(String.join(" ", arguments) + "\n" + said);
    }
  }
}
