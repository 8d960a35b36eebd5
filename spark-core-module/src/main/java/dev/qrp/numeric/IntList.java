package dev.qrp.numeric;

import java.util.Arrays;
import java.util.function.IntPredicate;

/** A growing list of row numbers. */
public final class IntList {
  private int[] items = new int[16];
  private int size;

  /**
   * The numbers below a count that pass a test. It has no branch, which would often be
   * mispredicted.
   */
  public static int[] where(int count, IntPredicate wanted) {
    int[] found = new int[count];
    int size = 0;
    for (int i = 0; i < count; i++) {
      found[size] = i;
      size += wanted.test(i) ? 1 : 0;
    }
    return size == count ? found : Arrays.copyOf(found, size);
  }

  public void add(int item) {
    if (size == items.length) {
      items = Arrays.copyOf(items, 2 * size);
    }
    items[size++] = item;
  }

  public int size() {
    return size;
  }

  public int get(int position) {
    return items[position];
  }

  public void clear() {
    size = 0;
  }

  public int[] toArray() {
    return Arrays.copyOf(items, size);
  }
}
