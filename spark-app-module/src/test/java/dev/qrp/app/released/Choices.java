package dev.qrp.app.released;

import dev.qrp.app.cli.Main;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import picocli.CommandLine;

/** The flags and parameters that a user can set, one to a line. */
final class Choices {
  private Choices() {}

  static Stream<String> flags() {
    CommandLine main = Main.commands(List.of());
    return Stream.concat(
        flags("qrp", main),
        main.getSubcommands().entrySet().stream()
            .flatMap(command -> flags(command.getKey(), command.getValue())));
  }

  private static Stream<String> flags(String name, CommandLine command) {
    return command.getCommandSpec().options().stream()
        .flatMap(
            option ->
                Stream.of(option.names())
                    .map(
                        flag ->
                            "flag "
                                + name
                                + ": "
                                + flag
                                + (option.arity().min() > 0 ? " VALUE" : "")));
  }

  /** With their defaults, on which a program that does not set them relies. */
  static Stream<String> parameters(Params owner) {
    return Stream.of(owner.params())
        .map(
            parameter ->
                "parameter "
                    + owner.getClass().getSimpleName()
                    + ": "
                    + parameter.name()
                    + defaultOf(owner, parameter));
  }

  private static <T> String defaultOf(Params owner, Param<T> parameter) {
    return owner.hasDefault(parameter)
        ? " = " + parameter.jsonEncode(owner.getDefault(parameter).get())
        : "";
  }
}
