package dev.qrp.spark;

import dev.qrp.common.InputException;
import dev.qrp.common.Meaning;
import dev.qrp.common.Text;
import dev.qrp.data.Kind;
import dev.qrp.formula.Expression;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The columns that name a group, and its key: each value as text after its length, or a dash if it
 * is missing. So a group is the same one whether it is read as the number 7, as 7.0 or as the text
 * 7.
 *
 * @param types in Spark's SQL
 */
public record GroupKeys(List<String> columns, List<String> types) implements Serializable {
  private static final Pattern NUMERIC_TYPE = Pattern.compile("[a-z]*int|float|double");
  private static final Pattern NUMBER =
      Pattern.compile("-?(\\d+\\.?\\d*|\\.\\d+)([eE]-?\\d{1,3})?");

  public static GroupKeys of(StructType schema, List<String> names) {
    if (names.isEmpty()) {
      throw new InputException("name at least one column whose values are the groups.");
    }
    List<StructField> fields = names.stream().map(name -> field(schema, name)).distinct().toList();
    return new GroupKeys(
        fields.stream().map(StructField::name).toList(),
        fields.stream()
            .map(
                field ->
                    (Input.kindOf(field) == Kind.TEXT
                                && !Collations.isCollated(field.dataType().catalogString()))
                            || field.dataType().equals(DataTypes.NullType)
                        ? "string"
                        : field.dataType().catalogString())
            .toList());
  }

  private static StructField field(StructType schema, String name) {
    StructField field = Input.field(schema, name);
    if (Input.kindOf(field.dataType())
        .filter(kind -> kind != Kind.VECTOR && kind != Kind.TIMESTAMP)
        .isEmpty()) {
      throw InputException.of(
          "column %s has the type %s. Groups are named by text, numbers, booleans or dates.",
          Text.quote(field.name()), field.dataType().simpleString());
    }
    return field;
  }

  /**
   * One of the columns as text, in some Dataset. Booleans may have come as R or pandas spell them.
   */
  public Column text(StructType schema, int place) {
    StructField field = field(schema, columns.get(place));
    Column text = Input.text(Input.reference(field.name()), field.dataType());
    return types.get(place).equals("boolean") ? functions.lower(text) : text;
  }

  public Column key(StructType schema) {
    return functions.concat(
        IntStream.range(0, columns.size())
            .mapToObj(place -> text(schema, place))
            .map(
                text ->
                    functions.coalesce(
                        functions.concat(
                            functions.length(text).cast(DataTypes.StringType),
                            functions.lit(":"),
                            text),
                        functions.lit("-")))
            .toArray(Column[]::new));
  }

  boolean hasCollation() {
    return types.stream().anyMatch(Collations::isCollated);
  }

  /**
   * What the keys share whose values are equal under the columns' collations and, if asked, have
   * the same {@link Meaning}.
   */
  Column likeness(Column key, boolean byMeaning) {
    return functions.udf(new Likeness(types, byMeaning), DataTypes.StringType).apply(key);
  }

  private static final class Likeness implements UDF1<String, String> {
    private static final long serialVersionUID = 1L;
    private final List<String> types;
    private final boolean byMeaning;
    private transient @Nullable List<UnaryOperator<String>> collations;

    Likeness(List<String> types, boolean byMeaning) {
      this.types = types;
      this.byMeaning = byMeaning;
    }

    @Override
    public String call(String key) {
      if (collations == null) {
        collations = types.stream().map(Collations::keyOf).toList();
      }
      List<@Nullable String> values = values(key);
      StringBuilder likeness = new StringBuilder();
      for (int place = 0; place < values.size(); place++) {
        String value = values.get(place);
        likeness.append(
            part(
                value == null
                    ? null
                    : collations.get(place).apply(byMeaning ? Meaning.of(value) : value)));
      }
      return likeness.toString();
    }
  }

  private static String part(@Nullable String text) {
    return text == null ? "-" : text.codePointCount(0, text.length()) + ":" + text;
  }

  /** The key of the group with the given values. */
  public String key(List<? extends @Nullable Object> values) {
    if (values.size() != columns.size()) {
      throw InputException.of(
          "a group has %s (%s), not %d.",
          Text.count(columns.size(), "value"), Text.list(columns), values.size());
    }
    StringBuilder key = new StringBuilder();
    for (int place = 0; place < values.size(); place++) {
      Object value = values.get(place);
      String text =
          value == null || (value instanceof Double number && number.isNaN())
              ? null
              : spelt(value, place);
      key.append(part(text));
    }
    return key.toString();
  }

  /** That a row has a key, in the formula's language. */
  public String condition(String key) {
    List<@Nullable String> values = values(key);
    return IntStream.range(0, columns.size())
        .mapToObj(
            place ->
                condition(
                    new Expression.Name(columns.get(place)).text(),
                    types.get(place),
                    values.get(place)))
        .collect(Collectors.joining(" & "));
  }

  private static String condition(String column, String type, @Nullable String value) {
    if (value == null) {
      return "is.na(" + column + ")";
    } else if (type.equals("boolean")) {
      return column + " == " + value.toUpperCase(Locale.ROOT);
    }
    return NUMERIC_TYPE.matcher(type).matches()
        ? column + " == " + value
        : "factor(" + column + ") == \"" + value.replace("\\", "\\\\").replace("\"", "\\\"") + "\"";
  }

  /** A value as {@link #text} would have it. */
  public String spelt(Object value, int place) {
    String type = types.get(place);
    String text = value.toString();
    if (type.equals("boolean")) {
      return text.toLowerCase(Locale.ROOT);
    } else if (type.equals("date")) {
      return text.replaceFirst("[ T]00:00(:00)?$", "");
    }
    boolean floating = value instanceof Double || value instanceof Float;
    if (!(floating || NUMERIC_TYPE.matcher(type).matches()) || !NUMBER.matcher(text).matches()) {
      return text;
    } else if (type.endsWith("int") && !floating) {
      BigDecimal exact = new BigDecimal(text).stripTrailingZeros();
      return exact.scale() <= 0 && exact.scale() > -19 ? exact.toPlainString() : text;
    }
    // A whole float has more digits than it prints.
    double number =
        type.equals("float") || value instanceof Float
            ? Float.parseFloat(text)
            : Double.parseDouble(text);
    return Input.text(Input.isWhole(number) ? number : Double.parseDouble(text));
  }

  public static List<@Nullable String> values(String key) {
    List<@Nullable String> values = new ArrayList<>();
    for (int at = 0; at < key.length(); ) {
      if (key.charAt(at) == '-') {
        values.add(null);
        at++;
      } else {
        int start = key.indexOf(':', at) + 1;
        int end = key.offsetByCodePoints(start, Integer.parseInt(key.substring(at, start - 1)));
        values.add(key.substring(start, end));
        at = end;
      }
    }
    return values;
  }

  /** The columns in their own types, from keys. */
  public List<Column> typed(Column key) {
    UDF1<String, Object[]> split = text -> values(text).toArray();
    Column values =
        functions.udf(split, DataTypes.createArrayType(DataTypes.StringType)).apply(key);
    return IntStream.range(0, columns.size())
        .mapToObj(place -> values.getItem(place).cast(types.get(place)).as(columns.get(place)))
        .toList();
  }

  /** For a message. */
  public String describe(String key) {
    List<@Nullable String> values = values(key);
    List<String> parts = new ArrayList<>();
    for (int place = 0; place < columns.size(); place++) {
      String value = values.get(place);
      parts.add(columns.get(place) + (value == null ? " missing" : " " + Text.quote(value)));
    }
    return String.join(", ", parts);
  }
}
