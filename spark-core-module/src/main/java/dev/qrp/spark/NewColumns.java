package dev.qrp.spark;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.model.Columns;
import dev.qrp.model.Forecast;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructType;

/**
 * Columns that a forecast adds to some rows. They are null where a row cannot be scored.
 *
 * @param invalid the rule for such a row: keep, skip or error
 * @param ofVector the metadata of a last column that is a vector
 */
public record NewColumns(
    List<Input> inputs, Forecast forecast, Columns columns, String invalid, Metadata ofVector) {
  /** It refuses to overwrite a column of the input. */
  public static StructType schema(StructType input, Columns columns, Metadata ofVector) {
    StructType schema = input;
    for (int j = 0; j < columns.names().size(); j++) {
      String name = columns.names().get(j);
      if (Arrays.stream(schema.fieldNames()).anyMatch(name::equalsIgnoreCase)) {
        throw InputException.of(
            "the input already has a column %s. Rename it, or choose another name or prefix for the"
                + " output.",
            Text.quote(name));
      }
      schema =
          columns.isVector(j)
              ? schema.add(name, SQLDataTypes.VectorType(), true, ofVector)
              : schema.add(name, DataTypes.DoubleType);
    }
    return schema;
  }

  /** Where the rule is to skip them, without the rows whose last column is null. */
  public static Dataset<Row> skipping(Dataset<Row> scored, String invalid) {
    return invalid.equals("skip")
        ? scored.filter(Input.reference(scored.columns()[scored.columns().length - 1]).isNotNull())
        : scored;
  }

  /** A name that none of the columns has. */
  public static String spareName(StructType schema) {
    return "qrp_" + Integer.toHexString(schema.hashCode());
  }
}
