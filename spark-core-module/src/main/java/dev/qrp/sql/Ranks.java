package dev.qrp.sql;

import dev.qrp.common.Text;
import dev.qrp.model.Distribution;
import dev.qrp.model.ShapeTable;
import dev.qrp.numeric.Logits;
import java.util.Arrays;
import java.util.function.IntFunction;

/** A row's {@link Distribution} function, as SQL. */
record Ranks(Steps steps) {
  /** Stands for an infinite position or logit, with which some databases cannot compute. */
  private static final double FAR = 1e150;

  /**
   * Acklam's rational approximations to the normal quantile, whose relative error is about 10⁻⁹.
   * The coefficients go from the highest power.
   */
  private static final double[] CENTRE_ABOVE = {
    -3.969683028665376e+01,
    2.209460984245205e+02,
    -2.759285104469687e+02,
    1.383577518672690e+02,
    -3.066479806614716e+01,
    2.506628277459239e+00
  };

  private static final double[] CENTRE_BELOW = {
    -5.447609879822406e+01,
    1.615858368580409e+02,
    -1.556989798598866e+02,
    6.680131188771972e+01,
    -1.328068155288572e+01,
    1
  };
  private static final double[] TAIL_ABOVE = {
    -7.784894002430293e-03,
    -3.223964580411365e-01,
    -2.400758277161838e+00,
    -2.549732539343734e+00,
    4.374664141464968e+00,
    2.938163982698783e+00
  };
  private static final double[] TAIL_BELOW = {
    7.784695709041462e-03, 3.224671290700398e-01, 2.445134137142996e+00, 3.754408661907416e+00, 1
  };
  private static final double TAIL = 0.02425;

  private String number(double value) {
    return steps.dialect.number(value);
  }

  /** That of P(Y ≤ y), given the sorted quantile at each fitted level. */
  String logit(ShapeTable table, IntFunction<String> quantile, String value) {
    String position = position(table, quantile, value);
    double[] positions = table.positions();
    double[] logits = table.logits();
    StringBuilder cases =
        new StringBuilder(
            Text.format("CASE WHEN abs(%1$s) >= %2$s THEN %1$s", position, number(FAR)));
    for (int k = 0; !table.shape().isLearnt() && k < table.taus().length; k++) {
      cases.append(
          Text.format(
              " WHEN abs(%s - %d) < 1E-10 THEN %s",
              position, k, number(Logits.of(table.taus()[k]))));
    }
    for (int j = 1; j < logits.length; j++) {
      double rise = positions[j] - positions[j - 1];
      boolean isLast = j == logits.length - 1;
      if (rise > 0 || j == 1 || isLast) {
        cases
            .append(
                isLast
                    ? " WHEN " + position + " IS NOT NULL"
                    : " WHEN " + position + " < " + number(positions[j]))
            .append(" THEN ")
            .append(
                !table.knows((logits[j - 1] + logits[j]) / 2)
                    ? number(Double.NaN)
                    : rise == 0
                        ? number(isLast ? FAR : -FAR)
                        : Text.format(
                            "%s + %s * (%s - %s)",
                            number(logits[j - 1]),
                            number((logits[j] - logits[j - 1]) / rise),
                            position,
                            number(positions[j - 1])));
      }
    }
    return steps.let(cases + " END");
  }

  private String position(ShapeTable table, IntFunction<String> quantile, String value) {
    int last = table.taus().length - 1;
    String y =
        steps.let(
            Text.format(
                "%1$s + %2$s * CASE WHEN abs(%3$s) > abs(%4$s) THEN abs(%3$s) ELSE abs(%4$s) END",
                value, number(Distribution.ROUNDING), quantile.apply(0), quantile.apply(last)));
    StringBuilder cases =
        new StringBuilder(
            Text.format(
                "CASE WHEN %1$s < %2$s THEN %3$s WHEN %1$s >= %4$s THEN %5$s",
                y,
                number(table.shape().floor()),
                number(-FAR),
                number(table.shape().cap()),
                number(FAR)));
    for (int above = 0; above <= last + 1; above++) {
      int from = Math.max(0, above - 1);
      int low = above > last ? table.inner(true) : from;
      int high = above == 0 ? table.inner(false) : Math.min(last, above);
      cases.append(
          Text.format(
              " WHEN %1$s %2$s %3$s THEN coalesce(%4$d + (%1$s - %5$s) / nullif(%6$s - %7$s, 0),"
                  + " %8$s)",
              y,
              above > last ? ">=" : "<",
              quantile.apply(Math.min(last, above)),
              from,
              quantile.apply(from),
              quantile.apply(high),
              quantile.apply(low),
              number(above == 0 ? -FAR : FAR)));
    }
    return steps.let(cases + " END");
  }

  String floor(ShapeTable table, IntFunction<String> quantile) {
    return within(
        number(table.shape().floor()), number(Double.NEGATIVE_INFINITY), quantile.apply(0));
  }

  String cap(ShapeTable table, IntFunction<String> quantile) {
    return within(
        number(table.shape().cap()),
        quantile.apply(table.taus().length - 1),
        number(Double.POSITIVE_INFINITY));
  }

  String within(String value, String least, String greatest) {
    return steps.let(
        Text.format(
            "CASE WHEN %1$s < %2$s THEN %2$s WHEN %1$s > %3$s THEN %3$s ELSE %1$s END",
            value, least, greatest));
  }

  /** The middle of the interval of a quantile in a tail. */
  String skewed(String quantile, String median, String half) {
    String share =
        steps.let(Text.format("coalesce(%s / nullif(%s - %s, 0), 0)", half, quantile, median));
    return steps.let(
        quantile
            + " + "
            + half
            + " * "
            + within(share, number(-Distribution.MOST_SKEW), number(Distribution.MOST_SKEW)));
  }

  String probability(String logit) {
    return steps.let(
        Text.format(
            "CASE WHEN %1$s < -%2$s THEN 0E0 WHEN %1$s > %2$s THEN 1E0 ELSE 1 / (1 + exp(- %1$s))"
                + " END",
            logit, (int) Logits.FARTHEST));
  }

  String normalScore(String logit) {
    String tail =
        steps.let(
            Text.format(
                "1 / (1 + exp(CASE WHEN abs(%1$s) < %2$s THEN abs(%1$s) WHEN abs(%1$s) < %3$s THEN"
                    + " %2$s END))",
                logit, number(Logits.FARTHEST), number(FAR)));
    String root = steps.let("sqrt(-2 * ln(" + tail + "))");
    String square = steps.let(Text.format("(%1$s - 5E-1) * (%1$s - 5E-1)", tail));
    return Text.format(
        "CASE WHEN %1$s > 0 THEN -1 ELSE 1 END * CASE WHEN %2$s < %3$s THEN %4$s / %5$s ELSE (%2$s"
            + " - 5E-1) * %6$s / %7$s END",
        logit,
        tail,
        number(TAIL),
        polynomial(TAIL_ABOVE, root),
        polynomial(TAIL_BELOW, root),
        polynomial(CENTRE_ABOVE, square),
        polynomial(CENTRE_BELOW, square));
  }

  private String polynomial(double[] coefficients, String x) {
    return Arrays.stream(coefficients)
        .mapToObj(this::number)
        .reduce((sum, next) -> "(" + sum + " * " + x + " + " + next + ")")
        .orElseThrow();
  }
}
