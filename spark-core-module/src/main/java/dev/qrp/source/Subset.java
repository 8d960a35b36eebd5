package dev.qrp.source;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.formula.Calculator;
import dev.qrp.formula.Computation;
import dev.qrp.formula.Expression;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.Operand;
import dev.qrp.formula.Rounding;
import dev.qrp.numeric.IntList;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.spark.ColumnNotes;
import dev.qrp.spark.Input;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;

/** A condition on rows. As in R, a row for which it is missing is left out. */
public record Subset(List<Input> inputs, Computation condition) {
  /** The rows that the settings' subset keeps. */
  public static Source of(Source rows, Settings settings) {
    String text = settings.get(Options.SUBSET);
    if (text.isEmpty()) {
      return rows;
    }
    Expression expression = Formula.value(text, rows.columns());
    Map<String, Kind> kinds =
        expression
            .variables()
            .distinct()
            .collect(
                Collectors.toMap(
                    name -> name,
                    name ->
                        Input.kindOf(
                            rows.schema().apply(Names.resolve(name, rows.columns(), "column")))));
    List<Input> inputs =
        kinds.entrySet().stream()
            .map(column -> Input.of(rows.schema(), column.getKey(), column.getValue()))
            .toList();
    ModelSpec spec =
        new ModelSpec(
            Formula.withoutTerms(text, expression, true, List.of()),
            kinds,
            "",
            List.of(),
            Rounding.NONE,
            ColumnNotes.declarations(inputs, settings.get(Options.ZONE), rows.zone()));
    Operand operand = spec.resolver().operand(expression);
    if (operand.kind() != Kind.BOOLEAN || kinds.isEmpty()) {
      throw InputException.of(
          "the subset %s is not a condition on columns, such as age >= 18 & region == \"south\".",
          Text.quote(text));
    }
    Source kept =
        rows.where(
            new Subset(inputs.stream().map(input -> input.readAs(spec)).toList(), operand.value()));
    if (kept.isEmpty()) {
      throw InputException.of("no row is in the subset %s.", Text.quote(text));
    }
    return kept;
  }

  public static void checkSyntax(String text) {
    try {
      Formula.checkSyntax("(" + text + ") ~ 1");
    } catch (InputException mistake) {
      throw InputException.of(
          "the subset %s cannot be read:%s",
          Text.quote(text), StringUtils.substringAfter(mistake.getMessage(), ":"));
    }
  }

  static int[] kept(Computation condition, Frame frame) {
    double[] holds = Calculator.values(condition, frame);
    return IntList.where(holds.length, row -> holds[row] > 0);
  }
}
