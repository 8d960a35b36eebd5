package dev.qrp.questions;

import static java.util.Objects.requireNonNull;

import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.formula.ModelSpec;
import dev.qrp.inference.Points;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The values by which the points of a question are known. Dates and times are given as text. */
public record PointNames(ModelSpec spec, List<String> columns, Frame points) {
  private Kind kind(String column) {
    return requireNonNull(spec.kinds().get(column));
  }

  StructType schema() {
    return new StructType(
        columns.stream()
            .map(
                name ->
                    DataTypes.createStructField(
                        name,
                        kind(name) == Kind.NUMBER
                            ? DataTypes.DoubleType
                            : kind(name) == Kind.BOOLEAN
                                ? DataTypes.BooleanType
                                : DataTypes.StringType,
                        true))
            .toArray(StructField[]::new));
  }

  List<@Nullable Object> cells(int point) {
    List<@Nullable Object> cells = new ArrayList<>();
    for (String name : columns) {
      double value = points.numbers(name)[point];
      cells.add(
          Double.isNaN(value)
              ? null
              : kind(name) == Kind.NUMBER
                  ? (Object) value
                  : kind(name) == Kind.BOOLEAN ? (Object) (value != 0) : text(name, point));
    }
    return cells;
  }

  public String text(String column, int point) {
    double value = points.numbers(column)[point];
    return Double.isNaN(value)
        ? "NA"
        : kind(column) == Kind.TEXT
            ? points.column(column).labels()[(int) value]
            : Points.text(kind(column), value, 6);
  }

  public long distinct(String column) {
    return Arrays.stream(points.numbers(column)).distinct().count();
  }

  /** The columns in which the points differ. */
  public List<String> varying() {
    return columns.stream().filter(name -> distinct(name) > 1).toList();
  }

  public String label(List<String> some, int point) {
    return some.stream()
        .map(name -> name + " = " + text(name, point))
        .collect(Collectors.joining(", "));
  }

  /** By the columns in which the points differ, or else by its number. */
  public String label(int point) {
    return varying().isEmpty() ? "point " + (point + 1) : label(varying(), point);
  }
}
