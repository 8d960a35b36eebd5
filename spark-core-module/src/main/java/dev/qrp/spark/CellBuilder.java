package dev.qrp.spark;

import dev.qrp.data.Cells;
import dev.qrp.data.Kind;
import dev.qrp.numeric.Hashing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.VectorUDT;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Gathers one column of a frame, a row at a time. */
public final class CellBuilder {
  private static final VectorUDT VECTORS = new VectorUDT();
  private static final int RECENT = 128;

  private final Kind kind;
  private final double[] values;
  private final Map<Object, Integer> codes = new HashMap<>();
  private final List<String> labels = new ArrayList<>();
  private final List<SparseVector> vectors = new ArrayList<>();

  private long[] recent = {};
  private int[] recentCodes = {};

  public CellBuilder(Kind kind, int capacity) {
    this.kind = kind;
    values = new double[capacity];
  }

  /** The column of a lone row. */
  static Cells of(Kind kind, @Nullable Object value) {
    if (kind == Kind.VECTOR || value == null) {
      CellBuilder builder = new CellBuilder(kind, 1);
      builder.put(0, value);
      return builder.build(1);
    }
    return kind == Kind.TEXT
        ? Cells.coded(new double[1], new String[] {value.toString()})
        : Cells.numbers(((Number) value).doubleValue());
  }

  /** Reads Spark's own row, whose memory is reused for the next one. */
  void read(InternalRow source, int field, int row) {
    if (source.isNullAt(field)) {
      put(row, null);
    } else if (kind == Kind.TEXT) {
      values[row] = code(source.getUTF8String(field));
    } else if (kind == Kind.VECTOR) {
      put(row, VECTORS.deserialize(source.getStruct(field, 4)));
    } else {
      values[row] = source.getDouble(field);
    }
  }

  /**
   * A factor has few texts. Those of under eight bytes are found by one number, which is quicker
   * than hashing them.
   */
  private int code(UTF8String text) {
    if (text.numBytes() >= Long.BYTES) {
      return lookedUp(text);
    } else if (recent.length == 0) {
      recent = new long[RECENT];
      recentCodes = new int[RECENT];
    }
    long key = text.getPrefix() | (text.numBytes() + 1);
    int slot = (int) Hashing.mix(key, 0) & (RECENT - 1);
    if (recent[slot] != key) {
      recent[slot] = key;
      recentCodes[slot] = lookedUp(text);
    }
    return recentCodes[slot];
  }

  private int lookedUp(UTF8String text) {
    Integer code = codes.get(text);
    return code != null ? code : newCode(text.copy());
  }

  public void put(int row, @Nullable Object value) {
    if (kind == Kind.VECTOR) {
      SparseVector vector = (value == null ? Vectors.zeros(0) : (Vector) value).toSparse();
      vectors.add(vector);
      values[row] =
          value == null || Arrays.stream(vector.values()).anyMatch(Double::isNaN)
              ? Double.NaN
              : vector.size();
    } else if (value == null) {
      values[row] = Double.NaN;
    } else {
      Integer code = kind == Kind.TEXT ? codes.get(value) : null;
      values[row] =
          kind != Kind.TEXT ? ((Number) value).doubleValue() : code != null ? code : newCode(value);
    }
  }

  private int newCode(Object text) {
    codes.put(text, labels.size());
    labels.add(text.toString());
    return labels.size() - 1;
  }

  public Cells build(int rows) {
    double[] filled = rows == values.length ? values : Arrays.copyOf(values, rows);
    if (kind != Kind.VECTOR) {
      return labels.isEmpty()
          ? Cells.numbers(filled)
          : Cells.coded(filled, labels.toArray(String[]::new));
    }
    int[] starts = new int[rows + 1];
    for (int i = 0; i < rows; i++) {
      starts[i + 1] = starts[i] + vectors.get(i).indices().length;
    }
    return Cells.vectors(
        filled,
        starts,
        vectors.stream().flatMapToInt(vector -> Arrays.stream(vector.indices())).toArray(),
        vectors.stream().flatMapToDouble(vector -> Arrays.stream(vector.values())).toArray());
  }
}
