package dev.qrp.spark;

import static java.util.Objects.requireNonNull;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.data.Field;
import dev.qrp.data.Kind;
import dev.qrp.formula.Declarations;
import dev.qrp.formula.Expression;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.Parts;
import dev.qrp.formula.Rounding;
import dev.qrp.model.Outputs;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.terms.Atom;
import dev.qrp.terms.Design;
import dev.qrp.terms.VectorAtom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import scala.Option;

/** A model's formula matched to the columns of a Dataset. */
public record Binding(ModelSpec spec, List<Input> inputs, Map<String, List<String>> entryNames) {
  /** What the dot leaves out: pandas' index, and the column by which PySpark draws its folds. */
  private static final String NOT_DATA =
      "__index_level_\\d+__|(CrossValidator|TrainValidationSplit)_\\p{XDigit}{12}_rand";

  /** The dot leaves out the columns that the settings name, and those of the groups. */
  public static Binding of(
      StructType schema, String text, Settings settings, List<String> groups, String sessionZone) {
    List<String> columns = List.of(schema.fieldNames());
    String weights = settings.get(Options.WEIGHTS);
    List<Field> carried = carried(settings, columns);
    List<String> reserved =
        Stream.of(
                Stream.of(weights, settings.get(Options.COUNTS)),
                carried.stream().map(Field::name),
                groups.stream())
            .flatMap(names -> names)
            .filter(name -> !name.isEmpty())
            .map(name -> Names.resolve(name, columns, "column"))
            .toList();
    Map<Field, Expression> limits = new LinkedHashMap<>();
    for (Field side : List.of(Parts.LOWER, Parts.UPPER)) {
      String limit =
          settings.get(side.equals(Parts.LOWER) ? Options.CENSORED_BELOW : Options.CENSORED_ABOVE);
      if (!limit.isEmpty()) {
        limits.put(side, Formula.value(limit, columns));
      }
    }
    Formula formula =
        Formula.parse(
            text,
            columns,
            columns.stream()
                .filter(
                    name ->
                        !reserved.contains(name)
                            && !name.matches(NOT_DATA)
                            && limits.values().stream()
                                .flatMap(Expression::variables)
                                .noneMatch(name::equalsIgnoreCase))
                .toList());
    for (Map.Entry<Field, Expression> limit : limits.entrySet()) {
      formula = formula.with(formula.parts().with(limit.getKey(), limit.getValue()));
    }
    if (carried.isEmpty() && formula.parts().isPanel()) {
      carried =
          List.of(
              Field.cluster(
                  Names.resolve(
                      Parts.columnsOf(formula.parts().unit()).get(0), columns, "column")));
    }
    Map<String, Kind> kinds = new LinkedHashMap<>();
    Map<String, List<String>> entryNames = new HashMap<>();
    List<Input> inputs = new ArrayList<>();
    for (String name : formula.variables()) {
      StructField field = Input.field(schema, name);
      Kind kind = Input.kindOf(field);
      kinds.put(name, kind);
      inputs.add(Input.of(schema, name, kind));
      if (kind == Kind.VECTOR) {
        entryNames.put(name, entryNames(field));
      } else if (!ColumnNotes.categories(field).isEmpty()) {
        entryNames.put(name, ColumnNotes.categories(field));
      }
    }
    Declarations declarations =
        ColumnNotes.declarations(inputs, settings.get(Options.ZONE), sessionZone);
    if (!weights.isEmpty()) {
      inputs.add(Input.of(schema, weights, Kind.NUMBER));
    }
    carried.forEach(field -> inputs.add(Input.carried(schema, field)));
    ModelSpec spec =
        new ModelSpec(
            formula,
            kinds,
            weights,
            carried,
            Rounding.of(formula, kinds, settings.get(Options.ROUNDED)),
            declarations);
    return new Binding(
        spec,
        inputs.stream()
            .map(input -> input.key().role() == Field.Role.VARIABLE ? input.readAs(spec) : input)
            .toList(),
        entryNames);
  }

  private static List<Field> carried(Settings settings, List<String> columns) {
    List<Field> clusters =
        Stream.concat(
                Names.listed(settings.get(Options.CLUSTER), columns).stream(),
                Stream.of(settings.get(Options.CLUSTERS)))
            .filter(name -> !name.isEmpty())
            .map(name -> Field.cluster(Names.resolve(name, columns, "column")))
            .distinct()
            .toList();
    Limits.check(clusters.size(), 2, "columns of clusters");
    return Field.listed(
        List.of(),
        "",
        Stream.concat(
                clusters.stream(),
                Stream.of(new Field(Field.Role.TIME, settings.get(Options.TIME))))
            .toList());
  }

  /** Some of a fitted model's variables, read from new data as the kinds that it was trained on. */
  public static List<Input> inputs(StructType schema, ModelSpec spec, List<String> variables) {
    return variables.stream()
        .map(name -> Input.of(schema, name, requireNonNull(spec.kinds().get(name))).readAs(spec))
        .toList();
  }

  /**
   * What some outputs need of the rows. A threshold that is no variable of the model is a number.
   */
  public static List<Input> inputs(StructType schema, ModelSpec spec, Outputs outputs) {
    return outputs.columns(spec).stream()
        .map(
            name ->
                spec.kinds().containsKey(name)
                    ? inputs(schema, spec, List.of(name)).get(0)
                    : Input.of(schema, name, Kind.NUMBER))
        .toList();
  }

  /** Refuses vectors that name the model's features, but in another order. */
  public static void checkFeatures(StructType schema, Design design) {
    for (Atom atom : design.atoms()) {
      if (atom instanceof VectorAtom vector
          && Stream.of(schema.fieldNames()).anyMatch(vector.column()::equalsIgnoreCase)
          && Input.field(schema, vector.column()).dataType().equals(SQLDataTypes.VectorType())) {
        List<String> fitted = vector.names(false);
        List<String> given = entryNames(Input.field(schema, vector.column()));
        Set<String> known = new HashSet<>(fitted);
        for (int j = 0; j < given.size() && given.size() == fitted.size(); j++) {
          if (!given.get(j).equals(fitted.get(j)) && known.contains(given.get(j))) {
            throw InputException.of(
                "entry %d of column %s is %s, but the model was fitted with %s there. Assemble the"
                    + " features in the same order as for the fit.",
                j + 1,
                Text.quote(vector.column()),
                Text.quote(given.get(j)),
                Text.quote(fitted.get(j)));
          }
        }
      }
    }
  }

  /** The names that VectorAssembler leaves in a column's metadata. */
  private static List<String> entryNames(StructField field) {
    if (!ColumnNotes.entries(field).isEmpty()) {
      return ColumnNotes.entries(field);
    }
    Option<Attribute[]> attributes = AttributeGroup.fromStructField(field).attributes();
    return attributes.isEmpty()
        ? List.of()
        : Arrays.stream(attributes.get())
            .filter(attribute -> attribute.name().isDefined())
            .map(attribute -> attribute.name().get())
            .distinct()
            .toList();
  }
}
