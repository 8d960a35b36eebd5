package dev.qrp.spark;

import dev.qrp.common.InputException;

/** A pass met other rows than the first one did, so nothing computed from the table holds. */
public final class ChangedRows extends InputException {
  private static final long serialVersionUID = 1L;

  ChangedRows() {
    super("the input changed while it was being read. Save it to a file or table first.");
  }
}
