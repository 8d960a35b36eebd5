package dev.qrp.estimators;

import dev.qrp.common.InputException;
import dev.qrp.format.PackedFit;
import dev.qrp.model.Fit;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One group's fit in its saved form, or the reason why it has none. */
public final class GroupFit implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final Pattern WORD =
      Pattern.compile("\"[^\"]*\"|(?<![^ ])([a-z]{3,}[a-rt-z])s?(?![^ ,.:])");
  private static final int KIND_WORDS = 6;
  private static final PackedFit NO_FILES = new PackedFit(new byte[0], new byte[0]);

  public final String key;

  /** All of the group's rows, complete or not. */
  public final long rows;

  public final boolean optimal;

  /** Empty if there is a fit. */
  public final String problem;

  /** The two files of a {@link PackedFit}; empty without a fit. */
  public final byte[] fit;

  public final byte[] covariance;

  /** The fit's warnings, each as its {@linkplain #kindOf kind}, a line break and its text. */
  final String[] warnings;

  /** Where the rows are of a group that is still to be fitted; otherwise −1. */
  public final int partition;

  private GroupFit(
      int partition,
      String key,
      long rows,
      boolean optimal,
      String problem,
      PackedFit files,
      String[] warnings) {
    this.partition = partition;
    this.key = key;
    this.rows = rows;
    this.optimal = optimal;
    this.problem = problem;
    fit = files.fit();
    covariance = files.covariance();
    this.warnings = warnings;
  }

  /** A mistake in the group's data becomes its problem. */
  public static GroupFit of(String key, long rows, Supplier<Fit> fitting) {
    try {
      Fit fit = fitting.get();
      boolean[] levels = fit.diagnostics().optimal();
      return new GroupFit(
          -1,
          key,
          rows,
          IntStream.range(0, levels.length).allMatch(k -> levels[k]),
          "",
          PackedFit.of(fit),
          fit.diagnostics().warnings().stream()
              .map(warning -> kindOf(warning, fit.design().names()) + "\n" + warning)
              .toArray(String[]::new));
    } catch (InputException mistake) {
      return failed(key, rows, String.valueOf(mistake.getMessage()));
    }
  }

  public static GroupFit failed(String key, long rows, String problem) {
    return new GroupFit(-1, key, rows, false, problem, NO_FILES, new String[0]);
  }

  public static GroupFit pending(String key, long rows, int partition) {
    return new GroupFit(partition, key, rows, false, "", NO_FILES, new String[0]);
  }

  public boolean isFitted() {
    return fit.length > 0;
  }

  public boolean isPending() {
    return partition >= 0;
  }

  /**
   * A message's first words, less what differs from group to group: numbers, plurals, quotations
   * and terms.
   */
  static String kindOf(String message, List<String> terms) {
    String bare = message;
    for (String term :
        terms.stream().sorted(Comparator.comparingInt(String::length).reversed()).toList()) {
      bare = bare.replace(" " + term + ",", " ").replace(" " + term + " ", " ");
    }
    return WORD.matcher(bare)
        .results()
        .map(word -> word.group(1))
        .filter(word -> word != null && !word.equals("more"))
        .limit(KIND_WORDS)
        .collect(Collectors.joining(" "));
  }
}
