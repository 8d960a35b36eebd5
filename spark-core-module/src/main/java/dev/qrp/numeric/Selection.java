package dev.qrp.numeric;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Weighted quantiles by Hoare's selection, in linear time, over reusable arrays. */
public final class Selection {
  private static final int SAMPLE = 8;

  /** Weak, so that an idle thread holds no memory. */
  private static final ThreadLocal<List<WeakReference<Selection>>> SHARED =
      ThreadLocal.withInitial(
          () -> new ArrayList<>(Collections.nCopies(2, new WeakReference<>(new Selection(0)))));

  private final double[] keys;
  private final double[] weights;
  private final int[] rows;
  private int size;

  /** The positions that are still in question, and room for those on the other side of a pivot. */
  private final int[][] positions;

  public Selection(int capacity) {
    positions = new int[2][capacity];
    keys = new double[capacity];
    weights = new double[capacity];
    rows = new int[capacity];
  }

  /**
   * One of this thread's two shared selections, empty, for work that ends before it is next asked
   * for.
   */
  public static Selection shared(int which, int capacity) {
    List<WeakReference<Selection>> own = SHARED.get();
    Selection selection = own.get(which).get();
    if (selection == null || selection.keys.length < capacity) {
      selection = new Selection(capacity);
      own.set(which, new WeakReference<>(selection));
    }
    selection.clear();
    return selection;
  }

  public void clear() {
    size = 0;
  }

  public int size() {
    return size;
  }

  public void add(double key, double weight, int row) {
    keys[size] = key;
    weights[size] = weight;
    rows[size++] = row;
  }

  /** Adds the item if the flag is 1, and not if it is 0, without a branch. */
  public void addIf(int flag, double key, double weight, int row) {
    add(key, weight, row);
    size += flag - 1;
  }

  public double key(int position) {
    return keys[position];
  }

  public int row(int position) {
    return rows[position];
  }

  /**
   * The position of the least key at which the running weight reaches the target, or −1. Equal keys
   * count in the order of their positions.
   */
  public int reaching(double target) {
    int[] open = positions[0];
    int[] higher = positions[1];
    for (int at = 0; at < size; at++) {
      open[at] = at;
    }
    int count = size;
    double remaining = target;
    // Only rounding can exhaust a range that was known to hold the target.
    int bound = -1;
    while (count > 0) {
      int place = pivot(open, count, remaining);
      int pivot = open[place];
      open[place] = open[--count];
      double key = keys[pivot];
      double lighter = 0;
      int low = 0;
      for (int i = 0; i < count; i++) {
        int at = open[i];
        // Each goes to both sides and one keeps it, since a branch would often be mispredicted.
        int isLow = keys[at] == key ? (at - pivot) >>> 31 : Arithmetic.signBit(keys[at] - key);
        open[low] = at;
        higher[i - low] = at;
        low += isLow;
        lighter += isLow * weights[at];
      }
      if (low > 0 && lighter >= remaining) {
        bound = pivot;
        count = low;
      } else if (lighter + weights[pivot] >= remaining) {
        return pivot;
      } else {
        remaining -= lighter + weights[pivot];
        count -= low;
        int[] spare = open;
        open = higher;
        higher = spare;
      }
    }
    return bound;
  }

  /** As {@link #reaching}, but the position of the greatest key if the weights fall short. */
  public int reachingOrLast(double target) {
    int found = reaching(target);
    int last = 0;
    for (int at = 1; at < size && found < 0; at++) {
      last = keys[at] >= keys[last] ? at : last;
    }
    return found < 0 ? last : found;
  }

  /** Most targets are near the low end, and a low pivot then leaves less to scan. */
  private int pivot(int[] open, int count, double target) {
    int step = count / SAMPLE;
    if (step > 2) {
      int least = step / 2;
      double sampled = 0;
      for (int at = least; at < count; at += step) {
        sampled += weights[open[at]];
        least = keys[open[at]] < keys[open[least]] ? at : least;
      }
      if (SAMPLE * target < step * sampled) {
        return least;
      }
    }
    double first = keys[open[count / 4]];
    double middle = keys[open[count / 2]];
    double last = keys[open[count - 1 - count / 4]];
    if ((first < middle) == (middle < last)) {
      return count / 2;
    }
    return (middle < first) == (first < last) ? count / 4 : count - 1 - count / 4;
  }

  /** The value that has a place once they are sorted. */
  public static double ranked(double[] values, int place) {
    Selection selection = shared(0, values.length);
    for (double value : values) {
      selection.add(Double.isNaN(value) ? Double.POSITIVE_INFINITY : value, 1, selection.size);
    }
    return values[selection.row(selection.reaching(place + 0.5))];
  }

  /** The number of some rising values that are at or below another. */
  public static int countUpTo(double[] rising, double value) {
    int count = 0;
    for (int end = rising.length; count < end; ) {
      int middle = (count + end) >>> 1;
      if (rising[middle] <= value) {
        count = middle + 1;
      } else {
        end = middle;
      }
    }
    return count;
  }
}
