package dev.qrp.formula;

import dev.qrp.common.Text;
import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.numeric.Arithmetic;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Computes text on a frame's rows: the categories of factors. */
public final class Labeller {
  private static final Pattern DECIMAL =
      Pattern.compile("[-+]?(\\d{1,99}(\\.\\d{0,99})?|\\.\\d{1,99})([eE][-+]?\\d{1,3})?");

  private Labeller() {}

  public static Cells labels(Computation computation, Frame frame) {
    if (computation instanceof Computation.Column column) {
      return frame.column(column.name());
    } else if (computation instanceof Computation.Literal literal) {
      return Cells.coded(new double[frame.rows()], new String[] {literal.text()});
    }
    Operation operation = ((Computation.Step) computation).operation();
    List<Computation> operands = computation.operands();
    if (operation == Operation.JOIN) {
      return operands.stream()
          .map(part -> labels(part, frame))
          .reduce(Labeller::join)
          .orElseThrow();
    }
    double[] numbers = Calculator.values(operands.get(0), frame);
    return switch (operation) {
      case CHOOSE -> choose(numbers, operands, frame);
      case LOGICAL_TEXT -> coded(numbers, value -> value == 0 ? "FALSE" : "TRUE");
      case DATE_TEXT -> coded(numbers, Labeller::date);
      default -> coded(numbers, Labeller::number);
    };
  }

  /** A row's text, unless it has none. */
  public static @Nullable String at(Cells cells, int row) {
    double code = cells.values()[row];
    return Double.isNaN(code) ? null : cells.labels()[(int) code];
  }

  /** The rows of each text that occurs. */
  public static Map<String, Long> count(Cells cells) {
    long[] counts = new long[cells.labels().length];
    for (double code : cells.values()) {
      if (!Double.isNaN(code)) {
        counts[(int) code]++;
      }
    }
    Map<String, Long> byText = new HashMap<>();
    for (int code = 0; code < counts.length; code++) {
      if (counts[code] > 0) {
        byText.merge(cells.labels()[code], counts[code], Long::sum);
      }
    }
    return byText;
  }

  /**
   * Numbers by value, and text by code unit, as in R's C locale. Codes such as 007 and 1.10 count
   * as numbers: they are text only so that they keep their spelling.
   */
  public static List<String> sorted(Computation computation, Set<String> categories) {
    boolean byValue =
        computation instanceof Computation.Step step
            ? step.operation() == Operation.NUMBER_TEXT
            : categories.stream().allMatch(DECIMAL.asMatchPredicate())
                && categories.stream()
                    .anyMatch(code -> !number(Double.parseDouble(code)).equals(code));
    Comparator<String> alphabet = Comparator.naturalOrder();
    return categories.stream()
        .sorted(
            byValue
                ? Comparator.<String, BigDecimal>comparing(BigDecimal::new).thenComparing(alphabet)
                : alphabet)
        .toList();
  }

  /** Whole numbers keep every digit, so that long codes stay distinct. */
  static String number(double value) {
    return value % 1 == 0 && Math.abs(value) < 0x1p63
        ? Long.toString((long) value)
        : Text.number(value);
  }

  /** The number that a labelling spells as a text, or NaN if it spells none so. */
  public static double numberOf(Operation labelling, String text) {
    try {
      double value =
          labelling == Operation.LOGICAL_TEXT
              ? (text.equals("TRUE") ? 1 : 0)
              : labelling == Operation.DATE_TEXT
                  ? (double) LocalDate.parse(text).toEpochDay()
                  : Double.parseDouble(text);
      return text.equals(
              at(labels(new Computation.Constant(value).then(labelling), Calculator.ONE_ROW), 0))
          ? value
          : Double.NaN;
    } catch (NumberFormatException | DateTimeException other) {
      return Double.NaN;
    }
  }

  private static String date(double days) {
    return Math.abs(days) <= Integer.MAX_VALUE
        ? LocalDate.ofEpochDay((long) days).toString()
        : number(days);
  }

  static double[] search(Operation operation, List<Computation> operands, Frame frame) {
    Cells sought = labels(operands.get(0), frame);
    Map<String, Integer> fixed = new HashMap<>();
    Map<Integer, Cells> varying = new LinkedHashMap<>();
    for (int place = 1; place < operands.size(); place++) {
      if (operands.get(place) instanceof Computation.Literal literal) {
        fixed.putIfAbsent(literal.text(), place);
      } else {
        varying.put(place, labels(operands.get(place), frame));
      }
    }
    double[] results = new double[frame.rows()];
    for (int i = 0; i < results.length; i++) {
      String text = at(sought, i);
      double place = text == null ? Double.NaN : fixed.getOrDefault(text, 0);
      for (Map.Entry<Integer, Cells> other : varying.entrySet()) {
        String candidate = at(other.getValue(), i);
        if (place == 0) {
          place = candidate == null ? Double.NaN : candidate.equals(text) ? other.getKey() : 0;
        }
      }
      results[i] =
          operation == Operation.AMONG_TEXT ? Math.signum(place) : place > 0 ? place : Double.NaN;
    }
    return results;
  }

  private static Cells choose(double[] places, List<Computation> operands, Frame frame) {
    Map<Integer, Cells> evaluated = new HashMap<>();
    return gathered(
        places.length,
        i -> {
          if (!(places[i] >= 1 && places[i] < operands.size())) {
            return null;
          }
          int place = (int) places[i];
          return operands.get(place) instanceof Computation.Literal literal
              ? literal.text()
              : at(evaluated.computeIfAbsent(place, key -> labels(operands.get(key), frame)), i);
        });
  }

  private static Cells join(Cells left, Cells right) {
    double[] pairs = Arithmetic.combine(right.labels().length, left.values(), 1, right.values());
    long width = right.labels().length;
    return coded(
        pairs,
        pair ->
            left.labels()[(int) ((long) pair / width)]
                + right.labels()[(int) ((long) pair % width)]);
  }

  private static Cells gathered(int rows, IntFunction<@Nullable String> textOfRow) {
    Map<String, Integer> codes = new LinkedHashMap<>();
    double[] cells = new double[rows];
    for (int i = 0; i < rows; i++) {
      String text = textOfRow.apply(i);
      cells[i] = text == null ? Double.NaN : codes.computeIfAbsent(text, unseen -> codes.size());
    }
    return Cells.coded(cells, codes.keySet().toArray(String[]::new));
  }

  /** Labels each distinct finite number once. */
  private static Cells coded(double[] numbers, DoubleFunction<String> label) {
    Map<Double, Integer> codes = new LinkedHashMap<>();
    double[] cells = new double[numbers.length];
    for (int i = 0; i < cells.length; i++) {
      cells[i] =
          Double.isFinite(numbers[i])
              ? codes.computeIfAbsent(numbers[i] + 0.0, unseen -> codes.size())
              : Double.NaN;
    }
    return Cells.coded(cells, codes.keySet().stream().map(label::apply).toArray(String[]::new));
  }
}
