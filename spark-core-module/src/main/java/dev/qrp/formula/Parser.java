package dev.qrp.formula;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Text;
import dev.qrp.formula.Lexer.Kind;
import dev.qrp.formula.Lexer.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Recursive descent over R's operator precedence. Nothing in the text is ever executed. */
final class Parser {
  static final Set<String> COMPARISONS = Set.of("<", "<=", ">", ">=", "==", "!=");

  static final Set<String> PERCENTS = Set.of("%%", "%/%", "%in%");

  /** Binary operators from the loosest to the tightest. Signs and powers bind tighter still. */
  private static final List<Set<String>> PRECEDENCE =
      List.of(
          Set.of("|"),
          Set.of("&"),
          COMPARISONS,
          Set.of("+", "-"),
          Set.of("*", "/"),
          PERCENTS,
          Set.of(":"));

  record Sides(Expression response, Expression predictors) {}

  private final List<Token> tokens;
  private int next;
  private int depth;

  private Parser(String text) {
    tokens = Lexer.tokens(text);
  }

  static Sides parse(String text) {
    if (text.length() > Limits.FORMULA_LENGTH) {
      throw Lexer.broken(
          Limits.FORMULA_LENGTH,
          "it is longer than the limit of " + Text.count(Limits.FORMULA_LENGTH, "character"));
    }
    Parser parser = new Parser(text);
    Expression response = parser.chain(0);
    parser.expect("~");
    Expression predictors = parser.chain(0);
    if (predictors instanceof Expression.Chain bars
        && bars.operators().contains("|")
        && parser.accept("~")) {
      predictors = new Expression.Chain(List.of(predictors, parser.chain(0)), List.of("~"));
    }
    if (parser.peek().kind() != Kind.END) {
      throw parser.unexpected("an operator");
    }
    return new Sides(response, predictors);
  }

  private Expression chain(int precedence) {
    if (precedence == PRECEDENCE.size()) {
      return signed();
    }
    List<Expression> operands = new ArrayList<>(List.of(chain(precedence + 1)));
    List<String> operators = new ArrayList<>();
    while (peek().kind() == Kind.SYMBOL && PRECEDENCE.get(precedence).contains(peek().text())) {
      operators.add(tokens.get(next++).text());
      operands.add(chain(precedence + 1));
    }
    return operators.isEmpty() ? operands.get(0) : new Expression.Chain(operands, operators);
  }

  private Expression signed() {
    if (++depth > Limits.FORMULA_NESTING) {
      throw Lexer.broken(
          peek().position(), "it nests deeper than the limit of " + Limits.FORMULA_NESTING);
    }
    Expression result;
    if (accept("-")) {
      result = new Expression.Negation(signed());
    } else if (accept("!")) {
      result = new Expression.Not(chain(PRECEDENCE.indexOf(COMPARISONS)));
    } else if (accept("+")) {
      result = signed();
    } else {
      Expression base = primary();
      result = accept("^") ? new Expression.Chain(List.of(base, signed()), List.of("^")) : base;
    }
    depth--;
    return result;
  }

  private Expression primary() {
    if (accept("(")) {
      Expression inner = chain(0);
      expect(")");
      return new Expression.Parenthesised(inner);
    }
    Token token = peek();
    if (token.kind() == Kind.SYMBOL || token.kind() == Kind.END) {
      throw unexpected("a name or a number");
    }
    next++;
    return switch (token.kind()) {
      case NUMBER -> new Expression.Constant(Double.parseDouble(token.text()));
      case QUOTED -> new Expression.Quoted(token.text());
      case WORD ->
          accept("(")
              ? call(token.text())
              : token.text().equals(".")
                  ? new Expression.Rest()
                  : new Expression.Name(token.text());
      default -> new Expression.Name(token.text());
    };
  }

  private Expression call(String function) {
    List<String> names = new ArrayList<>();
    List<Expression> arguments = new ArrayList<>();
    do {
      boolean named =
          (peek().kind() == Kind.WORD || peek().kind() == Kind.BACK_QUOTED)
              && tokens.get(next + 1).is("=");
      names.add(named ? peek().text() : "");
      next += named ? 2 : 0;
      arguments.add(chain(0));
    } while (accept(","));
    expect(")");
    return new Expression.Call(function, names, arguments);
  }

  private Token peek() {
    return tokens.get(next);
  }

  private boolean accept(String symbol) {
    boolean found = peek().is(symbol);
    next += found ? 1 : 0;
    return found;
  }

  private void expect(String symbol) {
    if (!accept(symbol)) {
      throw unexpected(Text.quote(symbol));
    }
  }

  private InputException unexpected(String wanted) {
    String found = peek().kind() == Kind.END ? "the end" : Text.quote(peek().text());
    boolean isSql =
        peek().is("=") || (peek().kind() == Kind.WORD && peek().text().matches("(?i)and|or"));
    return Lexer.broken(
        peek().position(),
        "expected "
            + wanted
            + " but found "
            + found
            + (isSql ? "; as in R, compare with == and join conditions with & and |" : ""));
  }
}
