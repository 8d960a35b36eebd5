package dev.qrp.formula;

import dev.qrp.data.Frame;
import dev.qrp.numeric.Arithmetic;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToIntFunction;

/**
 * Computes numbers on a frame's rows, with exact derivatives by the chain rule. What cannot be
 * computed is NaN.
 */
public final class Calculator {
  static final Frame ONE_ROW = new Frame(0, 1, Map.of());

  private static final double LOG_2 = Math.log(2);
  private static final double LOG_10 = Math.log(10);

  private final Frame frame;
  private final String variable;
  private final int order;

  /** Results are arrays of the value and of its derivatives in the variable, up to the order. */
  public Calculator(Frame frame, String variable, int order) {
    this.frame = frame;
    this.variable = variable;
    this.order = order;
  }

  public static double[] values(Computation computation, Frame frame) {
    return new Calculator(frame, "", 0).evaluate(computation)[0];
  }

  /** The value of a computation that reads no column. */
  public static double value(Computation constant) {
    return values(constant, ONE_ROW)[0];
  }

  public double[][] evaluate(Computation computation) {
    if (computation instanceof Computation.Column column) {
      return seed(frame.numbers(column.name()), column.name().equals(variable) ? 1 : 0);
    } else if (computation instanceof Computation.Constant constant) {
      return seed(Arithmetic.filled(frame.rows(), constant.value()), 0);
    }
    Operation operation = ((Computation.Step) computation).operation();
    List<Computation> operands = computation.operands();
    if (operation.shape == Operation.Shape.TEXT_SEARCH) {
      return seed(Labeller.search(operation, operands, frame), 0);
    }
    double[][] result = evaluate(operands.get(0));
    switch (operation.shape) {
      case FUNCTION -> result = function(operation, result);
      case ZONED ->
          result =
              compose(
                  result,
                  Clock.of(((Computation.Literal) operands.get(1)).text())::local,
                  x -> 1,
                  x -> 0);
      case CHOICE ->
          result = choose(result[0], evaluate(operands.get(1)), evaluate(operands.get(2)));
      case SEARCH ->
          result = seed(search(operation, result[0], operands.subList(1, operands.size())), 0);
      default -> {
        for (Computation operand : operands.subList(1, operands.size())) {
          result = operate(operation, result, evaluate(operand));
        }
      }
    }
    return result;
  }

  private double[][] seed(double[] values, double slope) {
    double[][] jet = new double[order + 1][];
    Arrays.setAll(jet, d -> d == 0 ? values : Arithmetic.filled(values.length, d == 1 ? slope : 0));
    return jet;
  }

  private double[][] function(Operation operation, double[][] inner) {
    return switch (operation) {
      case NEGATE -> Arithmetic.scaled(-1, inner);
      case NOT -> steps(inner, x -> Double.isNaN(x) ? x : truth(x == 0));
      case LOG -> compose(inner, Math::log, x -> 1 / x, x -> -1 / (x * x));
      case LOG1P -> compose(inner, Math::log1p, x -> 1 / (1 + x), x -> -1 / ((1 + x) * (1 + x)));
      case LOG2 ->
          compose(inner, Calculator::log2, x -> 1 / (x * LOG_2), x -> -1 / (x * x * LOG_2));
      case LOG10 -> compose(inner, Math::log10, x -> 1 / (x * LOG_10), x -> -1 / (x * x * LOG_10));
      case SQRT ->
          compose(inner, Math::sqrt, x -> 0.5 / Math.sqrt(x), x -> -0.25 / (x * Math.sqrt(x)));
      case EXP -> compose(inner, Math::exp, Math::exp, Math::exp);
      case EXPM1 -> compose(inner, Math::expm1, Math::exp, Math::exp);
      case ABS -> compose(inner, Math::abs, x -> x / Math.abs(x), x -> 0);
      case SIN -> compose(inner, Math::sin, Math::cos, x -> -Math.sin(x));
      case COS -> compose(inner, Math::cos, x -> -Math.sin(x), x -> -Math.cos(x));
      case TAN ->
          compose(
              inner,
              Math::tan,
              x -> Math.pow(Math.cos(x), -2),
              x -> 2 * Math.tan(x) * Math.pow(Math.cos(x), -2));
      case ATAN ->
          compose(inner, Math::atan, x -> 1 / (1 + x * x), x -> -2 * x / Math.pow(1 + x * x, 2));
      case TANH ->
          compose(
              inner,
              Math::tanh,
              x -> Math.pow(Math.cosh(x), -2),
              x -> -2 * Math.tanh(x) * Math.pow(Math.cosh(x), -2));
      case ASINH ->
          compose(
              inner,
              Calculator::asinh,
              x -> 1 / Math.hypot(1, x),
              x -> -x / Math.pow(Math.hypot(1, x), 3));
      case FLOOR -> steps(inner, Math::floor);
      case CEILING -> steps(inner, Math::ceil);
      case TRUNC -> steps(inner, x -> x < 0 ? Math.ceil(x) : Math.floor(x));
      case SIGN -> steps(inner, Math::signum);
      case YEAR -> ofDate(inner, LocalDate::getYear);
      case MONTH -> ofDate(inner, LocalDate::getMonthValue);
      case MDAY -> ofDate(inner, LocalDate::getDayOfMonth);
      case YDAY -> ofDate(inner, LocalDate::getDayOfYear);
      default -> throw new IllegalArgumentException(operation.word());
    };
  }

  /** Exact at powers of two, so that its floor is right. */
  private static double log2(double x) {
    return x == Math.scalb(1.0, Math.getExponent(x)) && Double.isFinite(x)
        ? Math.getExponent(x)
        : Math.log(x) / LOG_2;
  }

  /** log(x + √(1 + x²)), arranged to keep its digits near zero. */
  private static double asinh(double x) {
    double size = Math.abs(x);
    return Math.copySign(Math.log1p(size + size * (size / (1 + Math.hypot(1, size)))), x);
  }

  /** A function that is flat between its jumps. */
  private double[][] steps(double[][] inner, DoubleUnaryOperator value) {
    return seed(Arrays.stream(inner[0]).map(value).toArray(), 0);
  }

  private double[][] ofDate(double[][] days, ToIntFunction<LocalDate> part) {
    return steps(
        days,
        day ->
            Math.abs(day) <= Integer.MAX_VALUE
                ? part.applyAsInt(LocalDate.ofEpochDay((long) Math.floor(day)))
                : Double.NaN);
  }

  private double[][] choose(double[] test, double[][] yes, double[][] no) {
    double[][] jet = Arithmetic.zeros(order + 1, frame.rows());
    for (int d = 0; d <= order; d++) {
      for (int i = 0; i < test.length; i++) {
        jet[d][i] = Double.isNaN(test[i]) ? Double.NaN : test[i] != 0 ? yes[d][i] : no[d][i];
      }
    }
    return jet;
  }

  private static double[] search(
      Operation operation, double[] values, List<Computation> constants) {
    // Adding zero turns −0 into 0, which a binary search would tell apart.
    double[] sorted =
        constants.stream()
            .mapToDouble(each -> ((Computation.Constant) each).value() + 0.0)
            .sorted()
            .toArray();
    double[] results = new double[values.length];
    for (int i = 0; i < values.length; i++) {
      int found = Arrays.binarySearch(sorted, values[i] + 0.0);
      int below = found >= 0 ? found : -found - 1;
      if (operation == Operation.AMONG) {
        results[i] = Double.isNaN(values[i]) ? Double.NaN : truth(found >= 0);
      } else {
        results[i] = below > 0 && below < sorted.length ? below : Double.NaN;
      }
    }
    return results;
  }

  private double[][] compose(
      double[][] inner,
      DoubleUnaryOperator value,
      DoubleUnaryOperator slope,
      DoubleUnaryOperator curvature) {
    double[][] jet = Arithmetic.zeros(order + 1, frame.rows());
    for (int i = 0; i < frame.rows(); i++) {
      double x = inner[0][i];
      jet[0][i] = value.applyAsDouble(x);
      if (order > 0) {
        jet[1][i] = times(slope.applyAsDouble(x), inner[1][i]);
      }
      if (order > 1) {
        jet[2][i] =
            times(curvature.applyAsDouble(x), inner[1][i] * inner[1][i])
                + times(slope.applyAsDouble(x), inner[2][i]);
      }
    }
    return jet;
  }

  /** A product in which zero beats infinity: sqrt(b) at b = 0 is still constant in a. */
  private static double times(double left, double right) {
    return left == 0 || right == 0 ? 0 : left * right;
  }

  private double[][] operate(Operation operation, double[][] left, double[][] right) {
    double[][] jet = Arithmetic.zeros(order + 1, frame.rows());
    for (int i = 0; i < frame.rows(); i++) {
      double a = left[0][i];
      double b = right[0][i];
      jet[0][i] =
          Double.isNaN(a) || Double.isNaN(b)
              ? withUnknown(operation, a, b)
              : apply(operation, a, b);
      if (order > 0) {
        double da = left[1][i];
        double db = right[1][i];
        double[] p = partials(operation, a, b, a > b || (a == b && da > db));
        jet[1][i] = times(p[0], da) + times(p[1], db);
        if (order > 1) {
          jet[2][i] =
              times(p[0], left[2][i])
                  + times(p[1], right[2][i])
                  + times(p[2], da * da)
                  + 2 * times(p[3], da * db)
                  + times(p[4], db * db);
        }
      }
    }
    return jet;
  }

  /** As in R, one side can settle a condition: x > 0 & log(x) > 1 is false at x = −1. */
  private static double withUnknown(Operation operation, double a, double b) {
    double other = Double.isNaN(a) ? b : a;
    if (operation == Operation.COALESCE) {
      return other;
    } else if (operation == Operation.AND && other == 0) {
      return 0;
    }
    return operation == Operation.OR && Math.abs(other) > 0 ? 1 : Double.NaN;
  }

  private static double apply(Operation operation, double a, double b) {
    return switch (operation) {
      case ADD -> a + b;
      case COALESCE -> a;
      case MULTIPLY -> a * b;
      case DIVIDE -> a / b;
      case POWER -> Math.pow(a, b);
      case MODULO -> modulo(a, b);
      case QUOTIENT -> Math.rint((a - modulo(a, b)) / b);
      case LESS -> truth(a < b);
      case AT_MOST -> truth(a <= b);
      case GREATER -> truth(a > b);
      case AT_LEAST -> truth(a >= b);
      case EQUAL -> truth(a == b);
      case UNEQUAL -> truth(a != b);
      case AND -> truth(a != 0 && b != 0);
      case OR -> truth(a != 0 || b != 0);
      case MAX -> Math.max(a, b);
      case MIN -> Math.min(a, b);
      case ROUND -> round(a, Math.floor(b + 0.5));
      default -> throw new IllegalArgumentException(operation.word());
    };
  }

  private static double truth(boolean holds) {
    return holds ? 1 : 0;
  }

  /** The remainder with the sign of the divisor. */
  private static double modulo(double a, double b) {
    double remainder = a % b;
    return remainder != 0 && (remainder < 0) != (b < 0) ? remainder + b : remainder;
  }

  /** The nearer of the two neighbours that have so many decimals, and on a tie the even one. */
  private static double round(double x, double digits) {
    double unit = Math.pow(10, digits);
    if (digits == 0) {
      return Math.rint(x);
    } else if (!(Math.abs(x) * unit < 1e15)) {
      return x;
    }
    double size = Math.abs(x);
    double whole = Math.floor(size * unit);
    double down = whole / unit;
    double up = Math.ceil(size * unit) / unit;
    boolean lower = size - down < up - size || (size - down == up - size && whole % 2 == 0);
    return Math.copySign(lower ? down : up, x);
  }

  /**
   * The derivatives of a ∘ b in a, b, aa, ab and bb.
   *
   * @param leads whether a exceeds b just to the right of this point, which settles a kink
   */
  private static double[] partials(Operation operation, double a, double b, boolean leads) {
    return switch (operation) {
      case ADD -> new double[] {1, 1, 0, 0, 0};
      case MULTIPLY -> new double[] {b, a, 0, 1, 0};
      case DIVIDE -> new double[] {1 / b, -a / (b * b), 0, -1 / (b * b), 2 * a / (b * b * b)};
      case MODULO -> new double[] {1, -apply(Operation.QUOTIENT, a, b), 0, 0, 0};
      case COALESCE -> new double[] {truth(!Double.isNaN(a)), truth(Double.isNaN(a)), 0, 0, 0};
      case MAX -> new double[] {truth(leads), truth(!leads), 0, 0, 0};
      case MIN -> new double[] {truth(!leads), truth(leads), 0, 0, 0};
      case POWER ->
          new double[] {
            times(b, Math.pow(a, b - 1)),
            Math.pow(a, b) * Math.log(a),
            times(b * (b - 1), Math.pow(a, b - 2)),
            Math.pow(a, b - 1) * (1 + b * Math.log(a)),
            Math.pow(a, b) * Math.log(a) * Math.log(a)
          };
      default -> new double[5];
    };
  }
}
