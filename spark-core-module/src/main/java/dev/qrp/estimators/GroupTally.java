package dev.qrp.estimators;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.format.PackedFit;
import dev.qrp.model.Fit;
import dev.qrp.model.GroupCounts;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Counts the groups' fits, and their problems and warnings by kind, in bounded memory. */
public final class GroupTally implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int MOST_KINDS = 50;
  private static final String PROBLEM = "!";

  private long groups;
  private long fitted;
  private long optimal;
  private long rows;

  /** The groups of each kind, and the key and the message of the first. */
  private final HashMap<String, Long> counts = new HashMap<>();

  private final HashMap<String, String[]> examples = new HashMap<>();

  /** Groups that were too large for a task. */
  private final ArrayList<GroupFit> pending = new ArrayList<>();

  /** The first group that has a fit, if any has. */
  private final ArrayList<GroupFit> first = new ArrayList<>();

  @CanIgnoreReturnValue
  public GroupTally add(GroupFit group) {
    if (group.isPending()) {
      pending.add(group);
      return this;
    }
    groups++;
    rows += group.rows;
    optimal += group.optimal ? 1 : 0;
    if (group.isFitted()) {
      fitted++;
      keepFirst(group);
    } else {
      count(PROBLEM + GroupFit.kindOf(group.problem, List.of()), 1, group.key, group.problem);
    }
    Set<String> seen = new HashSet<>();
    for (String warning : group.warnings) {
      String[] parts = warning.split("\n", 2);
      if (seen.add(parts[0])) {
        count(parts[0], 1, group.key, parts[1]);
      }
    }
    return this;
  }

  @CanIgnoreReturnValue
  public GroupTally merge(GroupTally other) {
    groups += other.groups;
    fitted += other.fitted;
    optimal += other.optimal;
    rows += other.rows;
    pending.addAll(other.pending);
    other.first.forEach(this::keepFirst);
    other.examples.forEach(
        (kind, example) ->
            count(kind, other.counts.getOrDefault(kind, 0L), example[0], example[1]));
    return this;
  }

  private void keepFirst(GroupFit group) {
    if (first.isEmpty() || group.key.compareTo(first.get(0).key) < 0) {
      first.clear();
      first.add(group);
    }
  }

  /** Past the limit, new kinds count as one. */
  private void count(String wanted, long count, String key, String message) {
    String kind =
        counts.size() < MOST_KINDS || counts.containsKey(wanted)
            ? wanted
            : wanted.startsWith(PROBLEM) ? PROBLEM : "";
    counts.merge(kind, count, Long::sum);
    examples.merge(
        kind,
        new String[] {key, message},
        (old, offered) -> old[0].compareTo(offered[0]) <= 0 ? old : offered);
  }

  public List<GroupFit> pending() {
    return List.copyOf(pending);
  }

  /** Some group's fit, which has what all share: the formula, its columns and the levels. */
  public Fit example(UnaryOperator<String> namer) {
    if (first.isEmpty()) {
      throw new InputException(
          groups == 0
              ? "the data are empty: there are no rows to fit."
              : "no group can be fitted: " + warnings(namer).get(0));
    }
    return new PackedFit(first.get(0).fit, first.get(0).covariance).unpack();
  }

  /** The namer describes a group, given its key. */
  public GroupCounts counts(List<String> columns, List<String> types, UnaryOperator<String> namer) {
    return new GroupCounts(columns, types, groups, fitted, optimal, rows, warnings(namer));
  }

  /** Problems first, and the commonest first. */
  private List<String> warnings(UnaryOperator<String> namer) {
    return examples.entrySet().stream()
        .sorted(
            Comparator.comparing(
                    (Map.Entry<String, String[]> kind) -> !kind.getKey().startsWith(PROBLEM))
                .thenComparingLong(kind -> -counts.getOrDefault(kind.getKey(), 0L))
                .thenComparing(Map.Entry::getKey))
        .map(
            kind ->
                Text.format(
                    kind.getKey().startsWith(PROBLEM)
                        ? "no fit for %s, as for %s: %s"
                        : "in %s, as in %s: %s",
                    Text.count(counts.getOrDefault(kind.getKey(), 0L), "group"),
                    namer.apply(kind.getValue()[0]),
                    kind.getValue()[1]))
        .toList();
  }
}
