package dev.qrp.spark;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.formula.Formula;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Keeps long whole numbers apart where they name the categories of a factor. */
public final class Identifiers {
  /** From here on, doubles skip whole numbers. */
  public static final long FIRST_INEXACT = 1L << 53;

  private static final int EXACT_DIGITS = 15;

  private Identifiers() {}

  /**
   * The columns that a formula makes a factor and that doubles cannot hold. The test reads a
   * column, and is made only if its type allows such values.
   */
  public static List<String> inexact(
      StructType schema, List<Formula> formulas, Predicate<String> holdsInexact) {
    List<StructField> found =
        fields(schema, formulas, Formula::factorInputs).stream()
            .filter(field -> isWide(field.dataType()) && holdsInexact.test(field.name()))
            .toList();
    for (StructField field : found) {
      if (fields(schema, formulas, Formula::otherInputs).contains(field)) {
        throw InputException.of(
            "column %s is used both as a factor and as a number, but has more digits than a number"
                + " keeps. Use a copy of the column for the number.",
            Text.quote(field.name()));
      }
    }
    return found.stream().map(StructField::name).toList();
  }

  private static List<StructField> fields(
      StructType schema, List<Formula> formulas, Function<Formula, List<String>> inputs) {
    return formulas.stream()
        .map(inputs)
        .flatMap(List::stream)
        .map(name -> Input.field(schema, name))
        .distinct()
        .toList();
  }

  private static boolean isWide(DataType type) {
    return type.equals(DataTypes.LongType)
        || (type instanceof DecimalType decimal
            && decimal.precision() - decimal.scale() > EXACT_DIGITS);
  }
}
