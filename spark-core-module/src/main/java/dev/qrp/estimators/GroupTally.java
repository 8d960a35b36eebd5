package dev.qrp.estimators;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.model.Fit;
import dev.qrp.model.GroupCounts;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Counts the groups' fits, and their problems and warnings by kind, in bounded memory. */
public final class GroupTally implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The groups that have one kind of problem or warning, with the first of them. */
  static final class Count implements Serializable {
    private static final long serialVersionUID = 1L;

    final long groups;
    final String key;
    final String message;

    Count(long groups, String key, String message) {
      this.groups = groups;
      this.key = key;
      this.message = message;
    }

    Count plus(Count other) {
      Count first = key.compareTo(other.key) <= 0 ? this : other;
      return new Count(groups + other.groups, first.key, first.message);
    }
  }

  private long groups;
  private long fitted;
  private long optimal;
  private long rows;

  /** By origin, and by the name of the kind. The code has only so many of each. */
  private final HashMap<String, Count> problems = new HashMap<>();

  private final HashMap<String, Count> warnings = new HashMap<>();

  /** Groups that were too large for a task. */
  private final ArrayList<GroupFit> pending = new ArrayList<>();

  /** The first of the groups that have the most levels, if any has a fit. */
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
      problems.merge(group.origin, new Count(1, group.key, group.problem), Count::plus);
    }
    group.warnings.forEach(
        (kind, message) -> warnings.merge(kind, new Count(1, group.key, message), Count::plus));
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
    other.problems.forEach((origin, count) -> problems.merge(origin, count, Count::plus));
    other.warnings.forEach((kind, count) -> warnings.merge(kind, count, Count::plus));
    return this;
  }

  private void keepFirst(GroupFit group) {
    if (first.isEmpty()
        || Comparator.<GroupFit>comparingInt(each -> each.emptyLevels)
                .thenComparing(each -> each.key)
                .compare(group, first.get(0))
            < 0) {
      first.clear();
      first.add(group);
    }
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
              : "no group can be fitted: " + warnings(namer).get(0).message());
    }
    return first.get(0).unpack();
  }

  /** The namer describes a group, given its key. */
  public GroupCounts counts(List<String> columns, List<String> types, UnaryOperator<String> namer) {
    return new GroupCounts(columns, types, groups, fitted, optimal, rows, warnings(namer));
  }

  /** Problems first, and the commonest first. */
  private List<Warning> warnings(UnaryOperator<String> namer) {
    return Stream.concat(
            commonestFirst(problems)
                .map(Map.Entry::getValue)
                .map(
                    count ->
                        Warning.of(
                            Warning.Kind.NO_FIT,
                            "no fit for %s, as for %s: %s",
                            Text.count(count.groups, "group"),
                            namer.apply(count.key),
                            count.message)),
            commonestFirst(warnings)
                .map(
                    entry ->
                        Warning.of(
                            Warning.Kind.valueOf(entry.getKey()),
                            "in %s, as in %s: %s",
                            Text.count(entry.getValue().groups, "group"),
                            namer.apply(entry.getValue().key),
                            entry.getValue().message)))
        .toList();
  }

  private static Stream<Map.Entry<String, Count>> commonestFirst(Map<String, Count> counts) {
    return counts.entrySet().stream()
        .sorted(
            Comparator.comparingLong((Map.Entry<String, Count> entry) -> -entry.getValue().groups)
                .thenComparing(entry -> entry.getValue().message));
  }
}
