package dev.qrp.matrix;

import dev.qrp.data.Field;
import dev.qrp.numeric.IntList;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The units of a panel in a block, where each one's rows are together and have its id.
 *
 * @param starts each unit's first row, and last the number of rows
 */
public record Units(Block block, double[] ids, int[] starts) {
  public static final Field ID = Field.derived("unit");

  /**
   * The id of rows that share no absorbed intercept. A run of them counts as a unit that {@link
   * #isLoose}.
   */
  public static final double LOOSE = 0;

  public static Units of(Block block) {
    double[] ids = block.carried(ID);
    IntList starts = new IntList();
    for (int i = 0; i < ids.length; i++) {
      if (i == 0 || ids[i] != ids[i - 1]) {
        starts.add(i);
      }
    }
    starts.add(ids.length);
    return new Units(block, ids, starts.toArray());
  }

  public int count() {
    return starts.length - 1;
  }

  public int size(int unit) {
    return starts[unit + 1] - starts[unit];
  }

  public boolean isLoose(int unit) {
    return ids[starts[unit]] == LOOSE;
  }

  /** Each unit's Σ w · value. */
  public double[] sums(double[] values) {
    double[] sums = new double[count()];
    for (int unit = 0; unit < sums.length; unit++) {
      for (int i = starts[unit]; i < starts[unit + 1]; i++) {
        sums[unit] += block.weights()[i] * values[i];
      }
    }
    return sums;
  }

  public double[] weights() {
    double[] weights = block.weights();
    double[] sums = new double[count()];
    for (int unit = 0; unit < sums.length; unit++) {
      for (int i = starts[unit]; i < starts[unit + 1]; i++) {
        sums[unit] += weights[i];
      }
    }
    return sums;
  }

  /** Each value less its unit's weighted mean. */
  public double[] centred(double[] values) {
    double[] centred = values.clone();
    double[] sums = sums(values);
    double[] weights = weights();
    for (int unit = 0; unit < sums.length; unit++) {
      double mean = isLoose(unit) ? 0 : sums[unit] / weights[unit];
      for (int i = starts[unit]; i < starts[unit + 1]; i++) {
        centred[i] -= mean;
      }
    }
    return centred;
  }

  /** Each row less its unit's first. */
  public Block fromFirst() {
    int[] firsts = new int[block.rows()];
    for (int unit = 0; unit < count(); unit++) {
      Arrays.fill(firsts, starts[unit], starts[unit + 1], isLoose(unit) ? -1 : starts[unit]);
    }
    return block.differences(IntStream.range(0, firsts.length).toArray(), firsts);
  }

  /**
   * Differences along a random chain through each unit. They span all that varies within units, and
   * are loose.
   */
  public Block pairs() {
    IntList chosen = new IntList();
    IntList others = new IntList();
    double[] jitter = block.jitter();
    for (int unit = 0; unit < count(); unit++) {
      boolean loose = isLoose(unit);
      long[] chain = new long[size(unit)];
      int first = starts[unit];
      Arrays.setAll(
          chain,
          at -> ((long) (jitter[first + at] * Integer.MAX_VALUE) << Integer.SIZE) + first + at);
      Arrays.sort(chain);
      for (int at = loose ? 0 : 1; at < chain.length; at++) {
        chosen.add((int) chain[at]);
        others.add(loose ? -1 : (int) chain[at - 1]);
      }
    }
    return block
        .differences(chosen.toArray(), others.toArray())
        .with(ID, new double[chosen.size()]);
  }

  /**
   * With the later half of each unit's rows as a unit of its own. An odd row goes to either at
   * random.
   */
  public Block halved() {
    double[] ids = block.carried(ID).clone();
    for (int unit = 0; unit < count(); unit++) {
      int first = starts[unit];
      Arrays.fill(
          ids,
          first + (int) (size(unit) + ids[first] % 2) / 2,
          starts[unit + 1],
          -ids[first] + 0.0);
    }
    return block.with(ID, ids);
  }
}
