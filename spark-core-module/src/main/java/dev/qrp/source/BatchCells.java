package dev.qrp.source;

import dev.qrp.data.Cells;
import dev.qrp.data.Field;
import dev.qrp.data.Kind;
import dev.qrp.numeric.Floats;
import dev.qrp.spark.CellBuilder;
import dev.qrp.spark.Input;
import dev.qrp.spark.SparkInternals;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import org.apache.spark.ml.linalg.Vectors;
import org.jspecify.annotations.Nullable;

/** Reads a column of a batch as its input reads one on Spark. */
record BatchCells(Input input) {
  Cells of(Batch batch, int place) {
    if (batch.columns()[place] instanceof double[] numbers
        && input.kind() == Kind.NUMBER
        && input.key().role() != Field.Role.CLUSTER
        && !input.countsUnits()) {
      return Cells.numbers(numbers);
    }
    CellBuilder cells = new CellBuilder(input.kind(), batch.rows());
    for (int row = 0; row < batch.rows(); row++) {
      cells.put(row, cell(batch.get(place, row)));
    }
    return cells.build(batch.rows());
  }

  private @Nullable Object cell(@Nullable Object value) {
    if (value == null || (value instanceof Number number && Double.isNaN(number.doubleValue()))) {
      return null;
    } else if (value instanceof LocalDateTime local) {
      return cell(local.toInstant(ZoneOffset.UTC));
    } else if (input.key().role() == Field.Role.CLUSTER) {
      return (double) (SparkInternals.hash(value) >>> Input.SPARE_BITS);
    } else if (input.kind() == Kind.TEXT) {
      return Input.text(value);
    } else if (value instanceof Boolean truth) {
      return truth ? 1.0 : 0.0;
    } else if (Input.isMoment(input.kind())) {
      double seconds =
          value instanceof LocalDate day
              ? day.toEpochDay() * Kind.SECONDS_A_DAY
              : Input.micros((Instant) value) / 1e6;
      return input.changesZone()
          ? input.clock().count(seconds, input.kind() == Kind.TIMESTAMP, input.kind())
          : seconds / input.kind().secondsPerUnit();
    } else if (value instanceof Float single && !input.raw()) {
      return Floats.widened(single);
    } else if (value instanceof double[] entries) {
      return Vectors.dense(entries);
    }
    return input.countsUnits()
        ? (Object) Math.rint((Double) value * input.field().metadata().getDouble(Input.PER_SECOND))
        : value;
  }
}
