package dev.qrp.app.io.columnar;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.qrp.app.io.DataFile;
import dev.qrp.app.io.Engine;
import dev.qrp.common.InputException;
import dev.qrp.source.Needs;
import dev.qrp.spark.Input;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Reads JSON: an object on each line, an array of them, or such an array under one key. */
final class JsonInput {
  private static final int HEAD_BYTES = 1 << 16;

  private JsonInput() {}

  static Dataset<Row> read(Engine engine, List<DataFile> files) {
    Configuration hadoop = ColumnarInput.hadoop(engine, files);
    String[] patterns = ColumnarInput.patterns(files);
    // Spark reads a value of many lines only from a path that holds no wildcard, even an escaped
    // one.
    boolean whole =
        patterns[0].indexOf('\\') < 0
            && new String(files.get(0).head(hadoop, HEAD_BYTES), UTF_8)
                .matches(
                    "(?s)\ufeff?\\s*(\\[|\\{|\\[\\h*\\{|\\{[^\\n"
                        + "]{0,999}[\\[{]|\\[[^\\n"
                        + "]*,)\\h*\\R.*");
    try {
      return ColumnarInput.reader(engine.spark(), files)
          .option("mode", "FAILFAST")
          .option("multiLine", whole)
          .json(patterns);
    } catch (Exception failure) {
      files.forEach(file -> check(file, hadoop, whole));
      throw failure;
    }
  }

  /**
   * The rows under the one key that has a list of objects, if the columns that are wanted are not
   * beside it.
   */
  static Dataset<Row> unwrapped(Dataset<Row> rows, Needs needs, List<Column> extras) {
    List<String> lists =
        Stream.of(rows.schema().fields())
            .filter(
                field ->
                    field.dataType() instanceof ArrayType array
                        && array.elementType() instanceof StructType)
            .map(StructField::name)
            .toList();
    boolean wrapped =
        lists.size() == 1
            && Stream.of(rows.columns()).noneMatch(name -> Needs.mentions(needs.names(), name))
            && (!needs.names().isEmpty() || rows.columns().length == 1);
    return rows.select(
        Stream.concat(
                Stream.of(
                    wrapped ? functions.inline(Input.reference(lists.get(0))) : functions.col("*")),
                extras.stream())
            .toArray(Column[]::new));
  }

  /** Names the place of a mistake, which Spark does not. */
  private static void check(DataFile file, Configuration hadoop, boolean whole) {
    ObjectMapper json = new ObjectMapper();
    long number = 1;
    try (BufferedReader in =
        new BufferedReader(new InputStreamReader(file.open(hadoop, 0), UTF_8))) {
      if (whole) {
        try (JsonParser parser = json.createParser(in)) {
          while (parser.nextToken() != null) {
            parser.skipChildren();
          }
        }
        return;
      }
      for (String line = in.readLine(); line != null; line = in.readLine(), number++) {
        json.readTree(line.replace("\ufeff", ""));
      }
    } catch (JsonProcessingException broken) {
      throw InputException.of(
          "line %d of %s is not whole JSON. Fix it, or remove it.",
          whole && broken.getLocation() != null ? broken.getLocation().getLineNr() : number,
          file.name());
    } catch (IOException failure) {
      throw file.unreadable(failure);
    }
  }
}
