package dev.qrp.panels;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.data.Cells;
import dev.qrp.data.Dealer;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.formula.Labeller;
import dev.qrp.formula.ModelSpec;
import dev.qrp.matrix.Units;
import dev.qrp.numeric.Hashing;
import dev.qrp.numeric.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The one shuffle that brings each unit's rows together, in order of time if there is one, and else
 * at random.
 *
 * @param spread the units that are too large for one task. Their rows stay loose, and go anywhere.
 */
record Gathering(ModelSpec spec, Set<String> spread, int hands) implements Dealer<Frame> {
  private Cells units(Frame frame) {
    return Labeller.labels(spec.text(spec.formula().parts().unit()), frame);
  }

  /** An even number that a double holds. */
  private double id(String unit) {
    long hash = unit.length();
    for (int at = 0; at < unit.length(); at++) {
      hash = Hashing.mix(hash, unit.charAt(at));
    }
    return spread.contains(unit) ? Units.LOOSE : (double) (2 + 2 * (hash >>> 13));
  }

  @Override
  public Iterator<Map.Entry<Integer, Frame>> deal(Iterator<Frame> frames) {
    return Dealer.inRounds(frames, () -> round(frames));
  }

  private Map<Integer, Frame> round(Iterator<Frame> frames) {
    List<Frame> held = new ArrayList<>();
    for (long bytes = 0; bytes < Double.BYTES * HELD_NUMBERS && frames.hasNext(); ) {
      held.add(spec.rowsToFit(frames.next()));
      bytes += held.get(held.size() - 1).bytes();
    }
    Frame rows = Frame.stack(held);
    Cells units = units(rows);
    double[] ids = Stream.of(units.labels()).mapToDouble(this::id).toArray();
    double[] draws = rows.jitter();
    if (Arrays.stream(units.values()).anyMatch(Double::isNaN)) {
      throw InputException.of(
          "column %s names a unit by a number that is not finite.",
          Text.quote(spec.formula().parts().labels().get(0)));
    }
    return Dealer.split(
        rows,
        row -> {
          double id = ids[(int) units.values()[row]];
          return (int) (hands * (id == Units.LOOSE ? draws[row] : id * 0x1p-52 % 1));
        });
  }

  private static Frame part(Frame rows, int[] chosen) {
    return Frame.stack(List.of(rows.select(chosen)));
  }

  /**
   * One hand's rows as frames of whole units. Their order depends only on their cells, so a retry
   * repeats it.
   */
  List<Frame> arrange(List<Frame> pieces) {
    if (pieces.isEmpty()) {
      return List.of();
    }
    Frame rows = Frame.stack(pieces);
    Cells units = units(rows);
    String[] names = units.labels();
    double[] ids = Stream.of(names).mapToDouble(this::id).toArray();
    // An instrument often changes once in time, and must still vary within each half.
    Optional<double[]> times =
        spec.carried().stream()
            .filter(
                field ->
                    field.role() == Field.Role.TIME && spec.formula().parts().reduced().isEmpty())
            .map(rows::numbers)
            .findFirst();
    Shuffle shuffle = Shuffle.of(spec, rows);
    List<List<Integer>> members =
        Stream.<List<Integer>>generate(() -> new ArrayList<>(2)).limit(names.length).toList();
    IntStream.range(0, rows.rows()).forEach(i -> members.get((int) units.values()[i]).add(i));
    List<Frame> frames = new ArrayList<>();
    IntList chosen = new IntList();
    double[] rowIds = new double[rows.rows()];
    Frame numbered = rows.with(Units.ID, Cells.numbers(rowIds));
    double last = Units.LOOSE;
    for (int unit :
        IntStream.range(0, names.length)
            .boxed()
            .sorted(
                Comparator.<Integer>comparingDouble(code -> ids[code])
                    .thenComparing(code -> names[code]))
            .toList()) {
      // Two names may share a hash, and must still be two units.
      last = ids[unit] == Units.LOOSE ? last : Math.max(ids[unit], last + 2);
      List<Integer> own = members.get(unit);
      // The id's parity decides which half gets an odd row.
      int parity = shuffle.shuffle(own);
      times.ifPresent(known -> own.sort(Comparator.comparingDouble(i -> known[i])));
      for (int at = 0; at < own.size(); at++) {
        if (chosen.size() >= Frame.ROWS && (at == 0 || last == Units.LOOSE)) {
          frames.add(part(numbered, chosen.toArray()));
          chosen.clear();
        }
        rowIds[own.get(at)] = last == Units.LOOSE ? last : last + parity;
        chosen.add(own.get(at));
      }
    }
    frames.add(part(numbered, chosen.toArray()));
    return frames;
  }
}
