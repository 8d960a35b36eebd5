package dev.qrp.formula;

import dev.qrp.common.Text;
import java.io.Serializable;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A parsed piece of a formula. {@link #text} spells it as R does in column names. */
public sealed interface Expression extends Serializable {
  String text();

  default List<Expression> children() {
    return List.of();
  }

  /** This expression with each of its children changed. */
  default Expression map(UnaryOperator<Expression> change) {
    List<Expression> changed = children().stream().map(change).toList();
    if (this instanceof Chain chain) {
      return new Chain(changed, chain.operators());
    } else if (this instanceof Call call) {
      return new Call(call.spelling(), call.names(), changed);
    } else if (this instanceof Parenthesised) {
      return new Parenthesised(changed.get(0));
    } else if (this instanceof Negation) {
      return new Negation(changed.get(0));
    }
    return this instanceof Not ? new Not(changed.get(0)) : this;
  }

  /** The columns that this expression reads, in order of appearance. */
  default Stream<String> variables() {
    return this instanceof Name name
        ? Stream.of(name.name())
        : children().stream().flatMap(Expression::variables);
  }

  /** A number. */
  record Constant(double value) implements Expression {
    @Override
    public String text() {
      return Text.number(value);
    }
  }

  /** Text in quotes. */
  record Quoted(String value) implements Expression {
    @Override
    public String text() {
      return '"' + value.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }
  }

  /** A column. */
  record Name(String name) implements Expression {
    private static final Pattern PLAIN =
        Pattern.compile("(\\p{L}|\\.(?!\\d))[\\p{L}\\p{M}\\p{N}._]*");

    @Override
    public String text() {
      return PLAIN.matcher(name).matches()
          ? name
          : '`' + name.replace("\\", "\\\\").replace("`", "\\`") + '`';
    }
  }

  /** A name that is no column: a constant such as {@code pi}, or a setting such as {@code auto}. */
  record Word(String text) implements Expression {}

  /** A piece of a saved model's formula, which is shown but never interpreted again. */
  record Settled(String text, Computation value) implements Expression {
    @Override
    public Stream<String> variables() {
      return value.columns().stream();
    }
  }

  /** The dot, which stands for every column not otherwise used. */
  record Rest() implements Expression {
    @Override
    public String text() {
      return ".";
    }
  }

  /** An expression in parentheses. */
  record Parenthesised(Expression inner) implements Expression {
    @Override
    public String text() {
      return "(" + inner.text() + ")";
    }

    @Override
    public List<Expression> children() {
      return List.of(inner);
    }
  }

  /** A leading minus. */
  record Negation(Expression inner) implements Expression {
    @Override
    public String text() {
      return "-" + inner.text();
    }

    @Override
    public List<Expression> children() {
      return List.of(inner);
    }
  }

  /** A logical not. */
  record Not(Expression inner) implements Expression {
    @Override
    public String text() {
      return "!" + inner.text();
    }

    @Override
    public List<Expression> children() {
      return List.of(inner);
    }
  }

  /**
   * Operands joined from the left by operators of one precedence. Flat, so long sums stay shallow.
   */
  record Chain(List<Expression> operands, List<String> operators) implements Expression {
    @Override
    public String text() {
      StringBuilder text = new StringBuilder(operands.get(0).text());
      for (int i = 0; i < operators.size(); i++) {
        String operator = operators.get(i);
        text.append(
                List.of("^", ":", "/", "%%", "%/%").contains(operator)
                    ? operator
                    : " " + operator + " ")
            .append(operands.get(i + 1).text());
      }
      return text.toString();
    }

    @Override
    public List<Expression> children() {
      return operands;
    }

    public boolean isComparison() {
      return Parser.COMPARISONS.contains(operators.get(0));
    }
  }

  /** A function call. A positional argument has the empty name. */
  record Call(String spelling, List<String> names, List<Expression> arguments)
      implements Expression {
    @Override
    public String text() {
      return IntStream.range(0, names.size())
          .mapToObj(
              i -> (names.get(i).isEmpty() ? "" : names.get(i) + " = ") + arguments.get(i).text())
          .collect(Collectors.joining(", ", spelling + "(", ")"));
    }

    /** The function's name without its package. */
    public String function() {
      String name = spelling.substring(spelling.lastIndexOf(':') + 1);
      return Stream.of("bs", "ns", "poly", "fourier", "piecewise", "factor")
          .filter(name::equalsIgnoreCase)
          .findFirst()
          .orElse(name);
    }

    @Override
    public List<Expression> children() {
      return arguments;
    }
  }
}
