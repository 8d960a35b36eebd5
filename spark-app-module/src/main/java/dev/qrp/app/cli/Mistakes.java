package dev.qrp.app.cli;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.security.AccessControlException;
import picocli.CommandLine;

/** Tells a mistake in the call or the data from a failure of the program or the machine. */
public final class Mistakes {
  /** Spark's own classes of error that a user's table or setting causes. */
  private static final Pattern CAUSED_BY_INPUT =
      Pattern.compile(
          "(?s).*(\\[(TABLE_OR_VIEW_NOT_FOUND|PARSE_SYNTAX_ERROR|INVALID_IDENTIFIER|UNABLE_TO_INFER_SCHEMA|COLUMN_ALREADY_EXISTS|AMBIGUOUS_REFERENCE|PATH_NOT_FOUND|CANNOT_READ_FILE_FOOTER|FAILED_READ_FILE\\.(CANNOT_READ_FILE_FOOTER|PARQUET_COLUMN|NO_HINT)|MALFORMED_RECORD_IN_PARSING|CANNOT_MERGE_SCHEMAS|CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE|INVALID_JSON|INVALID_CONF_VALUE)|Malformed"
              + " records|Could not parse Master URL|is not a Parquet file).*");

  private static final Pattern FULL_DISK =
      Pattern.compile("No space left on device|Disk quota exceeded|DiskSpace quota of");

  private Mistakes() {}

  /** Spark and Hadoop keep only the system's words for it. */
  public static boolean isFullDisk(Throwable failure) {
    return ExceptionUtils.getThrowableList(failure).stream()
        .anyMatch(cause -> FULL_DISK.matcher(String.valueOf(cause.getMessage())).find());
  }

  /** A model that cannot be read, or a path that the user may not use. */
  private static Optional<String> storage(Throwable failure) {
    boolean explained =
        failure instanceof UncheckedIOException
            && !String.valueOf(failure.getCause()).equals(failure.getMessage());
    return ExceptionUtils.getThrowableList(failure).stream()
        .filter(
            cause ->
                explained
                    || cause instanceof AccessControlException
                    || cause instanceof AccessDeniedException)
        .findFirst()
        .map(
            cause ->
                (explained ? "" : "access is denied: ")
                    + String.valueOf(cause.getMessage()).lines().findFirst().orElse(""));
  }

  /** The one line that describes a mistake. */
  public static Optional<String> describe(Throwable failure) {
    if (failure instanceof CommandLine.UnmatchedArgumentException unknown) {
      CommandLine.Model.CommandSpec command = unknown.getCommandLine().getCommandSpec();
      List<String> known =
          List.copyOf(
              (unknown.isUnknownOption() ? command.optionsMap() : command.subcommands()).keySet());
      return Optional.of(
          unknown.getMessage()
              + ". "
              + (known.isEmpty()
                  ? "Put quotes around a value that has spaces."
                  : Names.advice(
                      unknown.getUnmatched().get(0).replaceFirst("(?s)=.*", ""), known)));
    } else if (failure instanceof CommandLine.ParameterException wrong
        && wrong.getArgSpec() instanceof CommandLine.Model.OptionSpec flag
        && wrong.getCause() instanceof InputException reason) {
      return Optional.of(flag.longestName() + " " + reason.getMessage());
    } else if (failure instanceof CommandLine.ParameterException) {
      return Optional.of(failure.getMessage() + ". See --help.");
    }
    return InputException.behind(failure)
        .map(Throwable::getMessage)
        .or(
            () ->
                isFullDisk(failure)
                    ? Optional.of(
                        "a disk is full. Make room for the output, and for Spark's own files in"
                            + " spark.local.dir.")
                    : storage(failure))
        .or(
            () ->
                ExceptionUtils.getThrowableList(failure).stream()
                    .map(
                        cause ->
                            String.valueOf(cause.getMessage())
                                .lines()
                                .filter(line -> !line.isBlank())
                                .findFirst()
                                .orElse(""))
                    .filter(CAUSED_BY_INPUT.asMatchPredicate())
                    .reduce((outer, inner) -> inner));
  }
}
