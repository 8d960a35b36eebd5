package dev.qrp.covariance.allowances;

import dev.qrp.data.Counts;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Runs;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.Reweighting;
import java.util.Arrays;

/**
 * Spreads each heap of equal responses over the stretch that was probably rounded to it. On a
 * regular grid that is half a step each way. Among unequal values it grows with the heap's weight.
 * The pilot sample shows where the heaps are.
 *
 * @param values rising
 * @param below how far below each value its stretch starts
 * @param width of each stretch
 * @param areAll whether no row has another value
 */
public record TiedValues(double[] values, double[] below, double[] width, boolean areAll)
    implements Reweighting {
  private static final long SALT = 7;

  /** The share of the rows, beyond a heap, whose values may set its width. */
  private static final double MOST_REACH = 0.05;

  static TiedValues of(Pilot pilot) {
    Runs runs = Runs.of(pilot.rows().response(), pilot.rows().weights(), 0);
    double[] values = runs.values();
    int last = values.length - 1;
    double[] middles = new double[values.length];
    Arrays.setAll(
        middles,
        j -> j == 0 ? 0 : middles[j - 1] + (runs.weights()[j - 1] + runs.weights()[j]) / 2);
    double[] below = new double[values.length];
    double[] width = new double[values.length];
    for (int j = 0; j <= last && last > 0; j++) {
      double reach =
          runs.weights()[j] / 2 + Math.min(runs.weights()[j] / 2, MOST_REACH * middles[last]);
      double down =
          j == 0
              ? Double.POSITIVE_INFINITY
              : values[j] - Math.min(values[j - 1], valueAt(middles[j] - reach, middles, values));
      double up =
          j == last
              ? Double.POSITIVE_INFINITY
              : Math.max(values[j + 1], valueAt(middles[j] + reach, middles, values)) - values[j];
      width[j] = runs.rows()[j] > 1 || !pilot.isEverything() ? Math.min(down, up) : 0;
      if ((j == 0 || j == last) && last > 1) {
        // A pile was rounded no more coarsely than the values beside it. The rest of a gap is real.
        int next = j == 0 ? 1 : last - 1;
        width[j] = Math.min(width[j], Math.abs(values[2 * next - j] - values[next]));
      }
      // A pile at a floor or a cap spreads outwards, where it moves no plane that is clear of it.
      double inner =
          Math.min(width[j], j == 0 ? values[1] - values[0] : values[last] - values[last - 1]) / 2;
      below[j] = j == 0 ? width[j] - inner : j == last ? inner : width[j] / 2;
    }
    return new TiedValues(values, below, width, pilot.isEverything());
  }

  private static double valueAt(double rank, double[] middles, double[] values) {
    int place = Arrays.binarySearch(middles, rank);
    int above = Math.max(1, Math.min(middles.length - 1, place >= 0 ? place : -place - 1));
    return values[above - 1]
        + Math.max(
                0, Math.min(1, (rank - middles[above - 1]) / (middles[above] - middles[above - 1])))
            * (values[above] - values[above - 1]);
  }

  @Override
  public Block apply(Block rows) {
    double[] spread = rows.response().clone();
    double[] places = rows.carried(Counts.PLACE);
    for (int i = 0; i < spread.length; i++) {
      double draw = places.length > 0 ? places[i] : rows.draw(i, SALT);
      int place = Arrays.binarySearch(values, spread[i] + 0.0);
      int above = -place - 1;
      if (place >= 0) {
        spread[i] += width[place] * draw - below[place];
      } else if (!areAll && above > 0 && above < values.length) {
        spread[i] += (values[above] - values[above - 1]) * (draw - 0.5);
      }
    }
    return rows.withResponse(spread);
  }
}
