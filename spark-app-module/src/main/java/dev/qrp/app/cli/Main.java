package dev.qrp.app.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qrp.app.io.Sessions;
import dev.qrp.common.Warning;
import dev.qrp.questions.Question;
import dev.qrp.questions.TwoValues;
import dev.qrp.service.NumberList;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.FSError;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point, for scripts/qrp and for spark-submit. */
@Command(
    name = "qrp",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    versionProvider = Main.Version.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Quantile regression processes on Apache Spark.",
    footer = {
      "%nExample:",
      "  qrp fit --input wages.csv --formula 'log(wage) ~ education' --output out/fit",
      "%nA LIST is 0.1,0.5,0.9 or from:to:step. For a command's flags: qrp COMMAND --help"
    })
public final class Main {
  private static final List<Class<?>> COMMANDS =
      List.of(
          FitCommand.class,
          PredictCommand.class,
          ConformalizeCommand.class,
          EffectsCommand.class,
          TableCommand.class,
          ExportCommand.class,
          PlanCommand.class,
          SimulateCommand.class,
          CompletionCommand.class);

  private static final int MISTAKE = 2;
  private static final int FAILURE = 1;

  private Main() {}

  public static void main(String[] arguments) {
    int status =
        run(
            new PrintWriter(System.out, true, UTF_8),
            new PrintWriter(System.err, true, UTF_8),
            arguments);
    Sessions.stop();
    // A cluster's driver that calls exit, even with 0, counts as failed.
    if (status != 0) {
      System.exit(status);
    }
  }

  /** Runs a command and returns its exit status. The Spark session stays open. */
  public static int run(PrintWriter out, PrintWriter err, String... arguments) {
    return run(out, err, err, arguments);
  }

  /** With the progress apart from the warnings and errors. */
  public static int run(
      PrintWriter out, PrintWriter err, PrintWriter progress, String... arguments) {
    try {
      CommandLine line = commands(List.of(arguments)).setOut(out).setErr(err);
      CommandLine named =
          line.getSubcommands().getOrDefault(arguments.length == 0 ? "" : arguments[0], line);
      List<Warning> repeats = new ArrayList<>();
      ConfigFile.Expanded expanded =
          ConfigFile.expand(
              List.of(arguments),
              flags -> RepeatedFlags.merged(flags, named.getCommandSpec(), repeats::add));
      CommandLine.ParseResult parsed = line.parseArgs(expanded.arguments().toArray(String[]::new));
      if (CommandLine.printHelpIfRequested(parsed)) {
        return 0;
      } else if (!parsed.hasSubcommand()) {
        line.usage(err);
        return MISTAKE;
      } else if (parsed.subcommand().commandSpec().userObject() instanceof SparkCommand command) {
        repeats.forEach(command.notes::warn);
        command.execute(
            new Terminal(out, err, command.quiet ? new PrintWriter(Writer.nullWriter()) : progress),
            expanded);
      } else {
        out.println(CompletionCommand.script(line));
      }
      return 0;
    } catch (Exception | VirtualMachineError | LinkageError | FSError failure) {
      return report(failure, err, List.of(arguments).contains("--trace"));
    } finally {
      Sessions.giveBack();
      out.flush();
      err.flush();
    }
  }

  /**
   * Describing a command takes time, so one that does work is described alone. Without arguments,
   * all are.
   */
  public static CommandLine commands(List<String> arguments) {
    Map<String, Supplier<Object>> all = new LinkedHashMap<>();
    COMMANDS.forEach(
        command -> all.put(command.getAnnotation(Command.class).name(), () -> command));
    String first =
        arguments.isEmpty() || arguments.get(0).equals("completion") ? "" : arguments.get(0);
    if (!all.containsKey(first)) {
      Question.all()
          .forEach(
              (name, question) -> all.put(name, () -> new QuestionCommand(question.get()).spec()));
    }
    if (all.containsKey(first)) {
      all.keySet().retainAll(List.of(first));
    }
    CommandLine.Model.CommandSpec program =
        CommandLine.Model.CommandSpec.forAnnotatedObject(new Main());
    all.forEach((name, command) -> program.addSubcommand(name, new CommandLine(command.get())));
    return parser(program);
  }

  /**
   * Flags on the command line override a config file's, and an argument is never a file of
   * arguments.
   */
  static CommandLine parser(Object command) {
    return new CommandLine(command)
        .setOverwrittenOptionsAllowed(true)
        .setExpandAtFiles(false)
        .registerConverter(NumberList.class, NumberList::parse)
        .registerConverter(TwoValues.class, TwoValues::parse);
  }

  private static int report(Throwable failure, PrintWriter err, boolean trace) {
    if (trace) {
      failure.printStackTrace(err);
    }
    Optional<String> mistake = Mistakes.describe(failure);
    if (mistake.isPresent()) {
      err.println("error: " + Terminal.printable(mistake.get()));
      return MISTAKE;
    }
    Throwable root = ExceptionUtils.getRootCause(failure);
    if (root instanceof OutOfMemoryError) {
      err.println(
          "error: out of memory. Raise QRP_HEAP, or Spark's memory on a cluster; qrp plan estimates"
              + " the need.");
    } else {
      err.println(
          "error: "
              + Terminal.printable(root.toString().lines().findFirst().orElse(""))
              + (trace ? "" : " (unforeseen; --trace shows where)"));
    }
    return FAILURE;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "qrp "
            + Objects.requireNonNullElse(
                Main.class.getPackage().getImplementationVersion(), "(not packaged)")
      };
    }
  }
}
