package dev.qrp.app.cli;

import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * A flag that is given twice adds to its list. If it takes one value, the last wins, with a
 * warning.
 */
final class RepeatedFlags {
  /** Beside those whose value is called LIST, except for loadings, which go by place. */
  private static final List<String> LISTS = List.of("--cluster", "--focus");

  private RepeatedFlags() {}

  /** The arguments with each list in the place of its last part. */
  static List<String> merged(List<String> arguments, CommandSpec command, Consumer<Warning> warn) {
    List<String> merged = new ArrayList<>();
    Map<String, String> earlier = new HashMap<>();
    for (int at = 0; at < arguments.size(); at++) {
      String[] parts = arguments.get(at).split("=", 2);
      OptionSpec flag = command.optionsMap().get(parts[0]);
      if (flag == null
          || flag.isMultiValue()
          || flag.arity().max() == 0
          || parts[0].equals("--config")
          || (parts.length == 1
              && (at + 1 == arguments.size()
                  || command.optionsMap().containsKey(arguments.get(at + 1))))) {
        merged.add(arguments.get(at));
        continue;
      }
      String value = parts.length == 2 ? parts[1] : arguments.get(++at);
      String before = earlier.getOrDefault(parts[0], "");
      if (!before.isEmpty() && !before.equals(value)) {
        if (isList(flag) && !value.isEmpty()) {
          value = before + "," + value;
        } else {
          warn.accept(
              Warning.of(
                  Warning.Kind.REPEATED_FLAG,
                  "%s is given twice, so %s replaces %s.",
                  parts[0],
                  Text.quote(value),
                  Text.quote(before)));
        }
      }
      earlier.put(parts[0], value);
      merged.add(parts[0] + "=" + value);
    }
    return merged;
  }

  private static boolean isList(OptionSpec flag) {
    return LISTS.contains(flag.longestName())
        || (flag.paramLabel().equals("LIST") && !flag.longestName().equals("--loadings"));
  }
}
