package dev.qrp.estimators;

import dev.qrp.common.InputException;
import dev.qrp.format.PackedFit;
import dev.qrp.model.Fit;
import java.io.Serializable;
import java.util.HashMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** One group's fit in its saved form, or the reason why it has none. */
public final class GroupFit implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final PackedFit NO_FILES = new PackedFit(new byte[0], new byte[0], new byte[0]);

  public final String key;

  /** All of the group's rows, complete or not. */
  public final long rows;

  public final boolean optimal;

  /** Empty if there is a fit. */
  public final String problem;

  /** What the groups that failed in the same way share. */
  final String origin;

  /** The files of a {@link PackedFit}; empty without a fit. */
  public final byte[] fit;

  public final byte[] covariance;
  public final byte[] effects;

  /** The first message of each kind of warning, by the kind's name. Kryo carries no records. */
  final HashMap<String, String> warnings = new HashMap<>();

  /** The levels that were asked for, and that its data do not identify. */
  int emptyLevels;

  /** Where the rows are of a group that is still to be fitted; otherwise −1. */
  public final int partition;

  private GroupFit(
      int partition,
      String key,
      long rows,
      boolean optimal,
      String problem,
      String origin,
      PackedFit files) {
    this.partition = partition;
    this.key = key;
    this.rows = rows;
    this.optimal = optimal;
    this.problem = problem;
    this.origin = origin;
    fit = files.fit();
    covariance = files.covariance();
    effects = files.effects();
  }

  /** A mistake in the group's data becomes its problem. */
  public static GroupFit of(String key, long rows, Supplier<Fit> fitting) {
    try {
      Fit fit = fitting.get();
      boolean[] levels = fit.diagnostics().optimal();
      GroupFit group =
          new GroupFit(
              -1,
              key,
              rows,
              IntStream.range(0, levels.length).allMatch(k -> levels[k]),
              "",
              "",
              PackedFit.of(fit));
      group.emptyLevels = fit.particulars().emptyLevels().length;
      fit.diagnostics()
          .warnings()
          .forEach(warning -> group.warnings.putIfAbsent(warning.kind().name(), warning.message()));
      return group;
    } catch (InputException mistake) {
      return failed(key, rows, mistake);
    }
  }

  public static GroupFit failed(String key, long rows, InputException mistake) {
    return failed(key, rows, String.valueOf(mistake.getMessage()), mistake.origin());
  }

  public static GroupFit failed(String key, long rows, String problem, String origin) {
    return new GroupFit(-1, key, rows, false, problem, origin, NO_FILES);
  }

  public static GroupFit pending(String key, long rows, int partition) {
    return new GroupFit(partition, key, rows, false, "", "", NO_FILES);
  }

  public Fit unpack() {
    return new PackedFit(fit, covariance, effects).unpack();
  }

  public boolean isFitted() {
    return fit.length > 0;
  }

  public boolean isPending() {
    return partition >= 0;
  }
}
