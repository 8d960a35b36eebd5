package dev.qrp.format;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.deser.std.PrimitiveArrayDeserializers;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import java.io.IOException;

/** Strict reading of records: every field must be there, and none may be null. */
public final class Json {
  static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .disable(MapperFeature.ALLOW_COERCION_OF_SCALARS)
          .enable(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES)
          .enable(DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .addModule(new SimpleModule().addDeserializer(double[].class, new NumbersInBrackets()))
          .build();

  private Json() {}

  /** The Jackson of Spark 4.3 would also take a text, as numbers in Base64. */
  private static final class NumbersInBrackets extends JsonDeserializer<double[]> {
    private final JsonDeserializer<?> plain = PrimitiveArrayDeserializers.forType(double.class);

    @Override
    public double[] deserialize(JsonParser parser, DeserializationContext context)
        throws IOException {
      return (double[])
          (parser.isExpectedStartArrayToken()
              ? plain.deserialize(parser, context)
              : context.handleUnexpectedToken(double[].class, parser));
    }
  }

  public static <T> T read(JsonNode tree, Class<T> type) throws IOException {
    if (!tree.isObject() || hasNull(tree)) {
      throw new Damage("a field is empty");
    }
    return MAPPER.treeToValue(tree, type);
  }

  private static boolean hasNull(JsonNode tree) {
    for (JsonNode child : tree) {
      if (hasNull(child)) {
        return true;
      }
    }
    return tree.isNull();
  }
}
