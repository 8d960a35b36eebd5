package dev.qrp.formula;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The settings of a call such as {@code bs(x, df = 8)}, matched by name or by position as in R. */
public final class Arguments {
  private final Expression.Call call;
  private final Map<String, Expression> values = new HashMap<>();

  /** The parameters are those that follow the first argument, in order. */
  public Arguments(Expression.Call call, String... parameters) {
    this.call = call;
    if (!call.names().get(0).isEmpty()) {
      throw mistake("the column must come first, without a name");
    }
    List<String> open = new ArrayList<>(List.of(parameters));
    open.removeAll(call.names());
    for (int i = 1; i < call.names().size(); i++) {
      String name = call.names().get(i);
      if (name.isEmpty() && open.isEmpty()) {
        throw mistake("there are too many arguments");
      }
      String parameter =
          name.isEmpty()
              ? open.remove(0)
              : Names.resolve(name, List.of(parameters), call.function() + "() argument");
      if (values.put(parameter, call.arguments().get(i)) != null) {
        throw mistake(parameter + " is given twice");
      }
    }
  }

  public boolean has(String name) {
    return values.containsKey(name);
  }

  /** A bare or quoted word, such as {@code auto} or {@code TRUE}; otherwise the empty string. */
  public String word(String name) {
    Expression value = values.get(name);
    return value instanceof Expression.Name bare
        ? bare.name()
        : value instanceof Expression.Quoted quoted ? quoted.value() : "";
  }

  public int whole(String name, int fallback, int least, int most) {
    double value = has(name) ? number(name) : fallback;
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

  /** A number, or a list of them written {@code c(1, 2)}. */
  public double[] numbers(String name) {
    Expression value = values.get(name);
    if (value == null) {
      throw mistake(name + " is missing");
    }
    List<Expression> items =
        value instanceof Expression.Call list && list.function().equals("c")
            ? list.arguments()
            : List.of(value);
    return items.stream().mapToDouble(item -> constant(item, name)).toArray();
  }

  public InputException mistake(String problem) {
    return InputException.of("in %s, %s.", call.text(), problem);
  }

  private double constant(Expression item, String name) {
    if (item instanceof Expression.Negation negation) {
      return -constant(negation.inner(), name);
    }
    if (item instanceof Expression.Constant constant && Double.isFinite(constant.value())) {
      return constant.value();
    }
    throw mistake(name + " must be given as numbers, not " + Text.quote(item.text()));
  }
}
