package dev.qrp.spark;

import dev.qrp.common.InputException;
import java.lang.reflect.Method;
import java.util.HexFormat;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.unsafe.types.UTF8String;

/** Spark 4's collations, by reflection, since Spark 3.5 has none. */
final class Collations {
  private static final Pattern COLLATED = Pattern.compile("(?i)string collate (\\w+)");
  private static final String FACTORY = "org.apache.spark.sql.catalyst.util.CollationFactory";

  private Collations() {}

  /** The type is in Spark's SQL. */
  static boolean isCollated(String type) {
    return COLLATED.matcher(type).matches();
  }

  /** What gives all the texts that a type takes for equal one and the same text. */
  static UnaryOperator<String> keyOf(String type) {
    Matcher collated = COLLATED.matcher(type);
    if (!collated.matches()) {
      return UnaryOperator.identity();
    }
    try {
      Class<?> factory = Class.forName(FACTORY);
      Object id =
          factory.getMethod("collationNameToId", String.class).invoke(null, collated.group(1));
      Method key = factory.getMethod("getCollationKeyBytes", UTF8String.class, int.class);
      return text -> {
        try {
          return HexFormat.of()
              .formatHex((byte[]) key.invoke(null, UTF8String.fromString(text), id));
        } catch (ReflectiveOperationException unreachable) {
          throw new IllegalStateException(unreachable);
        }
      };
    } catch (ReflectiveOperationException absent) {
      throw InputException.of(
          "the groups have the collation %s, which this Spark lacks.", collated.group(1));
    }
  }
}
