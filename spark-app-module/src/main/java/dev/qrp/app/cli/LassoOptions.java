package dev.qrp.app.cli;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.penalties.LassoSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of the lasso. */
final class LassoOptions {
  @Option(
      names = "--lasso",
      paramLabel = "L",
      order = 19,
      description = "The L1 penalty lambda, or auto, or cv.")
  String lasso = "";

  @Option(
      names = "--focus",
      paramLabel = "TERMS",
      order = 19,
      description =
          "Terms that the lasso leaves free, with errors that stay valid after selection.")
  String focus = "";

  @Option(
      names = "--no-standardize",
      order = 19,
      description = "Penalise coefficients in their columns' own units.")
  boolean unstandardised;

  @Option(
      names = "--folds",
      paramLabel = "K",
      order = 19,
      description = "Folds of --lasso cv. Default: 5.")
  @Nullable Integer folds;

  @Option(
      names = "--lambdas",
      paramLabel = "LIST",
      order = 19,
      description = "Values for --lasso cv to try. Default: chosen from the data.")
  String lambdas = "";

  void applyTo(QuantileRegression estimator) {
    if (lasso.isEmpty() && unstandardised) {
      throw new InputException("--no-standardize needs --lasso.");
    } else if (!lasso.equalsIgnoreCase("cv") && (folds != null || !lambdas.isEmpty())) {
      throw new InputException("--folds and --lambdas need --lasso cv.");
    }
    if (lasso.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?")) {
      estimator.setRegParam(Double.parseDouble(lasso));
    } else if (List.of("", "auto", "cv").contains(lasso.toLowerCase(Locale.ROOT))) {
      estimator.setLasso(lasso);
    } else {
      throw InputException.of("--lasso takes a number, auto or cv, not %s.", Text.quote(lasso));
    }
    estimator.setStandardization(!unstandardised).setFocus(terms(focus).toArray(String[]::new));
    if (folds != null) {
      estimator.setFolds(folds);
    }
    if (!lambdas.isEmpty()) {
      estimator.setLambdas(NumberList.parse("--lambdas", lambdas, LassoSettings.MOST_LAMBDAS));
    }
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
