package dev.qrp.options;

import static java.util.Objects.requireNonNull;

import dev.qrp.options.Option.Scope;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Writes the methods that Spark ML expects for each option, in Java and in Python. The build runs
 * it before it compiles the rest. Each class has setters of its own, since a compiled program links
 * to a setter by the type that it returns.
 */
public final class Accessors {
  private static final String NOTE = "Written from dev.qrp.options.Options by each build.";

  /** How the two languages spell the type of a default. */
  private record Type(
      String java, String parameter, String returned, String taken, String converter) {}

  private static final Map<Class<?>, Type> TYPES =
      Map.of(
          String.class,
              new Type("String", "Param<String>", "str", "str", "TypeConverters.toString"),
          Boolean.class,
              new Type("boolean", "BooleanParam", "bool", "bool", "TypeConverters.toBoolean"),
          Integer.class, new Type("int", "IntParam", "int", "int", "TypeConverters.toInt"),
          Long.class, new Type("long", "LongParam", "int", "int", "TypeConverters.toInt"),
          Double.class,
              new Type("double", "DoubleParam", "float", "float", "TypeConverters.toFloat"),
          double[].class,
              new Type(
                  "double[]",
                  "DoubleArrayParam",
                  "list[float]",
                  "float | Iterable[float]",
                  "numbers"),
          String[].class,
              new Type(
                  "String[]", "StringArrayParam", "list[str]", "str | Iterable[str]", "texts"));

  private static final String JAVA =
      """
      // %s
      package dev.qrp.ml;

      import com.google.errorprone.annotations.CanIgnoreReturnValue;
      import org.apache.spark.ml.param.*;

      /** %s */
      public sealed interface %s extends Params permits %s {
      %s}
      """;
  private static final String JAVA_GETTER =
      """
        /** {help} */
        default {parameter} {name}() { return new {parameter}(this, "{name}", "{help}"); }

        default {java} get{Name}() { return {cast}getOrDefault({name}()){copy}; }

      """;
  private static final String JAVA_SETTER =
      """
        /** {help} */
        @CanIgnoreReturnValue
        default {owner} set{Name}({varargs} value) {
          Parameters.set(this, "{name}", value);
          return ({owner}) this;
        }

      """;
  private static final String PYTHON =
      """
      # %s
      from __future__ import annotations

      from collections.abc import Iterable
      from typing import TypeVar

      from pyspark.ml.param import TypeConverters

      from qrp._params import numbers, parameter, texts
      from qrp._stage import Stage

      P = TypeVar("P", bound=Stage)
      """;
  private static final String PYTHON_CLASS =
      """


      class %s:
      %s%s    def __init__(self%s%s) -> None:
              super().__init__()
              self._setDefault(%s)
              self._assign({%s})
      """;
  private static final String PYTHON_GETTER =
      """
          {name} = parameter("{name}", {converter}, "{help}")

          def get{Name}(self) -> {returned}:
              return {returned}(self.getOrDefault(self.{name}))

      """;
  private static final String PYTHON_SETTER =
      """
          def set{Name}(self: P, value: {taken}) -> P:
              return self._set({name}=value)

      """;

  private Accessors() {}

  /** The arguments are the folder of Java's sources and the file of Python's. */
  public static void main(String[] arguments) throws IOException {
    List<Option<?>> none = List.of();
    List<Option<?>> groups = Options.in(Scope.GROUPS);
    List<Option<?>> ofModel = Options.in(Scope.BANDS, Scope.SCORING);
    Path folder = Path.of(arguments[0], "dev", "qrp", "ml");
    write(
        folder.resolve("QuantileRegressionParams.java"),
        JAVA.formatted(
            NOTE,
            "The parameters that the estimators and their models share.",
            "QuantileRegressionParams",
            "QuantileRegression, GroupedQuantileRegression, QuantilePredictor",
            each(Options.shared(), JAVA_GETTER)));
    setters(folder, "QuantileRegression", none, Options.shared());
    setters(folder, "QuantileRegressionModel", none, ofModel);
    setters(folder, "GroupedQuantileRegression", groups, Options.ofGroups());
    setters(folder, "GroupedQuantileRegressionModel", groups, ofModel);
    setters(folder, "QuantileRegressionEvaluator", Options.ofEvaluator(), Options.ofEvaluator());
    setters(folder, "QuantileTreatmentEffects", Options.ofEffects(), Options.ofEffects());
    write(
        Path.of(arguments[1]),
        PYTHON.formatted(NOTE)
            + python("SharedParams(Stage)", Options.shared(), ofModel, none)
            + python("EstimatorParams(SharedParams)", none, Options.in(Scope.FIT), Options.shared())
            + python("GroupParams(SharedParams)", groups, none, none)
            + python("EffectParams(Stage)", Options.ofEffects(), none, Options.ofEffects())
            + python(
                "EvaluatorParams(Stage)",
                Options.ofEvaluator(),
                Options.ofEvaluator(),
                Options.ofEvaluator()));
  }

  private static void setters(Path folder, String owner, List<Option<?>> own, List<Option<?>> set)
      throws IOException {
    write(
        folder.resolve(owner + "Setters.java"),
        JAVA.formatted(
            NOTE,
            "The setters of {@link " + owner + "}, and the parameters that only it has.",
            owner + "Setters",
            owner,
            each(own, JAVA_GETTER) + each(set, JAVA_SETTER).replace("{owner}", owner)));
  }

  private static String python(
      String heading, List<Option<?>> own, List<Option<?>> set, List<Option<?>> keywords) {
    return PYTHON_CLASS.formatted(
        heading,
        each(own, PYTHON_GETTER),
        each(set, PYTHON_SETTER),
        keywords.isEmpty() ? "" : ", *",
        each(keywords, ", {name}: {taken} | None = None"),
        each(own, "{name}={default}, "),
        each(keywords, "\"{name}\": {name}, "));
  }

  private static String each(List<Option<?>> options, String template) {
    return options.stream().map(option -> filled(template, option)).collect(Collectors.joining());
  }

  private static String filled(String template, Option<?> option) {
    Type type = requireNonNull(TYPES.get(option.byDefault().getClass()));
    return template
        .replace("{name}", option.name())
        .replace(
            "{Name}", Character.toUpperCase(option.name().charAt(0)) + option.name().substring(1))
        .replace("{java}", type.java)
        .replace("{cast}", type.java.matches("[a-z]+") ? "(" + type.java + ") " : "")
        .replace("{varargs}", type.java.replace("[]", "..."))
        .replace("{copy}", type.java.endsWith("[]") ? ".clone()" : "")
        .replace("{parameter}", type.parameter)
        .replace("{returned}", type.returned)
        .replace("{taken}", type.taken)
        .replace("{converter}", type.converter)
        .replace("{default}", literal(option.byDefault()))
        .replace("{help}", option.help().replace("\"", "\\\""));
  }

  private static String literal(Object value) {
    if (value instanceof Boolean truth) {
      return truth ? "True" : "False";
    } else if (value instanceof double[] numbers) {
      return Arrays.toString(numbers);
    }
    return value instanceof String[]
        ? "[]"
        : value instanceof String text ? '"' + text + '"' : value.toString();
  }

  /** A file that has not changed keeps its time, so that nothing is compiled again. */
  private static void write(Path file, String text) throws IOException {
    if (!Files.exists(file) || !Files.readString(file).equals(text)) {
      Files.createDirectories(requireNonNull(file.getParent()));
      Files.writeString(file, text);
    }
  }
}
