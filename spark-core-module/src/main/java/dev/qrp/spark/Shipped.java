package dev.qrp.spark;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** A broadcast value. It travels as Java's serial form, because Kryo cannot carry records. */
final class Shipped<T extends Serializable> implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Broadcast<byte[]> bytes;
  private transient @Nullable T value;

  Shipped(SparkSession spark, T value) {
    bytes =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .broadcast(SerializationUtils.serialize(value));
  }

  T get() {
    if (value == null) {
      // This class's loader sees the application's jar; that of Commons Lang may not.
      try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes.value()))) {
        @SuppressWarnings("unchecked") // The constructor wrote a T.
        T read = (T) in.readObject();
        value = read;
      } catch (IOException | ClassNotFoundException unreadable) {
        throw new IllegalStateException("the broadcast model cannot be read", unreadable);
      }
    }
    return value;
  }
}
