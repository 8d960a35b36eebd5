package dev.qrp.assessment;

import dev.qrp.common.InputException;

/** A refusal that more rows would end. */
public final class TooFewRows extends InputException {
  private static final long serialVersionUID = 1L;

  TooFewRows(String message) {
    super(message);
  }
}
