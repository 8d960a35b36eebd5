package dev.qrp.terms;

import dev.qrp.basis.Fourier;
import dev.qrp.common.Limits;
import dev.qrp.formula.Arguments;
import dev.qrp.formula.Computation;
import dev.qrp.formula.DateParts;
import dev.qrp.formula.Expression;
import dev.qrp.formula.Resolver;
import dev.qrp.summary.Range;
import dev.qrp.summary.SummaryRequest;
import dev.qrp.summary.TermStatistics;
import dev.qrp.summary.TrainingRows;

/**
 * A call of {@code fourier}.
 *
 * @param period 0 to take it from the values of the input
 */
record FourierSpec(String label, Computation input, int harmonics, double period)
    implements AtomSpec {
  /** In steps: far more than the rounding of decimals, and far less than chance leaves. */
  private static final double ON_GRID = 1e-6;

  static FourierSpec of(Expression.Call call, Resolver resolver) {
    Arguments arguments = new Arguments(resolver, call, "x", "harmonics", "period");
    if (arguments.has("period") && arguments.number("period") <= 0) {
      throw arguments.mistake("period must be positive");
    }
    return new FourierSpec(
        call.text(),
        arguments.column("x"),
        arguments.whole("harmonics", 1, 1, Limits.COLUMNS / 2),
        arguments.has("period")
            ? arguments.number("period")
            : DateParts.period(arguments.get("x")));
  }

  @Override
  public void request(SummaryRequest wanted) {
    wanted.range(label, input);
  }

  @Override
  public Atom fitted(TrainingRows rows, TermStatistics found) {
    return BasisAtom.of(
        label,
        input,
        new Fourier(
            harmonics, period > 0 ? period : cycle(rows, found.range(input).varying(label))));
  }

  /** On a grid, such as the months 1 to 12, the first value comes one step after the last. */
  private double cycle(TrainingRows rows, Range range) {
    double step = rows.firstStep(input);
    double steps = range.length() / step;
    return range.length() + (Math.abs(steps - Math.rint(steps)) < ON_GRID ? step : 0);
  }
}
