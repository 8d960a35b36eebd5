package dev.qrp.service;

import dev.qrp.source.Needs;
import dev.qrp.source.Source;

/** A front end's way to some rows. A file is read with no more than a request needs. */
@FunctionalInterface
public interface Reader {
  /** With {@code ordered}, the rows keep their order. */
  Source read(Needs needs, boolean ordered);

  /** Rows that have their types and their order already. */
  static Reader of(Source rows) {
    return (needs, ordered) -> rows;
  }
}
