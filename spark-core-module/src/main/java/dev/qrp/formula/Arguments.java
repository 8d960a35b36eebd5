package dev.qrp.formula;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The arguments of a call such as {@code bs(x, df = 8)}, matched as in R: by name, by the start of
 * a name, then by position. {@code NULL} leaves an argument out.
 */
public final class Arguments {
  /** The parameter that takes all remaining arguments without a name. */
  public static final String REST = "...";

  private final Resolver resolver;
  private final Expression.Call call;
  private final Map<String, Expression> values = new HashMap<>();
  private final List<Expression> rest = new ArrayList<>();

  public Arguments(Resolver resolver, Expression.Call call, String... parameters) {
    this.resolver = resolver;
    this.call = call;
    List<String> open = new ArrayList<>(List.of(parameters));
    for (int i = 0; i < call.names().size(); i++) {
      if (!call.names().get(i).isEmpty()) {
        String parameter = parameter(call.names().get(i), List.of(parameters));
        if (!open.remove(parameter)) {
          throw mistake(parameter + " is given twice");
        }
        values.put(parameter, call.arguments().get(i));
      }
    }
    for (int i = 0; i < call.names().size(); i++) {
      if (!call.names().get(i).isEmpty()) {
        continue;
      }
      if (open.isEmpty()) {
        throw mistake("there are too many arguments");
      } else if (open.get(0).equals(REST)) {
        rest.add(call.arguments().get(i));
      } else {
        values.put(open.remove(0), call.arguments().get(i));
      }
    }
    values.values().removeIf(new Expression.Word("NULL")::equals);
  }

  private String parameter(String name, List<String> parameters) {
    List<String> named = parameters.stream().filter(each -> !each.equals(REST)).toList();
    List<String> begun = named.stream().filter(each -> each.startsWith(name)).toList();
    return begun.size() == 1
        ? begun.get(0)
        : Names.resolve(name, named, call.function() + "() argument");
  }

  public boolean has(String name) {
    return values.containsKey(name);
  }

  /** Refuses arguments that R has, and that are listed only to keep the others' positions. */
  public void refuse(String... names) {
    for (String name : names) {
      if (has(name)) {
        throw mistake("the argument " + name + " is not supported");
      }
    }
  }

  /** Takes an argument, if it is given, as another. */
  public void rename(String name, String other) {
    Expression value = values.remove(name);
    if (value != null && values.put(other, value) != null) {
      throw mistake("give " + name + " or " + other + ", not both");
    }
  }

  public Expression get(String name) {
    Expression value = values.get(name);
    if (value == null) {
      throw mistake(name + " is missing");
    }
    return value;
  }

  public List<Expression> rest() {
    return rest;
  }

  /** An argument that gives a number for each row. */
  public Computation column(String name) {
    return resolver.number(get(name));
  }

  /** A bare or quoted word, such as {@code auto} or {@code TRUE}; otherwise the empty string. */
  public String word(String name) {
    Expression value = values.get(name);
    return value instanceof Expression.Word bare
        ? bare.text()
        : value instanceof Expression.Quoted quoted ? quoted.value() : "";
  }

  /** A word, or a list of words in quotes. */
  public List<String> words(String name) {
    return !has(name)
        ? List.of()
        : word(name).isEmpty() ? resolver.constants.texts(get(name)) : List.of(word(name));
  }

  public boolean isFlag(String name) {
    return List.of("TRUE", "T", "FALSE", "F").contains(word(name));
  }

  public boolean flag(String name, boolean fallback) {
    if (has(name) && !isFlag(name)) {
      throw mistake(name + " must be TRUE or FALSE");
    }
    return has(name) ? word(name).startsWith("T") : fallback;
  }

  public int whole(String name, int fallback, int least, int most) {
    return checkedWhole(name, has(name) ? number(name) : fallback, least, most);
  }

  public int checkedWhole(String name, double value, int least, int most) {
    if (value % 1 != 0 || value < least || value > most) {
      throw mistake(name + " must be a whole number from " + least + " to " + most);
    }
    return (int) value;
  }

  public double number(String name) {
    double[] numbers = numbers(name);
    if (numbers.length != 1) {
      throw mistake(name + " must be one number");
    }
    return numbers[0];
  }

  /** A finite number, or a list of them such as {@code c(1, 2)} or {@code 3:6}. */
  public double[] numbers(String name) {
    double[] numbers = resolver.constants.numbers(get(name));
    if (!Arrays.stream(numbers).allMatch(Double::isFinite)) {
      throw mistake(name + " must be finite");
    }
    return numbers;
  }

  /** The place, from 0, of a category that is given by name or, as in R, by its place from 1. */
  public int category(String name, List<String> categories) {
    if (get(name) instanceof Expression.Quoted || isFlag(name)) {
      String wanted = resolver.constants.texts(get(name)).get(0);
      if (!categories.contains(wanted)) {
        throw InputException.of(
            "in %s, there is no category %s. %s",
            call.text(), Text.quote(wanted), Names.advice(wanted, categories));
      }
      return categories.indexOf(wanted);
    }
    double number = number(name);
    String label = Labeller.number(number);
    if (number % 1 != 0 || number < 1 || number > categories.size()) {
      throw mistake(
          Text.format(
              "%s must be a place from 1 to %d, or a category in quotes, as in \"%s\"",
              name, categories.size(), label));
    }
    String chosen = categories.get((int) number - 1);
    if (categories.contains(label) && !chosen.equals(label)) {
      resolver.learner.warn(
          Warning.of(
              Warning.Kind.FORMULA,
              "in %s, %s counts places, as in R, and so means the category %s. For the category %s,"
                  + " put it in quotes.",
              call.text(),
              name,
              Text.quote(chosen),
              label));
    }
    return (int) number - 1;
  }

  public InputException mistake(String problem) {
    return InputException.of("in %s, %s.", call.text(), problem);
  }
}
