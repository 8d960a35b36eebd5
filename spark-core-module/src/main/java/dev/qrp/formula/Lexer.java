package dev.qrp.formula;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts a formula into tokens. */
final class Lexer {
  enum Kind {
    NUMBER,
    WORD,
    BACK_QUOTED,
    QUOTED,
    SYMBOL,
    END
  }

  record Token(Kind kind, String text, int position) {
    boolean is(String symbol) {
      return kind == Kind.SYMBOL && text.equals(symbol);
    }
  }

  private static final Pattern TOKEN =
      Pattern.compile(
          "(?<number>(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?)L?"
              + "|(?<word>(?:(?:base|stats|splines|survival|lubridate)::)?[\\p{L}._][\\p{L}\\p{M}\\p{N}._]*)"
              + "|%[^%\\s]*%|[<>=!]=|\\*\\*|&&|\\|\\||::|[-+*/^:~(),=<>!&|]");

  private Lexer() {}

  static List<Token> tokens(String text) {
    List<Token> tokens = new ArrayList<>();
    Matcher matcher = TOKEN.matcher(text);
    int at = 0;
    while (at < text.length()) {
      char next = text.charAt(at);
      if (Character.isWhitespace(next) || Character.isSpaceChar(next)) {
        at++;
      } else if (next == '`' || next == '"' || next == '\'') {
        at = readQuoted(text, at, tokens);
      } else if (matcher.region(at, text.length()).lookingAt()) {
        Kind kind =
            matcher.group("number") != null
                ? Kind.NUMBER
                : matcher.group("word") != null ? Kind.WORD : Kind.SYMBOL;
        String token = kind == Kind.NUMBER ? matcher.group("number") : matcher.group();
        if (kind == Kind.SYMBOL) {
          checkOperator(token, at);
        }
        tokens.add(new Token(kind, token.equals("**") ? "^" : token, at));
        at = matcher.end();
      } else {
        throw broken(
            at,
            Text.quote(String.valueOf(next))
                + " has no meaning here; put an unusual name in back-quotes");
      }
    }
    tokens.add(new Token(Kind.END, "", text.length()));
    return tokens;
  }

  static InputException broken(int position, String problem) {
    return InputException.of("the formula is broken at position %d: %s.", position + 1, problem);
  }

  private static void checkOperator(String symbol, int position) {
    if (symbol.equals("&&") || symbol.equals("||")) {
      throw broken(position, symbol + " does not work on columns; write " + symbol.charAt(0));
    } else if (symbol.equals("::")) {
      throw broken(position, ":: works only after base, stats, splines, survival and lubridate");
    } else if (symbol.startsWith("%") && !Parser.PERCENTS.contains(symbol)) {
      throw broken(position, "the operator " + Text.quote(symbol) + " is not supported");
    }
  }

  private static int readQuoted(String text, int start, List<Token> tokens) {
    char quote = text.charAt(start);
    StringBuilder content = new StringBuilder();
    for (int at = start + 1; at < text.length(); at++) {
      if (text.charAt(at) == quote) {
        tokens.add(
            new Token(quote == '`' ? Kind.BACK_QUOTED : Kind.QUOTED, content.toString(), start));
        return at + 1;
      }
      if (text.charAt(at) == '\\' && at + 1 < text.length()) {
        at++;
        if (quote != '`' && Character.isLetterOrDigit(text.charAt(at))) {
          throw broken(at - 1, "escapes are not supported in text; type the character itself");
        }
      }
      content.append(text.charAt(at));
    }
    throw broken(start, "this quote is never closed");
  }
}
