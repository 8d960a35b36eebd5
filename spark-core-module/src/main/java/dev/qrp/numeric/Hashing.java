package dev.qrp.numeric;

import java.util.Arrays;

/** Random numbers that are a function of a row, so that every pass draws the same ones. */
public final class Hashing {
  public static final long GOLDEN_GAMMA = 0x9e3779b97f4a7c15L;

  private Hashing() {}

  /** Combines two keys with the SplitMix64 finaliser (Steele, Lea and Flood, 2014). */
  public static long mix(long key, long salt) {
    long bits = key + GOLDEN_GAMMA * (salt + 1);
    bits = (bits ^ (bits >>> 30)) * 0xbf58476d1ce4e5b9L;
    bits = (bits ^ (bits >>> 27)) * 0x94d049bb133111ebL;
    return bits ^ (bits >>> 31);
  }

  /** A sorted copy. Hashes are spread evenly, so their first bits nearly give their places. */
  public static long[] sorted(long[] hashes) {
    int bits = Math.max(1, Math.min(22, 31 - Integer.numberOfLeadingZeros(hashes.length)));
    int middle = 1 << (bits - 1);
    int[] starts = new int[2 * middle + 1];
    for (long hash : hashes) {
      starts[middle + (int) (hash >> (Long.SIZE - bits))]++;
    }
    for (int bucket = 1; bucket < starts.length; bucket++) {
      starts[bucket] += starts[bucket - 1];
    }
    long[] sorted = new long[hashes.length];
    for (long hash : hashes) {
      sorted[--starts[middle + (int) (hash >> (Long.SIZE - bits))]] = hash;
    }
    for (int bucket = 1; bucket < starts.length; bucket++) {
      if (starts[bucket] - starts[bucket - 1] > 1) {
        Arrays.sort(sorted, starts[bucket - 1], starts[bucket]);
      }
    }
    return sorted;
  }

  /** Uniform on [0, 1). */
  public static double uniform(long key, long salt) {
    return (mix(key, salt) >>> 11) * 0x1p-53;
  }
}
