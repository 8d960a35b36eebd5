package dev.qrp.numeric;

/** Weighted quantiles by Hoare's selection, in linear time, over reusable arrays. */
public final class Selection {
  private static final int SAMPLE = 8;

  private final double[] keys;
  private final double[] weights;
  private final int[] rows;
  private int size;

  public Selection(int capacity) {
    keys = new double[capacity];
    weights = new double[capacity];
    rows = new int[capacity];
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

  /** The position of the least key at which the running weight reaches the target, or −1. */
  public int reaching(double target) {
    int from = 0;
    int to = size;
    double remaining = target;
    while (from < to) {
      swap(pivot(from, to, remaining), from);
      double pivot = keys[from];
      double lighter = 0;
      int low = from + 1;
      int high = to - 1;
      // Both scans stop at equal keys, which keeps the halves even when many are equal.
      while (true) {
        while (low <= high && keys[low] < pivot) {
          lighter += weights[low++];
        }
        while (low <= high && keys[high] > pivot) {
          high--;
        }
        if (low > high) {
          break;
        }
        swap(low, high--);
        lighter += weights[low++];
      }
      int split = low - 1;
      swap(from, split);
      if (split > from && lighter >= remaining) {
        to = split;
      } else if (lighter + weights[split] >= remaining) {
        return split;
      } else {
        remaining -= lighter + weights[split];
        from = split + 1;
      }
    }
    // Only rounding can exhaust a range that was known to hold the target.
    return to < size ? to : -1;
  }

  /** Most targets are near the low end, and a low pivot then leaves less to scan and to swap. */
  private int pivot(int from, int to, double target) {
    int step = (to - from) / SAMPLE;
    if (step <= 2) {
      return medianOfThree(from, (from + to) >>> 1, to - 1);
    }
    int least = from + step / 2;
    double sampled = 0;
    for (int at = least; at < to; at += step) {
      sampled += weights[at];
      least = keys[at] < keys[least] ? at : least;
    }
    return SAMPLE * target < step * sampled
        ? least
        : medianOfThree(from, (from + to) >>> 1, to - 1);
  }

  private int medianOfThree(int a, int b, int c) {
    if ((keys[a] < keys[b]) == (keys[b] < keys[c])) {
      return b;
    }
    return (keys[b] < keys[a]) == (keys[a] < keys[c]) ? a : c;
  }

  private void swap(int a, int b) {
    double key = keys[a];
    keys[a] = keys[b];
    keys[b] = key;
    double weight = weights[a];
    weights[a] = weights[b];
    weights[b] = weight;
    int row = rows[a];
    rows[a] = rows[b];
    rows[b] = row;
  }

  /** The value that has a place once they are sorted. */
  public static double ranked(double[] values, int place) {
    Selection selection = new Selection(values.length);
    for (double value : values) {
      selection.add(Double.isNaN(value) ? Double.POSITIVE_INFINITY : value, 1, selection.size);
    }
    return values[selection.row(selection.reaching(place + 0.5))];
  }
}
