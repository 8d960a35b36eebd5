package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.Sessions;
import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import java.io.File;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import picocli.CommandLine.Option;

/** The flags and the life of every command that may need Spark. */
abstract class SparkCommand {
  @Option(
      names = "--master",
      paramLabel = "URL",
      order = 90,
      description = "Spark's master. Default: local[*], or no Spark for small work.")
  String master = "";

  @Option(names = "--conf", paramLabel = "KEY=VALUE", order = 91, description = "A Spark setting.")
  Map<String, String> settings = new LinkedHashMap<>();

  /** Read by {@link ConfigFile} before the flags are parsed. */
  @Option(
      names = "--config",
      paramLabel = "FILE",
      order = 92,
      description = "Flags from a file, one 'flag = value' a line.")
  String config = "";

  @Option(names = "--quiet", order = 93, description = "No progress. Warnings and results remain.")
  boolean quiet;

  @Option(
      names = "--spark-log",
      paramLabel = "LEVEL",
      order = 94,
      description =
          "Spark's own log: off, error, warn, info or debug. Default: off, but unchanged on a"
              + " cluster.")
  String logLevel = "";

  /** Read by {@link Main}, since a failure may come before the flags are parsed. */
  @Option(names = "--trace", order = 94, description = "Print a failure's stack trace.")
  boolean trace;

  @Option(
      names = "--overwrite",
      order = 89,
      description = "Replace an earlier output. An input is never replaced.")
  boolean overwrite;

  /** Warnings of reading and writing, beside those that come with a result. */
  final Progress notes = Progress.silent();

  /** Refuses a call that is wrong in itself, before the seconds that Spark takes to start. */
  void check(ConfigFile.Expanded call) {
    if (!call.models().isEmpty()) {
      throw new InputException("only fit takes a config file with [name] sections.");
    }
  }

  abstract void run(Engine engine, Terminal terminal) throws IOException;

  final void execute(Terminal terminal, ConfigFile.Expanded call) throws IOException {
    check(call);
    boolean catalog =
        call.arguments().stream()
            .anyMatch(argument -> argument.matches("(?s)--(output-)?table(=.*)?"));
    boolean insists =
        catalog
            || !master.isEmpty()
            || !settings.isEmpty()
            || !logLevel.isEmpty()
            || Sessions.isConfigured();
    Engine engine =
        new Engine(
            () -> notes.time("start", () -> Sessions.open(master, settings, logLevel, catalog)),
            insists);
    if (insists) {
      engine.spark();
    } else {
      Sessions.silence();
    }
    if (!config.isEmpty()) {
      engine.places().reads(new Path(new File(config).toURI()));
    }
    run(engine, terminal);
    terminal.report("", notes.warnings());
  }
}
