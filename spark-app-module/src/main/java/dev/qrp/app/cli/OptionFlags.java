package dev.qrp.app.cli;

import static java.util.Objects.requireNonNull;

import dev.qrp.options.Option;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.service.Model;
import dev.qrp.service.NumberList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.StringUtils;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Spec;

/**
 * The flags of some {@link Options}. Of two options that share a flag, a number goes to the first
 * and a word to the second.
 */
class OptionFlags {
  private final List<Option<?>> options;

  /** By flag. One that was not given has no value. */
  private final Map<String, OptionSpec> flags = new HashMap<>();

  OptionFlags(Option.Scope... scopes) {
    this(Options.in(scopes));
  }

  OptionFlags(List<Option<?>> all) {
    options = all.stream().filter(option -> !option.flag().isEmpty()).toList();
  }

  @Spec
  void declare(CommandSpec command) {
    for (Option<?> option : options) {
      List<Option<?>> sharing = sharing(option);
      if (sharing.indexOf(option) == 0) {
        String[] words = option.flag().split(" ", 2);
        Class<?> type = option.byDefault().getClass();
        OptionSpec flag =
            OptionSpec.builder(words[0])
                .paramLabel(words[words.length - 1])
                .type(
                    type == double[].class
                        ? NumberList.class
                        : type.isArray() || sharing.size() > 1 ? String.class : type)
                .description(sharing.stream().map(OptionFlags::help).toArray(String[]::new))
                .order(option.scope() == Option.Scope.BANDS ? 40 : 10)
                .build();
        flags.put(option.flag(), flag);
        command.addOption(flag);
      }
    }
  }

  private List<Option<?>> sharing(Option<?> option) {
    return options.stream().filter(other -> other.flag().equals(option.flag())).toList();
  }

  private static String help(Option<?> option) {
    if (option.byDefault() instanceof Boolean truth) {
      return StringUtils.capitalize(
          option.help().replaceFirst("^Whether to ", truth ? "Do not " : ""));
    }
    return option.help()
        + (option.shownDefault().isEmpty()
            ? ""
            : " Default: "
                + option.shownDefault()
                + (option.scope() == Option.Scope.BANDS ? ", or that of the fit." : "."));
  }

  /** With the options whose flags were given. */
  Settings applied(Settings before) {
    Settings settings = before;
    for (Option<?> option : options) {
      Object given = requireNonNull(flags.get(option.flag())).getValue();
      if (given != null
          && (sharing(option).size() == 1
              || NumberList.isNumber(given.toString()) == (option.byDefault() instanceof Double))) {
        settings = settings.withAny(option, value(option, given));
      }
    }
    return settings;
  }

  /** With the others at their defaults. */
  Model replacedIn(Model model) {
    Settings settings = model.settings();
    for (Option<?> option : options) {
      settings = settings.withAny(option, option.byDefault());
    }
    return model.with(applied(settings));
  }

  private static Object value(Option<?> option, Object given) {
    if (option.byDefault() instanceof Boolean truth) {
      return !given.equals(truth);
    } else if (given instanceof NumberList numbers) {
      return numbers.values();
    } else if (option.byDefault() instanceof String[]) {
      return terms(given.toString()).toArray(String[]::new);
    }
    return option.byDefault() instanceof Double ? Double.valueOf(given.toString()) : given;
  }

  /** Splits at the commas that are outside parentheses and back-quotes. */
  static List<String> terms(String list) {
    List<String> terms = new ArrayList<>();
    int depth = 0;
    boolean quoted = false;
    int from = 0;
    for (int at = 0; at < list.length(); at++) {
      char letter = list.charAt(at);
      quoted ^= letter == '`';
      depth += quoted ? 0 : letter == '(' ? 1 : letter == ')' ? -1 : 0;
      if (letter == ',' && depth == 0 && !quoted) {
        terms.add(list.substring(from, at).strip());
        from = at + 1;
      }
    }
    terms.add(list.substring(from).strip());
    return list.isBlank() ? List.of() : terms;
  }
}
