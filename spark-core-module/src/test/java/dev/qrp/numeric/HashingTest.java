package dev.qrp.numeric;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class HashingTest {
  /** Rows repeat, and nothing but speed may depend on an even spread. */
  @Property(tries = 200, seed = "1")
  void hashesAreSortedAsAnyNumbersAre(@ForAll long seed) {
    Random random = new Random(seed);
    int values = 1 + random.nextInt(5000);
    boolean even = random.nextBoolean();
    long[] hashes =
        random
            .longs(random.nextInt(1 << random.nextInt(12)), -values, values)
            .map(value -> even ? Hashing.mix(value, 0) : value)
            .toArray();

    assertThat(Arrays.equals(Hashing.sorted(hashes), Arrays.stream(hashes).sorted().toArray()))
        .isTrue();
  }
}
