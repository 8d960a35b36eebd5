package dev.qrp.terms;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Kind;
import dev.qrp.formula.Arguments;
import dev.qrp.formula.Computation;
import dev.qrp.formula.Expression;
import dev.qrp.formula.Labeller;
import dev.qrp.formula.Operand;
import dev.qrp.formula.Resolver;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.summary.SummaryRequest;
import dev.qrp.summary.TermStatistics;
import dev.qrp.summary.TrainingRows;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * A request for a factor's columns.
 *
 * @param order the declared categories; empty for the natural order of those that occur
 * @param plainText whether it is text that no function has made a factor
 * @param base the baseline's category, if one was chosen
 * @param numbered whether indicators are named by place, as R names them after a call of the
 *     contrasts' function
 * @param given contrasts that the formula spells out, in place of the family's
 */
record FactorSpec(
    String label,
    Computation input,
    List<String> order,
    boolean plainText,
    Contrasts.Family family,
    Optional<String> base,
    boolean numbered,
    Optional<Contrasts> given)
    implements AtomSpec {
  /** A category with fewer rows than this has standard errors that mean little. */
  private static final int RARE = 20;

  private static final String FUNCTION_PREFIX = "contr.";

  static FactorSpec of(String label, Operand operand) {
    return new FactorSpec(
        label,
        operand.text(),
        operand.order(),
        operand.kind() == Kind.TEXT && operand.grouping() == Operand.Grouping.NONE,
        usual(operand),
        Optional.empty(),
        false,
        Optional.empty());
  }

  static FactorSpec withContrasts(Expression.Call call, Resolver resolver) {
    Arguments arguments = new Arguments(resolver, call, "object", "contr", "how.many", "base");
    arguments.refuse("how.many");
    Operand operand = resolver.operand(arguments.get("object"));
    if (arguments.has("contr")
        && arguments.get("contr") instanceof Expression.Call matrix
        && matrix.function().equals("cbind")) {
      arguments.refuse("base");
      return new FactorSpec(
          call.text(),
          operand.text(),
          operand.order(),
          false,
          Contrasts.Family.TREATMENT,
          Optional.empty(),
          false,
          Optional.of(spelledOut(matrix, resolver, arguments)));
    } else if (arguments.has("contr")
        && arguments.get("contr") instanceof Expression.Call inner
        && inner.function().startsWith(FUNCTION_PREFIX)) {
      arguments.refuse("base");
      Arguments settings = new Arguments(resolver, inner, "n", "base");
      int count = resolver.categories(operand, call).size();
      if (settings.number("n") != count) {
        throw settings.mistake("n must be the number of categories, " + count);
      }
      return contrasted(
          call, resolver, operand, family(inner.function(), arguments), settings, true);
    }
    String word = arguments.word("contr");
    return contrasted(
        call,
        resolver,
        operand,
        arguments.has("contr") ? family(word, arguments) : usual(operand),
        arguments,
        word.startsWith(FUNCTION_PREFIX) && arguments.get("contr") instanceof Expression.Word);
  }

  /** As in R, a column without a name has its number. */
  private static Contrasts spelledOut(
      Expression.Call matrix, Resolver resolver, Arguments arguments) {
    double[][] columns =
        matrix.arguments().stream().map(resolver::numbers).toArray(double[][]::new);
    List<String> suffixes =
        IntStream.range(0, columns.length)
            .mapToObj(
                j ->
                    matrix.names().get(j).isEmpty()
                        ? Integer.toString(j + 1)
                        : matrix.names().get(j))
            .toList();
    if (Arrays.stream(columns)
        .anyMatch(
            column ->
                column.length != columns[0].length
                    || !Arrays.stream(column).allMatch(Double::isFinite))) {
      throw arguments.mistake("each contrast must have a finite number for each category");
    } else if (Set.copyOf(suffixes).size() < suffixes.size()) {
      throw arguments.mistake("two contrasts have the same name");
    }
    return new Contrasts(suffixes, 0, Arithmetic.transpose(columns));
  }

  private static Contrasts.Family family(String word, Arguments arguments) {
    return Arrays.stream(Contrasts.Family.values())
        .filter(each -> each.name().equalsIgnoreCase(word.replace(FUNCTION_PREFIX, "")))
        .findFirst()
        .orElseThrow(
            () ->
                arguments.mistake(
                    "the contrasts must be treatment, SAS, sum, helmert, poly or a cbind() of"
                        + " columns"));
  }

  private static FactorSpec contrasted(
      Expression.Call call,
      Resolver resolver,
      Operand operand,
      Contrasts.Family family,
      Arguments arguments,
      boolean function) {
    Optional<String> base = Optional.empty();
    if (arguments.has("base")) {
      if (family != Contrasts.Family.TREATMENT) {
        throw arguments.mistake("only treatment contrasts have a base");
      }
      List<String> categories = resolver.categories(operand, call);
      base = Optional.of(categories.get(arguments.category("base", categories)));
    }
    return new FactorSpec(
        call.text(),
        operand.text(),
        operand.order(),
        false,
        family,
        base,
        base.isPresent() || function,
        Optional.empty());
  }

  private static Contrasts.Family usual(Operand operand) {
    return operand.grouping() == Operand.Grouping.ORDERED
        ? Contrasts.Family.POLY
        : Contrasts.Family.TREATMENT;
  }

  @Override
  public void request(SummaryRequest wanted) {
    wanted.counts(label, input);
  }

  @Override
  public Atom fitted(TrainingRows rows, TermStatistics found) {
    Map<String, Long> counts = found.counts(input);
    if (!order.isEmpty() && !Set.copyOf(order).containsAll(counts.keySet())) {
      Set<String> unlisted = new TreeSet<>(counts.keySet());
      order.forEach(unlisted::remove);
      throw InputException.of(
          "%s does not list %s. List all categories, or remove such rows.",
          label, Text.quoted(unlisted));
    }
    List<String> categories =
        plainText
            ? counts.keySet().stream().sorted().toList()
            : order.isEmpty()
                ? Labeller.sorted(input, counts.keySet())
                : order.stream().filter(counts::containsKey).toList();
    List<String> rare =
        categories.stream()
            .filter(each -> counts.getOrDefault(each, 0L) < RARE)
            .map(Text::quote)
            .toList();
    if (categories.size() == 1) {
      rows.warn(
          Warning.of(
                  Warning.Kind.SINGLE_CATEGORY,
                  "the factor %s has only one category, %s, so it explains nothing.",
                  label,
                  Text.quote(categories.get(0)))
              .about(List.of(label)));
    } else if (!rare.isEmpty()) {
      rows.warn(
          Warning.of(
                  Warning.Kind.RARE_CATEGORIES,
                  "the factor %s has fewer than %d rows at %s. What is estimated for these is"
                      + " rough; consider merging rare categories.",
                  label,
                  RARE,
                  Text.list(rare))
              .about(List.of(label)));
    }
    if (categories.size() < order.size()) {
      rows.warn(
          Warning.of(
                  Warning.Kind.EMPTY_CATEGORIES,
                  "the factor %s has no rows at %s, which the model leaves out. Its first category"
                      + " is %s.",
                  label,
                  Text.list(
                      order.stream()
                          .filter(each -> !counts.containsKey(each))
                          .map(Text::quote)
                          .toList()),
                  Text.quote(categories.get(0)))
              .about(List.of(label)));
    }
    return new FactorAtom(label, input, categories, contrasts(categories));
  }

  private Contrasts contrasts(List<String> categories) {
    int count = categories.size();
    int baseline = base.map(categories::indexOf).orElse(0);
    if (given.isPresent()) {
      if (given.get().matrix().length != count || given.get().suffixes().size() != count - 1) {
        throw InputException.of(
            "%s has %d categories with rows, so it needs %d contrasts of that length.",
            label, count, count - 1);
      }
      return given.get();
    } else if (baseline < 0) {
      throw InputException.of(
          "in %s, the base %s has no rows.", label, Text.quote(base.orElseThrow()));
    } else if (family == Contrasts.Family.POLY && count > Limits.DEGREE + 1) {
      throw InputException.of(
          "%s has %,d categories, and polynomial contrasts allow %d. Use a plain factor.",
          label, count, Limits.DEGREE + 1);
    }
    List<String> names = numbered ? Contrasts.numbers(count) : categories;
    return switch (count == 1 ? Contrasts.Family.TREATMENT : family) {
      case TREATMENT -> Contrasts.treatment(names, baseline);
      case SAS -> Contrasts.treatment(names, count - 1);
      case SUM -> Contrasts.sum(count);
      case HELMERT -> Contrasts.helmert(count);
      case POLY -> Contrasts.polynomial(count);
    };
  }
}
