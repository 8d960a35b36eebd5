package dev.qrp.spark;

import java.io.Serializable;

/** A value with the fingerprint of the rows behind it. */
final class Stamped<T> implements Serializable {
  private static final long serialVersionUID = 1L;

  final T value;
  final long fingerprint;

  Stamped(T value, long fingerprint) {
    this.value = value;
    this.fingerprint = fingerprint;
  }
}
