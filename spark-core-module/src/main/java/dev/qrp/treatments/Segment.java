package dev.qrp.treatments;

import dev.qrp.data.Cells;
import dev.qrp.data.Table;
import dev.qrp.numeric.IntList;
import java.io.Serializable;
import java.util.List;

/**
 * The rows that have one category of a column, or all rows if the column is empty.
 *
 * @param field the variable that holds the categories as text
 */
public record Segment(String column, String field, String category) implements Serializable {
  static final Segment ALL = new Segment("", "", "");

  /** Empty for all rows. */
  public String name() {
    return isAll() ? "" : column + "=" + category;
  }

  boolean isAll() {
    return column.isEmpty();
  }

  Table of(Table rows) {
    return isAll()
        ? rows
        : rows.map(
            frame -> {
              Cells cells = frame.column(field);
              int code = List.of(cells.labels()).indexOf(category);
              return frame.select(IntList.where(frame.rows(), i -> cells.values()[i] == code));
            });
  }
}
