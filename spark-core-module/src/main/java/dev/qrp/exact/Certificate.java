package dev.qrp.exact;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The rows on an optimal plane, each with the share of it that must count as below the plane for
 * the gradient to vanish. With it, a pass can find the gradient in columns that were left out.
 *
 * @param shares by the row's jitter
 */
public record Certificate(Map<Double, Double> shares) implements Serializable {
  static final Certificate NONE = new Certificate(Map.of());

  static Certificate of(Block rows, double[] shares) {
    Map<Double, Double> byJitter = new HashMap<>();
    IntStream.range(0, rows.rows())
        .filter(rows::isData)
        .forEach(i -> byJitter.put(rows.jitter()[i], shares[i]));
    return new Certificate(byJitter);
  }

  /** The share of a row that counts as below the plane, given its residual. */
  public double below(Block rows, int row, double residual) {
    return residual == 0
        ? shares.getOrDefault(rows.jitter()[row], 0.0)
        : Arithmetic.signBit(residual);
  }
}
