package dev.qrp.app.pyspark;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.app.bridge.Json;
import dev.qrp.service.CarriedModel;
import dev.qrp.service.SingleModel;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.StringArrayParam;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Carries calls over Spark Connect, which lets an outside package answer only as a transformer.
 *
 * <p>The server keeps nothing between calls. The client holds a model's files and sends them along,
 * so a model outlives the server's cache, and its session.
 */
public final class Relay extends Transformer {
  private static final long serialVersionUID = 1L;
  private static final StructType REPLY = new StructType().add("part", DataTypes.StringType);

  private final String uid;

  public Relay() {
    this(Identifiable.randomUID("qrpRelay"));
  }

  public Relay(String uid) {
    this.uid = uid;
  }

  /** The request, and then the files of the model that it is put to. */
  public StringArrayParam parts() {
    return new StringArrayParam(this, "parts", "the request and the model's files");
  }

  /**
   * The reply and then the files of each model that it made, one to a row. A request with {@code
   * lazy} has already been answered once, and now gets the reply's Dataset.
   */
  @Override
  public Dataset<Row> transform(Dataset<?> input) {
    List<String> parts = List.of(getOrDefault(parts()));
    JsonNode request = Json.read(parts.get(0));
    SparkSession spark = input.sparkSession();
    Bridge.Answered reply =
        Bridge.answer(
            spark,
            parts.get(0),
            request.path("hasData").asBoolean() ? input.toDF() : null,
            parts.size() == 1
                ? null
                : Bridge.unpacked(parts.get(1), parts.size() > 2 ? parts.get(2) : ""));
    if (request.path("lazy").asBoolean()) {
      Dataset<Row> rows = reply.rows();
      if (rows == null) {
        throw new IllegalArgumentException(Json.read(reply.json()).path("message").asText());
      }
      return rows;
    }
    List<String> answer = new ArrayList<>(List.of(reply.json()));
    reply.held().stream()
        .filter(SingleModel.class::isInstance)
        .forEach(model -> answer.addAll(CarriedModel.packed((SingleModel) model)));
    return spark.createDataFrame(
        answer.stream().map(part -> RowFactory.create(part)).toList(), REPLY);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return REPLY;
  }

  @Override
  public Relay copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  @Override
  public String uid() {
    return uid;
  }
}
