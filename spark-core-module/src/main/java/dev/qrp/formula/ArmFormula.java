package dev.qrp.formula;

import dev.qrp.common.InputException;
import java.util.List;
import java.util.Set;

/**
 * The formula of treatment effects: one response or several inside {@code cbind}, on one column of
 * arms.
 */
public record ArmFormula(List<String> responses, String arm) {
  public static ArmFormula parse(String text) {
    Parser.Sides sides = Parser.parse(text);
    if (!(sides.predictors() instanceof Expression.Name arm)) {
      throw new InputException(
          "the right side must be the one column that holds the arms, as in ms ~ arm. Covariates go"
              + " into the terms to balance, and groups of rows into the segments.");
    }
    List<String> responses =
        (sides.response() instanceof Expression.Call call && call.function().equals("cbind")
                ? call.arguments()
                : List.of(sides.response()))
            .stream().map(Expression::text).toList();
    if (Set.copyOf(responses).size() < responses.size()) {
      throw new InputException("a response is listed twice.");
    }
    return new ArmFormula(responses, arm.name());
  }

  /** That of one response's fit. */
  public String of(String response) {
    return response + " ~ " + new Expression.Name(arm).text();
  }

  /** One that only reads some other terms. Its left side is a stand-in that every row has. */
  public String reading(String terms) {
    return "is.na(" + new Expression.Name(arm).text() + ") ~ " + terms;
  }
}
