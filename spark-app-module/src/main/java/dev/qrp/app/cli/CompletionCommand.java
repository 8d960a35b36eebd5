package dev.qrp.app.cli;

import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(
    name = "completion",
    description = "Prints a completion script for bash and zsh.",
    footer = {"%nExample:", "  source <(qrp completion)"})
final class CompletionCommand {
  private CompletionCommand() {}

  static String script(CommandLine root) {
    return AutoComplete.bash("qrp", root);
  }
}
