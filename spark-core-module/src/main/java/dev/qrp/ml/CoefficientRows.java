package dev.qrp.ml;

import dev.qrp.data.Conversion;
import dev.qrp.inference.Confidence;
import dev.qrp.model.Fit;
import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/** A group's table of coefficients, as a question that equals another with the same confidence. */
record CoefficientRows(Confidence confidence) implements Conversion<Fit, List<Row>> {
  static StructType schema() {
    return new Result<>(Coefficient.class, List.of(), List.of()).schema();
  }

  @Override
  public List<Row> apply(Fit fit) {
    return new Inference(fit, confidence, 1).coefficients().cells().toList();
  }
}
