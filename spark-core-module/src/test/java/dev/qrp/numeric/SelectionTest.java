package dev.qrp.numeric;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class SelectionTest {
  @Property(tries = 300, seed = "1")
  void aWeightedQuantileEqualsThatOfSortedCopies(@ForAll long seed) {
    Random random = new Random(seed);
    int size = 1 + random.nextInt(2000);
    int values = 1 + random.nextInt(3000);
    Selection selection = new Selection(size);
    List<Integer> copies = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      int key = random.nextInt(values);
      int weight = 1 + random.nextInt(3);
      int flag = i == 0 ? 1 : random.nextInt(2);
      selection.addIf(flag, key, weight, i);
      copies.addAll(Collections.nCopies(flag * weight, key));
    }
    Collections.sort(copies);
    int place = (int) (copies.size() * Math.pow(random.nextDouble(), 4));
    assertThat(selection.key(selection.reaching(place + 1))).isEqualTo((double) copies.get(place));
    assertThat(selection.reaching(copies.size() + 1)).isEqualTo(-1);
    assertThat(selection.key(selection.reachingOrLast(copies.size() + 1)))
        .isEqualTo((double) Collections.max(copies));
  }
}
