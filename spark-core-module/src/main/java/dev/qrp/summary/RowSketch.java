package dev.qrp.summary;

import dev.qrp.data.Field;
import dev.qrp.formula.ModelSpec;
import dev.qrp.numeric.Hashing;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Beta;

/**
 * Recognises many of a fit's rows together, and no row by itself. It is a Bloom filter of a
 * {@linkplain LeastHashes sample} of the rows that occur once. Such a row passes with the chance ¾
 * and any other row with ¼, as in Warner's (1965) randomised response.
 *
 * @param ceiling the bound on the sample's hashes
 * @param pairs the rows of the sample that occur twice
 * @param checksum of all rows; 0 if few are distinct, since other rows may then be the same by
 *     chance
 */
public record RowSketch(long rows, long ceiling, int pairs, int checksum, byte[] bits)
    implements Serializable {
  /** What a model saved in format 5 or earlier has. */
  public static final RowSketch NONE = new RowSketch(0, 0, 0, 0, new byte[0]);

  private static final double ENTERED = 2.0 / 3;
  private static final double FILLED = 0.25;
  private static final int FEW_ROWS = 20;
  private static final int CEILING_BITS = 6;

  /** The chance to refuse new rows. It is small since 100,000 groups are each tested. */
  private static final double SIGNIFICANCE = 1e-8;

  /** The fields that make two rows the same. */
  public static List<Field> fields(ModelSpec spec) {
    return Stream.concat(spec.formula().response().variables(), spec.formula().scored().stream())
        .distinct()
        .sorted()
        .map(Field::variable)
        .toList();
  }

  public static RowSketch of(LeastHashes sample) {
    long ceiling = roundedDown(sample.ceiling());
    long[] single = upTo(ceiling, sample.occurring(copies -> copies == 1));
    byte[] bits = new byte[1 + (int) (single.length * ENTERED / -Math.log1p(-FILLED) / Byte.SIZE)];
    for (long hash : single) {
      // The salt is known only to someone who has every row.
      if (Hashing.uniform(sample.sum, hash) < ENTERED) {
        int place = place(hash, bits);
        bits[place / Byte.SIZE] |= (byte) (1 << (place % Byte.SIZE));
      }
    }
    return new RowSketch(
        sample.rows,
        ceiling,
        upTo(ceiling, sample.occurring(copies -> copies == 2)).length,
        checksum(sample),
        bits);
  }

  /** A sample's own ceiling is the hash of a row, so only its leading bits are kept. */
  private static long roundedDown(long ceiling) {
    long range = ceiling - Long.MIN_VALUE;
    int dropped = Math.max(0, Long.SIZE - CEILING_BITS - Long.numberOfLeadingZeros(range));
    return ceiling == Long.MAX_VALUE ? ceiling : Long.MIN_VALUE + (range & (-1L << dropped));
  }

  private static long[] upTo(long ceiling, long[] hashes) {
    return Arrays.stream(hashes).filter(hash -> hash <= ceiling).toArray();
  }

  private static int checksum(LeastHashes sample) {
    return sample.occurring(copies -> true).length < FEW_ROWS
        ? 0
        : (int) Hashing.mix(sample.sum, sample.rows);
  }

  private static int place(long hash, byte[] bits) {
    return Math.floorMod(Hashing.mix(hash, 1), Byte.SIZE * bits.length);
  }

  public boolean isKnown() {
    return bits.length > 0;
  }

  /** Whether more of some rows are the fit's than repeat by chance. */
  public boolean recognises(LeastHashes other) {
    if (checksum != 0 && checksum == checksum(other)) {
      return true;
    }
    long[] tested = upTo(ceiling, other.occurring(copies -> true));
    BitSet filter = BitSet.valueOf(bits);
    int passed = (int) Arrays.stream(tested).filter(hash -> filter.get(place(hash, bits))).count();
    // A new row repeats one that occurs once with the chance 2 · pairs / rows (Good, 1953).
    double repeats =
        2
            * (pairs + 3 * Math.sqrt(pairs) + 1)
            * other.rows
            / rows
            * Math.min(1, range(other.ceiling()) / range(ceiling));
    double filled = filter.cardinality() / (double) (Byte.SIZE * bits.length);
    double chance = filled + (1 - filled) * ENTERED * Math.min(1, repeats / tested.length);
    // The binomial's upper tail.
    return passed > 0
        && Beta.regularizedBeta(chance, passed, tested.length - passed + 1) < SIGNIFICANCE;
  }

  private static double range(long ceiling) {
    return ceiling + 0x1p63;
  }
}
